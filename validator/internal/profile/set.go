package profile

import (
	_ "embed"
	"strings"
	"sync"
)

//go:generate go run ./generate ../../../../shared/standard ../../../node_modules

var (
	//go:embed published.txt
	publishedTable string
	//go:embed unpublished.txt
	unpublishedTable string
)

const coreBase = "http://hl7.org/fhir/StructureDefinition/"

// Set is a user's own definitions, in front of those that barscheck ships. A nil Set has only the latter.
// It is safe for concurrent use.
type Set struct {
	// own has the lines of each of the user's definitions, by URL.
	own map[string]string

	mutex       sync.Mutex
	definitions map[string]*definition
	valueSets   map[string]*valueSet
}

var shipped Set

var shippedSections = sync.OnceValue(func() map[string]string {
	sections := make(map[string]string, 1024)
	for _, table := range [...]string{publishedTable, unpublishedTable} {
		_, table, _ = strings.Cut(table, "\n[")
		for section := range strings.SplitSeq(table, "\n[") {
			url, lines, _ := strings.Cut(section, "]\n")
			sections[url] = lines
		}
	}
	return sections
})

func (s *Set) orShipped() *Set {
	if s == nil {
		return &shipped
	}
	return s
}

// Defines reports whether the user has given a definition of the URL.
func (s *Set) Defines(url string) bool { return s != nil && s.own[url] != "" }

// Len is the number of the user's definitions.
func (s *Set) Len() int { return len(s.orShipped().own) }

func (s *Set) section(url string) string {
	if lines := s.own[url]; lines != "" {
		return lines
	}
	return shippedSections()[url]
}

// definition is a profile or an extension, with the lines of its bases before its own.
type definition struct {
	url, name, kind string
	own             bool
	Lines
	// missingBase is a base that nobody has given us.
	missingBase string
	contexts    []string
	conditions  []*constraint
	modifier    bool
}

func (d *definition) title() string {
	if d.kind == "Extension" {
		return "The extension " + d.name
	}
	return "The profile " + d.name
}

func lastPart(url string) string { return url[strings.LastIndexByte(url, '/')+1:] }

// definition decodes one when it is first needed. It gives nil for a URL that we lack, so pasted ones fill no cache.
func (s *Set) definition(url string) *definition {
	s.mutex.Lock()
	d := s.definitions[url]
	if d == nil && url != "" {
		d = s.decode(unversioned(url))
	}
	s.mutex.Unlock()
	return d
}

func (s *Set) decode(url string) *definition {
	if d := s.definitions[url]; d != nil {
		return d
	}
	lines := s.section(url)
	name, core := strings.CutPrefix(url, coreBase)
	if lines == "" && core && isCoreType(name) {
		lines = ". is " + name
	}
	if !strings.HasPrefix(lines, ". is ") {
		return nil
	}
	url = strings.Clone(url)
	d := &definition{url: url, name: lastPart(url), own: s.Defines(url)}
	if s.definitions == nil {
		s.definitions = map[string]*definition{}
	}
	s.definitions[url] = d
	s.read(d, d, lines)
	return d
}

// read adds the lines of an owner, which is d or one of its bases. Load has refused circles, and lines that do not parse.
func (s *Set) read(d, owner *definition, lines string) {
	for line := range strings.Lines(lines) {
		k := constraint{owner: owner}
		if line[0] == '#' || line == "\n" {
			continue
		}
		paths, _ := k.read(line)
		switch k.test {
		case bound, extensible:
			// Most of UK Core's bindings are to SNOMED CT, which leaves nothing to check.
			codes := s.decodeValueSet(k.value)
			if k.test == bound || owner.own || !codes.isOpenEnded() {
				_ = d.add(line, constraint{owner: owner, codes: codes})
			}
		case isType:
			if paths[0] != "." {
				_ = d.add(line, constraint{owner: owner})
				break
			}
			d.kind = strings.Clone(k.value)
		case extends:
			if base := s.decode(k.value); base != nil {
				s.read(d, base, s.section(k.value))
			} else {
				d.missingBase = k.value
			}
		case usedOn:
			d.contexts = k.words
		case usedWhere:
			d.conditions = append(d.conditions, &k)
		case modifies:
			d.modifier = true
		default:
			_ = d.add(line, constraint{owner: owner})
		}
	}
}
