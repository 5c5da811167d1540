package compose

import (
	"cmp"
	_ "embed"
	"slices"
	"strings"
	"time"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/blueprint"
	"barscheck/validator/internal/profile"
)

var (
	//go:embed values.txt
	valueTable string
	//go:embed words.txt
	wordTable string
)

func wordsOf(section string) string {
	_, text, _ := strings.Cut(wordTable, "\n== "+section)
	text, _, _ = strings.Cut(text, "\n\n")
	return text
}

// lookUp gives the rest of the line that starts with a word, in a section of words.txt.
func lookUp(section, word string) string {
	_, text, _ := strings.Cut(wordsOf(section), "\n"+word+" ")
	text, _, _ = strings.Cut(text, "\n")
	return text
}

// A part is a section of values.txt: one resource of a message.
type part struct{ role, resourceType, scope, lines string }

var parts = readParts()

func readParts() (all []*part) {
	for _, section := range strings.Split(valueTable, "\n== ")[1:] {
		heading, lines, _ := strings.Cut(section, "\n")
		names, scope, _ := strings.Cut(heading, " | ")
		words := strings.Fields(names)
		all = append(all, &part{words[0], words[len(words)-1], scope, lines})
	}
	return all
}

// partFor takes a role, or the type of the first part that has it.
func partFor(name string) *part {
	for _, p := range parts {
		if p.role == name || p.resourceType == name {
			return p
		}
	}
	return nil
}

// A builder makes the resources of one request.
type builder struct {
	// plan is nil for a resource alone.
	plan   *blueprint.Blueprint
	bundle *fhir.Node
	// roles has the resources of the bundle that values.txt can refer to.
	roles map[string]*fhir.Node
	// facts are what values.txt writes in braces.
	facts map[string]string
	newID func() string
}

func newBuilder(service, useCase string, now time.Time, newID func() string) *builder {
	now = now.UTC()
	return &builder{roles: map[string]*fhir.Node{}, newID: newID, facts: map[string]string{
		"service": service, "provider": service, "useCase": useCase, "uuid": newID(),
		"now": now.Format(time.RFC3339), "later": now.Add(time.Hour).Format(time.RFC3339), "tomorrow": now.Add(24 * time.Hour).Format(time.DateOnly),
		// NHS England's test tool wants seven decimal places.
		"updated": now.Format("2006-01-02T15:04:05.0000000Z"),
	}}
}

// expand fills in the facts. It gives "" if one of them is empty.
func (b *builder) expand(text string) string {
	before, rest, found := strings.Cut(text, "{")
	if !found {
		return text
	}
	name, rest, _ := strings.Cut(rest, "}")
	after := b.expand(rest)
	if b.facts[name] == "" || after == "" && rest != "" {
		return ""
	}
	return before + b.facts[name] + after
}

func (b *builder) in(scope string) bool {
	if b.plan == nil || scope == "alone" {
		return b.plan == nil && scope == "alone"
	}
	return b.plan.In(scope)
}

func (b *builder) lists(resourceType string) bool {
	if b.plan == nil {
		return false
	}
	_, listed := b.plan.Least[resourceType]
	return listed
}

// resource gives the bundle's resource for a role, and makes it if need be. It is nil if the message has no place for it.
func (b *builder) resource(role string) *fhir.Node {
	p := partFor(role)
	if b.roles[p.role] == nil && b.lists(p.resourceType) {
		id := b.newID()
		entry := adopt(b.bundle, "entry", &fhir.Node{})
		set(entry, "fullUrl", "urn:uuid:"+id)
		b.roles[p.role] = adopt(entry, "resource", newResource(p.resourceType))
		b.describe(b.roles[p.role], p, id)
	}
	return b.roles[p.role]
}

// describe writes all of a part that a resource lacks, and then the values that the tables fix.
func (b *builder) describe(resource *fhir.Node, p *part, id string) {
	had := namesIn(resource)
	if ukCore := "https://fhir.hl7.org.uk/StructureDefinition/UKCore-" + p.resourceType; resource.Child("meta") == nil && len(profile.Shipped(ukCore)) > 1 {
		set(resource, "meta.profile", ukCore)
	}
	set(resource, "meta.lastUpdated", b.facts["updated"])
	b.write(resource, strings.ReplaceAll(p.lines, "{id}", id), had)
	_, fixed := b.demands(resource)
	for _, f := range fixed {
		if !strings.ContainsAny(f[0], ".:[") && !slices.Contains(had, f[0]) {
			set(resource, f[0], f[1])
		}
	}
}

func namesIn(n *fhir.Node) (names []string) {
	for child := n.First; child != nil; child = child.Next {
		names = append(names, child.Name)
	}
	return names
}

// demands are those of the message's Application, and of the profiles that the resource claims.
func (b *builder) demands(resource *fhir.Node) (required []string, fixed [][2]string) {
	var lines []string
	if b.plan != nil {
		lines = b.plan.Lines(resource.Type())
	}
	for url := resource.Get("meta.profile"); url != nil; url = url.Sibling() {
		lines = append(lines, profile.Shipped(url.Text())...)
	}
	return profile.Demands(lines)
}

// write follows lines of values.txt, but for those under the elements that are to be kept.
func (b *builder) write(resource *fhir.Node, lines string, keep []string) {
	var required []string
	if strings.Contains(lines, "?") {
		required, _ = b.demands(resource)
	}
	for _, line := range strings.Split(lines, "\n") {
		line, scope, scoped := strings.Cut(line, " | ")
		path, value, _ := strings.Cut(b.expand(line), " ")
		needs, _, optional := strings.Cut(path, "?")
		path = strings.Replace(path, "?", "", 1)
		top, _, _ := strings.Cut(path, ".")
		if value == "" || scoped && !b.in(scope) || optional && !slices.Contains(required, needs) || slices.Contains(keep, strings.TrimSuffix(top, "+")) {
			continue
		}
		system, code, isCoded := strings.Cut(value, "#")
		code, display, _ := strings.Cut(code, " ")
		again := strings.ReplaceAll(path, "+", "")
		switch {
		case value[0] == '@':
			if target := b.resource(value[1:]); target != nil {
				set(resource, path+".reference", fhir.FullURL(target))
			}
		case !isCoded || strings.HasSuffix(path, "reference"):
			set(resource, path, value)
		case strings.HasSuffix(again, "identifier"):
			set(resource, path+".system", system)
			set(resource, again+".value", code)
		default:
			if system == "" {
				system = blueprint.SystemOf(code)
			}
			set(resource, path+".system", system)
			set(resource, again+".code", code)
			if display = cmp.Or(display, lookUp("displays", code)); display != "" {
				set(resource, again+".display", display)
			}
		}
	}
}

// alone makes a resource that is in no message.
func (b *builder) alone(role, id string) *fhir.Node {
	p := partFor(role)
	resource, plan := newResource(p.resourceType), b.plan
	b.plan = nil
	b.describe(resource, p, b.facts["uuid"])
	b.plan = plan
	if remove(resource, "id"); id != "" {
		set(resource, "id", id)
	}
	return resource
}
