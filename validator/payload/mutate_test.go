package payload

import (
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"barscheck/validator/fhir"
)

// planted is in every name and value that a mutation makes up, so that a test can see where it is repeated.
const planted = "Zq"

// edit replaces a range of a sample. The fault is on the line of the offset at, in the changed text.
type edit struct {
	start, end int
	text       string
	at         int
}

// mutator makes one kind of change to a JSON sample. It knows nothing of the tables under test.
type mutator struct {
	name string
	// certain is true when the change is a fault wherever it is made. Other changes may leave a valid bundle.
	certain bool
	// inXML is true when XML can have the same fault.
	inXML bool
	// change gives a zero edit when it does not suit the node.
	change func(text string, n *fhir.Node) edit
}

func whole(n *fhir.Node) (start, end int) {
	if n.Kind == fhir.String {
		return int(n.Start) - 1, int(n.End) + 1
	}
	return int(n.Start), int(n.End)
}

func setValue(suits bool, n *fhir.Node, value string) edit {
	if start, end := whole(n); suits {
		return edit{start, end, value, start}
	}
	return edit{}
}

func setName(n *fhir.Node, name string) edit {
	if start, end := n.NamePlace(); !n.Is(fhir.Follows) && name != n.Name && n.Name != "resourceType" {
		return edit{start, end, name, start}
	}
	return edit{}
}

func insertBefore(n *fhir.Node, member string) edit {
	if at := int(n.NameAt) - 1; !n.Is(fhir.Follows) {
		return edit{at, at, member + ", ", at}
	}
	return edit{}
}

func isOnlyItem(n *fhir.Node) bool {
	return n.Is(fhir.InList) && !n.Is(fhir.Follows) && !n.Next.Is(fhir.Follows)
}

func setList(text string, n *fhir.Node, value string) edit {
	if start, end := whole(n); isOnlyItem(n) {
		start, end = strings.LastIndexByte(text[:start], '['), end+strings.IndexByte(text[end:], ']')+1
		return edit{start, end, value, start}
	}
	return edit{}
}

func source(text string, n *fhir.Node) string {
	start, end := whole(n)
	return text[start:end]
}

func isText(n *fhir.Node) bool { return n.Kind == fhir.String && n.Name != "resourceType" }

func isTime(n *fhir.Node) bool { return strings.HasPrefix(n.Text(), "2026-03-0") && len(n.Text()) > 10 }

func isLink(n *fhir.Node) bool { return n.Name == "reference" && strings.HasPrefix(n.Text(), "urn:") }

var mutators = []mutator{
	{"misspelt name", true, true, func(_ string, n *fhir.Node) edit {
		if n.Name == "url" || strings.HasSuffix(n.Name, "xtension") || n.Name == "resource" { // XML writes these in ways of their own.
			return edit{}
		}
		// One letter is no misspelling, "ed" is as near to id as to end, and XML would misspell each item of a list.
		if n.Name == "id" || n.Name == "end" || n.Next.Is(fhir.Follows) {
			return edit{}
		}
		return setName(n, n.Name[:1]+n.Name[2:])
	}},
	{"name in the wrong case", true, false, func(_ string, n *fhir.Node) edit { return setName(n, strings.ToUpper(n.Name[:1])+n.Name[1:]) }},
	{"unknown element", true, true, func(_ string, n *fhir.Node) edit { return insertBefore(n, `"colour`+planted+`": "`+planted+`"`) }},
	{"unknown resource type", true, true, func(_ string, n *fhir.Node) edit {
		return setValue(n.Name == "resourceType", n, `"`+n.Text()+planted+`"`)
	}},
	{"repeated name", true, false, func(text string, n *fhir.Node) edit {
		if n.Is(fhir.InList) || !isText(n) {
			return edit{}
		}
		return insertBefore(n, `"`+n.Name+`": `+source(text, n))
	}},
	{"null", true, false, func(_ string, n *fhir.Node) edit { return setValue(n.Name != "resourceType", n, "null") }},
	{"empty string", true, true, func(_ string, n *fhir.Node) edit { return setValue(isText(n), n, `""`) }},
	{"empty object", true, false, func(_ string, n *fhir.Node) edit { return setValue(n.Kind == fhir.Object, n, "{}") }},
	{"empty list", true, false, func(text string, n *fhir.Node) edit { return setList(text, n, "[]") }},
	{"single value for a list", true, false, func(text string, n *fhir.Node) edit { return setList(text, n, source(text, n)) }},
	{"list for a single value", true, false, func(text string, n *fhir.Node) edit {
		return setValue(!n.Is(fhir.InList) && n.Name != "resourceType", n, "["+source(text, n)+"]")
	}},
	{"two for a single value", true, true, func(text string, n *fhir.Node) edit {
		return setValue(!n.Is(fhir.InList) && isText(n) && n.Name != "url", n, "["+source(text, n)+", "+source(text, n)+"]")
	}},
	{"number for a string", true, false, func(_ string, n *fhir.Node) edit { return setValue(isText(n), n, "42") }},
	{"string for a number or a boolean", true, false, func(_ string, n *fhir.Node) edit {
		return setValue(n.Kind == fhir.Number || n.Kind == fhir.Boolean, n, `"`+n.Text()+`"`)
	}},
	{"string for an object", true, true, func(_ string, n *fhir.Node) edit {
		return setValue(n.Kind == fhir.Object && n.Type() == "", n, `"`+planted+`"`)
	}},
	{"object for a string", true, true, func(text string, n *fhir.Node) edit {
		return setValue(isText(n) && n.Name != "url", n, `{"text": `+source(text, n)+`}`)
	}},
	{"time with no zone", true, true, func(_ string, n *fhir.Node) edit { return setValue(isTime(n), n, `"2026-03-02T09:00:00"`) }},
	{"day that does not exist", true, true, func(_ string, n *fhir.Node) edit { return setValue(isTime(n), n, `"2026-02-30T09:00:00Z"`) }},
	{"status that does not exist", true, true, func(_ string, n *fhir.Node) edit {
		return setValue(n.Name == "status" || n.Name == "intent" || n.Name == "gender", n, `"`+n.Text()+planted+`"`)
	}},
	{"reference to nothing", true, true, func(_ string, n *fhir.Node) edit {
		return setValue(isLink(n), n, `"urn:uuid:00000000-0000-4000-8000-000000000000"`)
	}},
	{"reference to the wrong type", true, true, func(_ string, n *fhir.Node) edit {
		root := n
		for root.Parent != nil {
			root = root.Parent
		}
		toAnyType := isLink(n) && n.Parent.Name == "subject" && n.Parent.Parent.Type() == "QuestionnaireResponse"
		return setValue(isLink(n) && !toAnyType, n, `"`+root.Get("entry.fullUrl").Text()+`"`)
	}},
	{"element left out", false, true, leaveOut},
	{"other text", false, true, func(_ string, n *fhir.Node) edit { return setValue(isText(n), n, `"`+planted+` `+planted+`"`) }},
	{"negative number", false, true, func(_ string, n *fhir.Node) edit { return setValue(n.Kind == fhir.Number, n, "-1") }},
	{"fraction", false, true, func(_ string, n *fhir.Node) edit { return setValue(n.Kind == fhir.Number, n, "1.5") }},
	{"period that runs backwards", true, true, func(_ string, n *fhir.Node) edit {
		return setValue(n.Name == "end" && n.Parent.Name == "occurrencePeriod", n, `"2026-03-01T09:00:00Z"`)
	}},
}

