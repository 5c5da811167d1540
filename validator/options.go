package validator

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/own"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/outcome"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

// Options are the command line's flags. The zero value gives the defaults. A comment above a message,
// such as "# @via api", wins over them, and its givens are added to theirs.
type Options struct {
	// Via is "auto", "api", "apigee" or "direct".
	Via string
	// Edition is "2023" or "2026".
	Edition string
	// Standard is "auto", "bars" or "careconnect".
	Standard string
	// Given lists facts that no request shows, such as "slot-busy". See Givens.
	Given []string
	// CoreOnly leaves out the workflows that only the Applications allow.
	CoreOnly bool
	// Strict lets the first conformance error decide.
	Strict bool
	// Detail adds the trace, the givens that apply and the decoded headers to each verdict.
	Detail   bool
	Receiver Receiver
	// Profiles are the user's own definitions, from LoadProfiles.
	Profiles *Profiles
	// Env is the text of an environment from Postman or Bruno, which fills in the variables of a collection.
	Env string
	// Processing is how long the receiver takes over a message. A retry within that time is too early.
	Processing time.Duration
	// Now is the clock, and NewID makes the ids of outcomes. They default to the real time and random UUIDs.
	Now   time.Time
	NewID func() string
}

func oneOf(option, value string, allowed ...string) error {
	if value == "" || slices.Contains(allowed, value) {
		return nil
	}
	return errors.New(option + " is " + phrase.Quote(value) + ", but must be " + phrase.List(allowed, "or"))
}

// Validate names the first option that is unusable.
func (o *Options) Validate() error {
	names := []string{"auto"}
	for _, standard := range standards {
		names = append(names, standard.Name)
	}
	if err := cmp.Or(oneOf("via", o.Via, "auto", "api", "apigee", "direct"), oneOf("edition", o.Edition, "2023", "2026"), oneOf("standard", o.Standard, names...)); err != nil {
		return err
	}
	for _, given := range o.Given {
		if all := givens(); !slices.Contains(all, given) {
			if meant := phrase.Nearest(given, all); meant != "" {
				return errors.New(phrase.Quote(given) + " is not a given." + phrase.Suggestion(meant))
			}
			return errors.New(phrase.Quote(given) + " is not a given. The givens are " + phrase.List(all, "and"))
		}
	}
	return nil
}

var optionNames = []string{"given", "via", "edition", "standard", "core-only", "strict", "now", "receiver"}

// OptionNames lists the names that Set takes.
func OptionNames() []string { return slices.Clone(optionNames) }

// Set sets an option from its name and value as a comment has them: "given" and "slot-busy, updated-locally".
// A receiver is given as JSON, and a switch as "true", "false" or nothing.
func (o *Options) Set(name, value string) (err error) {
	isSwitch := name == "core-only" || name == "strict"
	if value = strings.TrimSpace(value); value == "" && !isSwitch && slices.Contains(optionNames, name) {
		return errors.New(name + " needs a value")
	}
	switch name {
	case "given":
		o.Given = append(slices.Clip(o.Given), strings.Fields(strings.ReplaceAll(strings.ToLower(value), ",", " "))...)
	case "via":
		o.Via = strings.ToLower(value)
	case "edition":
		o.Edition = value
	case "standard":
		o.Standard = strings.ToLower(value)
	case "core-only":
		o.CoreOnly, err = value != "false", oneOf(name, value, "true", "false")
	case "strict":
		o.Strict, err = value != "false", oneOf(name, value, "true", "false")
	case "now":
		var precision fhir.Precision
		if o.Now, precision = fhir.ParseTime(strings.ToUpper(value)); precision != fhir.Instant {
			err = errors.New("now is " + phrase.Quote(value) + ", but must be a time in RFC 3339, such as 2026-03-02T09:00:00Z")
		}
	case "receiver":
		o.Receiver, err = ParseReceiver(value)
	default:
		err = errors.New(phrase.Quote(name) + " is not an option." + phrase.Suggestion(phrase.Nearest(name, optionNames)))
	}
	return cmp.Or(err, o.Validate())
}

// forMessage lays a message's own comments over the options, and picks its standard.
func (o Options) forMessage(m *paste.Message) (*rule.Settings, *rule.Standard, *rule.Refusal) {
	var facts []rule.Fact
	for _, d := range m.Directives {
		// Other tools have directives too, such as @name. Only a near miss of ours is a mistake.
		if phrase.Nearest(d.Name, optionNames) == "" {
			continue
		}
		before := len(o.Given)
		if err := o.Set(d.Name, d.Value); err != nil {
			return nil, nil, &rule.Refusal{Offset: d.Span.Start, Message: err.Error()}
		}
		for _, given := range o.Given[before:] {
			facts = append(facts, rule.Fact{Name: given, Span: d.Span})
		}
	}
	for _, given := range o.Given[:len(o.Given)-len(facts)] {
		facts = append(facts, rule.Fact{Name: given})
	}
	s := &rule.Settings{
		Via: cmp.Or(rule.Route(o.Via), rule.Auto), Edition: cmp.Or(rule.Edition(o.Edition), rule.Edition2023),
		Given: facts, CoreOnly: o.CoreOnly, Strict: o.Strict, Detail: o.Detail, Receiver: o.Receiver,
		Profiles: (*own.Set)(o.Profiles), Processing: o.Processing, Now: o.Now, NewID: o.NewID,
	}
	if s.Now.IsZero() {
		s.Now = time.Now()
	}
	if s.NewID == nil {
		s.NewID = outcome.NewID
	}
	return s, standardFor(m, o.Standard), nil
}
