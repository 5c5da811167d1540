package profile

import (
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
)

// Limits on what a user may load.
const (
	MaxFileBytes = 16 << 20
	// maxLines is for one profile, and maxChain for definitions that each rest on the next.
	maxLines = 20_000
	maxChain = 32
)

// File is the text of a resource in JSON or XML, with the name by which an error should call it.
type File struct{ Name, Text string }

// Load reads StructureDefinitions, ValueSets and CodeSystems, alone or in Bundles, and passes over other resources.
// Of two with one URL, the later wins. An error starts with the name of the file.
func Load(files ...File) (*Set, error) {
	s, names := &Set{own: map[string]string{}}, map[string]string{}
	for _, file := range files {
		if err := s.load(file, names); err != nil {
			return nil, errors.New(file.Name + ": " + err.Error())
		}
	}
	lengths := map[string]int{}
	for _, url := range slices.Sorted(maps.Keys(s.own)) {
		if err := s.checkChain([]string{url}, lengths); err != nil {
			return nil, errors.New(names[url] + ": " + err.Error())
		}
	}
	return s, nil
}

func (s *Set) load(file File, names map[string]string) error {
	if len(file.Text) > MaxFileBytes {
		return errors.New("the file is larger than " + strconv.Itoa(MaxFileBytes>>20) + " MB, which is the most that barscheck reads as a definition")
	}
	body := strings.TrimPrefix(file.Text, "\ufeff")
	if fhir.Sniff(body) == "" {
		return errors.New("the file is neither JSON nor XML")
	}
	root, syntax := fhir.Parse(body)
	if syntax != nil {
		return errors.New("line " + strconv.Itoa(1+strings.Count(body[:min(syntax.Offset, len(body))], "\n")) + ": " + syntax.Message)
	}
	if root.Type() == "" {
		return errors.New("the file is not a FHIR resource, since it has no resourceType")
	}
	for _, resource := range slices.AppendSeq([]*fhir.Node{root}, root.All("entry.resource")) {
		url, lines, err := Convert(resource)
		if err != nil {
			return err
		}
		if lines == "" {
			continue
		}
		if strings.Count(lines, "\n") > maxLines {
			return errors.New(url + " has more than " + strconv.Itoa(maxLines) + " constraints, which is the most that barscheck reads")
		}
		// A value set that a definition contains is known by its id there.
		for inner := range resource.All("contained") {
			if local := " #" + text(inner, "id") + "\n"; inner.Type() == "ValueSet" && strings.Contains(lines, local) {
				w := writer{}
				w.valueSet(inner)
				whole := url + strings.TrimSpace(local)
				s.own[whole], names[whole], lines = w.String(), file.Name, strings.ReplaceAll(lines, local, " "+whole+"\n")
			}
		}
		url = strings.Clone(url)
		s.own[url], names[url] = lines, file.Name
	}
	return nil
}

// checkChain refuses a profile that rests on itself or on one of another type, and a value set that includes itself.
// Lengths has that of the longest chain from each definition that has passed.
func (s *Set) checkChain(chain []string, lengths map[string]int) error {
	url := chain[len(chain)-1]
	if at := slices.Index(chain, url); at < len(chain)-1 {
		return errors.New("the definitions go round in a circle: " + strings.Join(chain[at:], " rests on "))
	}
	if len(chain)+lengths[url] > maxChain {
		return errors.New(chain[0] + " rests on a chain of more than " + phrase.Count(maxChain, "definition"))
	}
	if _, passed := lengths[url]; passed {
		return nil
	}
	longest := 0
	for line := range strings.Lines(s.section(url)) {
		for _, start := range [...]string{". extends ", "set ", "system "} {
			next, ok := strings.CutPrefix(line, start)
			if !ok || start[0] != '.' && strings.HasPrefix(s.section(url), ".") {
				continue
			}
			next, _, _ = strings.Cut(strings.TrimSpace(next), " ")
			if err := s.checkChain(append(chain, next), lengths); err != nil {
				return err
			}
			if longest = max(longest, lengths[next]+1); start[0] == '.' && s.kindOf(next) != "" && s.kindOf(next) != s.kindOf(url) {
				return errors.New(url + " is for the type " + s.kindOf(url) + ", but its base " + next + " is for " + s.kindOf(next))
			}
		}
	}
	lengths[url] = longest
	return nil
}

func (s *Set) kindOf(url string) string {
	if name, core := strings.CutPrefix(url, coreBase); core && isCoreType(name) {
		return name
	}
	first, _, _ := strings.Cut(s.section(url), "\n")
	if kind, ok := strings.CutPrefix(first, ". is "); ok {
		return kind
	}
	return ""
}
