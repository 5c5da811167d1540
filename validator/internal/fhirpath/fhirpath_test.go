package fhirpath_test

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/fhirpath"
)

const bundleJSON = `{"resourceType":"Bundle","type":"collection","entry":[
{"fullUrl":"urn:a","resource":{"resourceType":"Observation","id":"o",
	"contained":[{"resourceType":"Device","id":"d"}],
	"code":{"coding":[{"code":"a","system":"urn:s"}]},"subject":{"reference":"urn:b"},
	"effectiveDateTime":"2026-03-02T09:00:00+01:00","performer":[{"reference":"Practitioner/1"}],
	"valueQuantity":{"value":1.50,"system":"http://unitsofmeasure.org","code":"kg"},"device":{"reference":"#d"},
	"component":[{"code":{"coding":[{"system":"urn:s","code":"a"}]},"valueTime":"09:30:00"}]}},
{"fullUrl":"urn:b","resource":{"resourceType":"Patient","active":true,
	"name":[{"_given":[{"extension":[{"url":"urn:e","valueInteger":1}]},null,{"id":"x"}],"given":[null,"Ann","Bé"]}],
	"_birthDate":{"extension":[{"url":"urn:e","valueCode":"unknown"}]}}}]}`

const bundleXML = `<Bundle xmlns="http://hl7.org/fhir"><type value="collection"/>
<entry><fullUrl value="urn:a"/><resource><Observation><id value="o"/><contained><Device><id value="d"/></Device></contained>
	<code><coding><system value="urn:s"/><code value="a"/></coding></code><subject><reference value="urn:b"/></subject>
	<effectiveDateTime value="2026-03-02T09:00:00+01:00"/><performer><reference value="Practitioner/1"/></performer>
	<valueQuantity><value value="1.50"/><system value="http://unitsofmeasure.org"/><code value="kg"/></valueQuantity>
	<device><reference value="#d"/></device>
	<component><code><coding><system value="urn:s"/><code value="a"/></coding></code><valueTime value="09:30:00"/></component>
</Observation></resource></entry>
<entry><fullUrl value="urn:b"/><resource><Patient><active value="true"/>
	<name><given><extension url="urn:e"><valueInteger value="1"/></extension></given><given value="Ann"/><given id="x" value="Bé"/></name>
	<birthDate><extension url="urn:e"><valueCode value="unknown"/></extension></birthDate>
</Patient></resource></entry></Bundle>`

// examples are evaluated on the Observation. After => come the values, or ! and a part of the error.
const examples = `Observation.value.value => 1.50
value is Quantity and effective is dateTime and (value as Period).empty() => true
value > 1400 'g' and value = 1500 'g' and value * 2 = 3 'kg' => true
value < 1 'm' =>
value < 1 'box' => !cannot convert
effective = @2026-03-02T08:00:00Z => true
effective > @2026-03-02 =>
effective + 16 hours => 2026-03-03T01:00:00+01:00
@2024-01-31 + 1 month | @2024 - 23 months => 2024-02-29,2023
component.value < @T10:00:00 and component.value.toString() = '09:30:00' => true
code = component.code and code ~ component.code and (code | component.code).count() = 1 => true
code.coding.intersect(%resource.component.code.coding).code => a
device.resolve().id | device.reference.resolve().is(Device) => d,true
subject.resolve().name.given => ,Ann,Bé
subject.resolve().name.given.select(hasValue()) => false,true,true
subject.resolve().name.given.where(id = 'x').length() => 2
subject.resolve().name.given.first().extension('urn:e').value + 1 => 2
subject.resolve().birthDate.select(exists() and hasValue().not() and extension.value = 'unknown') => true
subject.resolve().birthDate < @2000 =>
subject.resolve().descendants().count() => 13
performer.resolve().exists() => !not in the body
children().count() => 9
repeat(component | code | coding).count() => 4
0.1 + 0.2 = 0.3 and 7 div 2 = 3 and -7 mod 2 = -1 and (1 / 0).empty() and 1.2 / 1.8 ~ 0.67 => true
({} and false).combine({} or true).combine({} implies true).combine({} xor true) => false,true,true
(1 | 2 | 3).skip(1).take(5).last() | (1 | 2).exclude(1 | 3) | (4 | 5)[1] => 3,2,5
(1 | 2).subsetOf(1 | 2 | 3) and (1 | 2).supersetOf(3).not() and (true | false).anyFalse() => true
'aBc '.trim().upper().replace('B', 'é').substring(1) & {} => éC
'a.b.c'.replaceMatches('\\..*', '') | 'abc'.indexOf('c') | 'abc'.endsWith('bc') => a,2,true
'ab'.matchesFull('a') | '12'.toInteger() | '1.5'.toInteger() | '1.5'.toDecimal() => false,12,1.5
iif(id = 'o', %ucum, 1 / 'a') => http://unitsofmeasure.org
'a'.matches('(?=a)') => !regular expression
'a'.matches('(a{1000}){1000}') => !regular expression
code.memberOf('urn:v') => !does not have the function
code.first(1) => !wrong number
%other => !variable
code.codng.empty() => !no element "codng"
valueQuantity.exists() => !value.ofType(Quantity)
value.ofType(Quantty) => !no type
(1 | 2) > 1 => !several
id > 1 => !no order
id = => !ends too soon
id id => !out of place
'a => !not closed
@2026-02-30 => !out of place`