// leaveOut puts the fault on the line that opens the parent.
func leaveOut(text string, n *fhir.Node) edit {
	if n.Is(fhir.InList) && !isOnlyItem(n) || n.Name == "resourceType" || n.Parent.First == n && n.Next == nil {
		return edit{}
	}
	start := int(n.NameAt) - 1
	_, end := whole(n)
	if n.Is(fhir.InList) {
		end += strings.IndexByte(text[end:], ']') + 1
	}
	if n.Next != nil {
		end++
	} else {
		start = strings.LastIndexByte(text[:start], ',')
	}
	return edit{start, end, "", int(n.Parent.Start)}
}

type mutation struct {
	*mutator
	sample, path, text string
	line               int
}

func (m mutation) String() string { return m.sample + ", " + m.name + " at " + m.path }

func sampleNames(t testing.TB) []string {
	paths, _ := filepath.Glob(filepath.Join(samples, "*.json"))
	if len(paths) == 0 {
		t.Fatal("there are no samples")
	}
	for i := range paths {
		paths[i] = stem(paths[i])
	}
	return paths
}

// mutations makes a number of different changes of each kind, the same on every run.
func mutations(t testing.TB, each int) []mutation {
	type site struct {
		sample, text string
		node         *fhir.Node
	}
	var sites []site
	for _, name := range sampleNames(t) {
		text := sample(t, name)
		root, _ := fhir.Parse(text)
		// Check is called only on a Bundle that starts with a MessageHeader.
		header := root.Get("entry.resource")
		var visit func(*fhir.Node)
		visit = func(parent *fhir.Node) {
			for n := parent.First; n != nil; n = n.Next {
				if n != header && n != header.Parent && (n.Name != "resourceType" || parent != root && parent != header) {
					sites = append(sites, site{name, text, n})
				}
				visit(n)
			}
		}
		visit(root)
	}
	random := rand.New(rand.NewPCG(2026, 3))
	var all []mutation
	for i := range mutators {
		m, made := &mutators[i], 0
		for _, at := range random.Perm(len(sites)) {
			s := sites[at]
			e := m.change(s.text, s.node)
			if e == (edit{}) {
				continue
			}
			text := s.text[:e.start] + e.text + s.text[e.end:]
			all = append(all, mutation{m, s.sample, s.node.Path(), text, 1 + strings.Count(text[:e.at], "\n")})
			// Most of the changes that are not certain turn out to be valid, so there are more of them.
			if made++; m.certain && made == each || made == 4*each {
				break
			}
		}
	}
	return all
}
