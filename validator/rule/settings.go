package rule

import (
	"slices"
	"time"

	"barscheck/validator/internal/message"
	"barscheck/validator/state"
)

// Edition is a published state of the BaRS guide.
type Edition string

// The editions.
const (
	Edition2023 Edition = "2023"
	Edition2026 Edition = "2026"
)

// Route is the way that a request takes.
type Route string

// The routes. Auto picks API or Direct from the request.
const (
	Auto Route = "auto"
	API  Route = "api"
	// Apigee is the API as the source of its published proxy has it. Auto never picks it.
	Apigee Route = "apigee"
	Direct Route = "direct"
	SSP    Route = "ssp"
)

// Receiver holds a receiver's own limits. A field left empty has barscheck's default.
type Receiver struct {
	// Versions are the values of Bundle.meta.versionId that it takes. An x stands for any number: "1.1.x".
	Versions []string
	// UseCases are the codes that it takes, such as "a1t1".
	UseCases          []string
	MaxSlotSearchDays int
}

// Fact is a given that has been set, and the place in the text that set it, if any.
type Fact struct {
	Name string
	Span message.Span
}

// Settings are the options in force for one message.
type Settings struct {
	Via      Route
	Edition  Edition
	Given    []Fact
	CoreOnly bool
	Strict   bool
	Detail   bool
	Receiver Receiver
	// Profiles are the user's own definitions, or nil. Their type is internal, and imports this package.
	Profiles any
	Now      time.Time
	NewID    func() string
	// Processing is how long the receiver takes over a message. A retry within that time is too early.
	Processing time.Duration
}

func (s *Settings) fact(name string) int {
	return slices.IndexFunc(s.Given, func(f Fact) bool { return f.Name == name })
}

// Has reports whether a given is set.
func (s *Settings) Has(given string) bool { return s.fact(given) >= 0 }

// Standard is all that the rest of barscheck knows of a standard.
type Standard struct {
	// Name is the value of --standard.
	Name string
	// Claims reports whether a message shows itself to be of this standard. The default standard has none.
	Claims func(*message.Message) bool
	Groups func() []Group
	// Judge answers a request, and notes in memory what a receiver would. Its error is a body past a limit.
	Judge func(*message.Message, *Settings, *state.Memory) (*Verdict, *Refusal)
	// Explain reads a response. The request is the verdict on the message before it, or nil.
	Explain func(response *message.Message, s *Settings, request *Verdict) (*Verdict, *Refusal)
}

// Refusal says why barscheck cannot judge a message at all.
type Refusal struct {
	Offset  int
	Message string
}