func TestExamplesInBothFormats(t *testing.T) {
	for _, text := range []string{bundleJSON, bundleXML} {
		observation := parse(t, text).Get("entry.resource")
		for line := range strings.Lines(examples) {
			expression, want, _ := strings.Cut(line, " =>")
			want = strings.TrimSpace(want)
			got, err := evaluate(expression, observation)
			if cause, fails := strings.CutPrefix(want, "!"); fails != (err != nil) ||
				fails && !strings.Contains(err.Error(), cause) || !fails && strings.Join(got, ",") != want {
				t.Errorf("%s in %.1s: got %q, %v; want %s", expression, text, got, err, want)
			}
		}
	}
}

func TestAnyElementCanBeTheContext(t *testing.T) {
	root := parse(t, bundleJSON)
	for _, c := range []struct{ path, expression, want string }{
		{"entry.resource.contained.id", "%context | %resource.id | %rootResource.id", "d,o"},
		{"entry.resource.valueQuantity", "code", "kg"},
		{"entry.resource.valueQuantity", "low.empty()", "true"},
		{"entry.resource._birthDate", "$this.is(date) and extension.exists()", "true"},
		{"entry", "%resource.type", "collection"},
	} {
		if got, err := evaluate(c.expression, root.Get(c.path)); err != nil || strings.Join(got, ",") != c.want {
			t.Errorf("%s on %s: got %q, %v; want %s", c.expression, c.path, got, err, c.want)
		}
	}
}

func TestAMisspeltNameIsAnErrorOnAnyElement(t *testing.T) {
	root := parse(t, bundleJSON)
	for _, path := range []string{"entry", "entry.resource.code.coding", "entry.resource._birthDate.extension"} {
		if _, err := evaluate("valu.empty()", root.Get(path)); err == nil {
			t.Errorf("%s: got no error", path)
		}
	}
}

func TestOnlyFalseFailsAndAnErrorNeverHolds(t *testing.T) {
	env := fhirpath.Env{Model: r4.Types()}
	for text, want := range map[string]bool{"true": true, "{}": true, "type": true, "false": false, "entry": false, "type < 1": false} {
		x, _ := fhirpath.Compile(text)
		if got, _ := env.Holds(x, parse(t, bundleJSON)); got != want {
			t.Errorf("%s: got %v", text, got)
		}
	}
}

func TestDepthAndWorkAreBounded(t *testing.T) {
	root := parse(t, bundleJSON)
	for want, expressions := range map[string][]string{
		"too long":   {strings.Repeat(" ", 9000)},
		"too deeply": {strings.Repeat("(", 5000), strings.Repeat("-", 5000), "id" + strings.Repeat(".id", 2000), strings.Repeat("1+", 2000) + "1"},
		"too much work": {
			"1.repeat($this + 1)",
			"'ab'" + strings.Repeat(".select($this + $this)", 60),
			"'ab'" + strings.Repeat(".select(replace('', $this))", 20),
			"descendants()" + strings.Repeat(".select(%resource.descendants())", 9),
		},
	} {
		for _, text := range expressions {
			if _, err := evaluate(text, root); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%.60s: got %v, want %s", text, err, want)
			}
		}
	}
	if got, err := evaluate("'"+strings.Repeat("a", 3000)+"'.matches('(a*)*b')", nil); err != nil || got[0] != "false" {
		t.Errorf("a pattern that backtracks: got %q, %v", got, err)
	}
}

func TestPatternsAgreeWithRegexp(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(words string) string {
		list := strings.Split(words, " ")
		return list[random.IntN(len(list))]
	}
	var pattern func(depth int) string
	pattern = func(depth int) (p string) {
		for range 1 + random.IntN(3) {
			atom := pick(`a b é . [ab] [^a] [a-c1] \d \W \. [\w-]`)
			if depth > 0 && random.IntN(3) == 0 {
				atom = "(" + pattern(depth-1) + pick(" |") + pattern(depth-1) + ")"
			}
			p += atom + pick("    * + ? {2} {1,2} {2,} *?") + pick(`         ^ $ \b`)
		}
		return p
	}
	for range 3000 {
		p, text := pattern(2), ""
		for range random.IntN(7) {
			text += pick("a a b c 1 . é -")
		}
		got, err := evaluate("'"+text+"'.matches('"+strings.ReplaceAll(p, `\`, `\\`)+"')", nil)
		if want := strconv.FormatBool(regexp.MustCompile(p).MatchString(text)); err != nil || got[0] != want {
			t.Fatalf("%q on %q: got %q, %v; want %s", p, text, got, err, want)
		}
	}
}

// FuzzEvaluate checks that nothing panics, whatever the body, and that the two formats give one result.
func FuzzEvaluate(f *testing.F) {
	for line := range strings.Lines(examples) {
		expression, _, _ := strings.Cut(line, " =>")
		f.Add(expression, bundleJSON)
		f.Add(expression, bundleXML)
	}
	inJSON, inXML := parse(f, bundleJSON).Get("entry.resource"), parse(f, bundleXML).Get("entry.resource")
	f.Fuzz(func(t *testing.T, expression, body string) {
		if root, err := fhir.Parse(body); err == nil {
			_, _ = evaluate(expression, root.Nearest("entry.resource"))
		}
		if strings.Contains(expression, "children") || strings.Contains(expression, "descendants") {
			return // their order is that of the body
		}
		a, errA := evaluate(expression, inJSON)
		b, errB := evaluate(expression, inXML)
		if !slices.Equal(a, b) || (errA == nil) != (errB == nil) {
			t.Errorf("JSON gives %q, %v, and XML gives %q, %v", a, errA, b, errB)
		}
	})
}
