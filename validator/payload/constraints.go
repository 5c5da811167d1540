package payload

import (
	_ "embed"
	"strings"
	"sync"

	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/profile"
)

// These have a section for each type of resource. A row is a line of package profile, then columns that say where
// it holds. docs/formats.md has the format.
var (
	//go:embed applications.txt
	applicationTable string
	//go:embed advice.txt
	adviceTable string
)

// row says where a constraint holds, and what it means to break it.
type row struct {
	errors, warnings scope
	// why names the official examples that break the constraint, or is "TKW" for the test tool's own requests.
	why string
	// advice is true for a row of advice.txt, where errors has the scopes of a SHOULD and warnings those of the test tool.
	advice bool
}

// section is the constraints on one type of resource.
type section struct{ application, advice profile.Lines }

var decodedSections struct {
	sync.Mutex
	byName map[string]*section
}

// sectionNamed decodes a section when it is first needed. It gives nil unless the name is a type of resource,
// so that pasted names cannot fill the cache.
func sectionNamed(name string) *section {
	decodedSections.Lock()
	defer decodedSections.Unlock()
	s := decodedSections.byName[name]
	if s == nil && r4.IsResourceType(name) {
		s = &section{}
		addSection(&s.application, applicationTable, name, false)
		addSection(&s.advice, adviceTable, name, true)
		if decodedSections.byName == nil {
			decodedSections.byName = map[string]*section{}
		}
		decodedSections.byName[strings.Clone(name)] = s
	}
	return s
}

func sectionText(table, name string) string {
	_, text, _ := strings.Cut(table, "\n["+name+"]\n")
	text, _, _ = strings.Cut(text, "\n\n")
	return text
}

// addSection panics on a faulty line, since the tables are our own.
func addSection(lines *profile.Lines, table, name string, advice bool) {
	for line := range strings.Lines(sectionText(table, name)) {
		if line[0] == '#' {
			continue
		}
		constraint, r := readRow(line)
		r.advice = advice
		if err := lines.Add(constraint, uint32(r.errors|r.warnings), r); err != nil {
			panic("payload: " + err.Error())
		}
	}
}

// readRow cuts a line at each | that follows a space, which leaves those of FHIRPath alone.
func readRow(line string) (constraint string, r *row) {
	columns := append(strings.Split(line, " |"), "", "")
	return columns[0], &row{errors: parseScope(columns[1]), warnings: parseScope(columns[2]), why: strings.TrimSpace(columns[3])}
}
