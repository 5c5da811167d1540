package own

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/phrase"
)

// Message is a MessageDefinition.
type Message struct {
	URL, Version string
	// Event is the code or the URI of its event.
	Event string
	Focus []Focus
}

// Focus is what a MessageDefinition says of one type of resource. Where it lists a type twice, the counts are summed.
type Focus struct {
	Type        string
	Least, Most int
	// Profiles has one for each listing, which is empty if that names none. A resource must meet one of them.
	Profiles []string
}

// Many is the Most of a focus that has no limit.
const Many = math.MaxInt32

// Message finds the definition that a canonical URL names, or nil. Of several, it gives the last of that version.
func (s *Set) Message(canonical string) *Message {
	if s == nil {
		return nil
	}
	url, version, _ := strings.Cut(canonical, "|")
	for _, m := range slices.Backward(s.messages) {
		if m.URL == url && (version == "" || m.Version == "" || m.Version == version) {
			return m
		}
	}
	return nil
}

func readMessage(definition *fhir.Node) (*Message, error) {
	text := func(n *fhir.Node, path string) string { return strings.Clone(n.Get(path).Text()) }
	m := &Message{URL: text(definition, "url"), Version: text(definition, "version"), Event: text(definition, "eventCoding.code") + text(definition, "eventUri")}
	if m.URL == "" {
		return nil, errors.New("the MessageDefinition has no url")
	}
	for focus := range definition.All("focus") {
		resourceType := text(focus, "code")
		least, most := count(focus.Child("min"), 0), count(focus.Child("max"), Many)
		if !r4.IsResourceType(resourceType) {
			return nil, errors.New("the focus " + phrase.Quote(resourceType) + " is not a type of resource")
		}
		if least < 0 || least == Many || most < least {
			return nil, errors.New("the focus " + resourceType + " needs a min that is a whole number, and a max that is no smaller or is *")
		}
		i := slices.IndexFunc(m.Focus, func(f Focus) bool { return f.Type == resourceType })
		if i < 0 {
			i, m.Focus = len(m.Focus), append(m.Focus, Focus{Type: resourceType})
		}
		f := &m.Focus[i]
		f.Least, f.Most = f.Least+min(least, Many-f.Least), f.Most+min(most, Many-f.Most)
		if profile := text(focus, "profile"); !slices.Contains(f.Profiles, profile) {
			f.Profiles = append(f.Profiles, profile)
		}
	}
	return m, nil
}

// count is negative for a value that is no count.
func count(n *fhir.Node, absent int) int {
	if n == nil {
		return absent
	}
	if n.Text() == "*" {
		return Many
	}
	number, err := strconv.Atoi(n.Text())
	if err != nil {
		return -1
	}
	return min(number, Many)
}
