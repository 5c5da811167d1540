package fhirpath_test

import (
	"encoding/xml"
	"errors"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/fhirpath"
)

const suiteFolder = "../../../../shared/standard/fhirpath/"

type suiteTest struct {
	Name       string `xml:"name,attr"`
	Input      string `xml:"inputfile,attr"`
	Predicate  bool   `xml:"predicate,attr"`
	Expression struct {
		Text    string `xml:",chardata"`
		Invalid string `xml:"invalid,attr"`
	} `xml:"expression"`
	Outputs []string `xml:"output"`
}

// needed are the functions that R4's invariants call, and the operators that may stand before a bracket.
var needed = strings.Fields(`all as children contains count descendants empty exists first hasValue htmlChecks intersect
	isDistinct matches not select startsWith substring toString trace where combine iif ofType replaceMatches resolve tail
	toInteger is and or xor implies in div mod`)

// disputed has the tests whose expected result we do not give, with the reason.
var disputed = map[string]string{
	"testPlusDate19": "it drops 0.1 's' from a time that has milliseconds; FHIRPath drops the fraction only of units above the second",
}

func parse(t testing.TB, text string) *fhir.Node {
	t.Helper()
	root, err := fhir.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return root
}

func evaluate(text string, n *fhir.Node) ([]string, error) {
	x, err := fhirpath.Compile(text)
	if err != nil {
		return nil, err
	}
	env := fhirpath.Env{Model: r4.Types()}
	items, err := env.Select(x, n)
	var values []string
	for _, item := range items {
		values = append(values, item.Text())
	}
	return values, err
}

func (c suiteTest) run(t *testing.T) (got []string, agrees bool, err error) {
	var root *fhir.Node
	if c.Input != "" {
		text, err := os.ReadFile(suiteFolder + c.Input)
		if err != nil {
			return nil, false, err
		}
		root = parse(t, string(text))
	}
	got, err = evaluate(c.Expression.Text, root)
	if c.Expression.Invalid != "" || err != nil {
		return got, c.Expression.Invalid != "" && err != nil, err
	}
	if c.Predicate {
		return got, (len(got) > 0) == (c.Outputs[0] == "true"), nil
	}
	return got, slices.EqualFunc(got, c.Outputs, func(a, b string) bool { return a == strings.TrimPrefix(b, "@") }), nil
}

// TestHL7Suite needs the right result where only the needed functions are called. Elsewhere an error will do,
// but a wrong result will not.
func TestHL7Suite(t *testing.T) {
	text, err := os.ReadFile(suiteFolder + "tests-fhir-r4.xml")
	if errors.Is(err, fs.ErrNotExist) {
		t.Skip("../shared/standard is absent")
	}
	var suite struct {
		Tests []suiteTest `xml:"group>test"`
	}
	if err := errors.Join(err, xml.Unmarshal(text, &suite)); err != nil {
		t.Fatal(err)
	}
	calls := regexp.MustCompile(`(\w+)\s*\(`)
	total, agreed := map[bool]int{}, map[bool]int{}
	for _, c := range suite.Tests {
		core := !slices.ContainsFunc(calls.FindAllStringSubmatch(c.Expression.Text, -1), func(m []string) bool { return !slices.Contains(needed, m[1]) })
		got, agrees, err := c.run(t)
		if total[core]++; agrees {
			agreed[core]++
		}
		if agrees == (disputed[c.Name] != "") && (agrees || core || err == nil) {
			t.Errorf("%s: %s gives %q, %v; the suite has %q %s", c.Name, c.Expression.Text, got, err, c.Outputs, c.Expression.Invalid)
		}
	}
	t.Logf("%d of %d agree, and %d of the other %d", agreed[true], total[true], agreed[false], total[false])
	if total[true] != 591 {
		t.Errorf("%d tests call only the needed functions, want 591", total[true])
	}
}
