package r4

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/lines"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

var badValue = rule.Rule{
	ID: "payload-value", Title: "A value is not in the format of its type",
	Explanation: "Each primitive type has one format. The usual slips are a time with no seconds or no zone, a day " +
		"that the calendar does not have, and white space in a code or a URI.",
	Source: "FHIR R4, Datatypes: primitive types", Answer: Refusal("value"), Strict: true,
}

type primitive struct {
	name string
	// kind is how JSON writes it.
	kind fhir.Kind
	// valid is nil when any text will do.
	valid func(string) bool
	needs string
}

const (
	exampleTime = "2026-03-02T09:00:00+00:00"
	longestText = 1 << 20
)

var primitives = [...]primitive{
	{"string", fhir.String, nil, "at most 1,048,576 characters"},
	{"code", fhir.String, isCode, "a code, with no white space at either end and only single spaces inside"},
	{"uri", fhir.String, isURI, "a URI: no white space, a UUID in lower case after urn:uuid:, and an OID after urn:oid:"},
	{"url", fhir.String, isURI, "a URL, with no white space"},
	{"canonical", fhir.String, isCanonical, "an absolute URL with no white space, or # and the id of a contained resource"},
	{"id", fhir.String, fhir.IsID, "an id: up to 64 letters, digits, hyphens and dots"},
	{"boolean", fhir.Boolean, isBoolean, "true or false"},
	{"instant", fhir.String, isInstant, "a real date and time with seconds and a zone, such as " + exampleTime},
	{"dateTime", fhir.String, isDateTime, "a real date, or a date and time with seconds and a zone, such as " + exampleTime},
	{"date", fhir.String, isDate, "a real date with no time, such as 2026-03-02, 2026-03 or 2026"},
	{"time", fhir.String, fhir.IsTime, "a time with seconds and no zone, such as 09:00:00"},
	{"decimal", fhir.Number, fhir.IsDecimal, "a number, such as 37.5"},
	{"integer", fhir.Number, isInteger, "a whole number that fits in 32 bits"},
	{"unsignedInt", fhir.Number, isUnsigned, "a whole number from 0 to 2147483647"},
	{"positiveInt", fhir.Number, isPositive, "a whole number from 1 to 2147483647"},
	{"markdown", fhir.String, nil, "at most 1,048,576 characters"},
	{"base64Binary", fhir.String, isBase64, "Base64, padded to a multiple of four characters"},
	{"oid", fhir.String, isOID, "an OID, such as urn:oid:2.16.840.1"},
	{"uuid", fhir.String, isUUID, "urn:uuid: and a UUID in lower case"},
	{"xhtml", fhir.String, nil, ""},
}

func primitiveNamed(name string) *primitive {
	for i := range primitives {
		if primitives[i].name == name {
			return &primitives[i]
		}
	}
	return nil
}

func (c *checker) primitive(n *fhir.Node, e *element) {
	p, value := e.primitive, n.Text()
	switch {
	case p.needs == "":
		c.narrative(n)
	case n.Kind != p.kind && (!c.xml || n.Kind != fhir.String):
		c.notPrimitive(n, e)
	case value == "" || value[0] <= ' ' && strings.TrimSpace(value) == "":
		c.empty(n, "is empty")
	case e.binding != nil:
		if !e.binding.has(value) {
			c.unbound(n, n, e.binding)
		}
	case p.valid != nil && !p.valid(value), len(value) > longestText && p.valid == nil && utf8.RuneCountInString(value) > longestText:
		c.malformed(n, p)
	case value[0] == '#' && p.valid != nil:
		c.locals = append(c.locals, Link{URL: n})
	case e.attribute && e.name == "id":
		c.uniqueID(n)
	case p.valid == nil && len(value) != int(n.End-n.Start):
		// Only an escape can write a control character, and an escape is longer than what it stands for.
		c.controlCharacters(n)
	}
	if n.First != nil && c.xml && !c.Reported(n) {
		c.object(n, structureNamed("Element"))
	}
}

func (c *checker) notPrimitive(n *fhir.Node, e *element) {
	p := e.primitive
	var fix *rule.Fix
	found, needs := "has elements inside it", "a plain value"
	switch {
	case n.Kind == fhir.Object && (n.First == nil || c.xml && n.First.Next == nil && n.First.Is(fhir.Attribute) && n.First.Name == "id"):
		c.empty(n, "is empty")
		return
	case n.Kind == fhir.Object && c.xml:
		// XML keeps a primitive's extensions inside it, and then needs no value.
		if n.Child("extension") != nil {
			c.valueless(n, e)
			return
		}
		if n.First.Is(fhir.Attribute) && n.First.Name != "id" {
			// The attribute is reported next, as a slip for "value".
			c.MarkAbsenceReported(n.Parent, n.Name)
			return
		}
	case n.Kind != fhir.Object && c.counted(&wrongShape):
		return
	case n.Kind == fhir.String:
		found, needs = "is in quotes", p.needs+", with no quotes"
		if p.valid(n.Text()) {
			fix = c.edit("Remove the quotes", int(n.Start)-1, int(n.End)+1, n.Text())
		}
	case n.Kind != fhir.Object && p.kind == fhir.String:
		found, needs = "has no quotes", "a JSON string"
		if (p.valid == nil || p.valid(n.Text())) && e.binding == nil {
			fix = c.edit("Put it in quotes", int(n.Start), int(n.End), `"`+n.Text()+`"`)
		}
	case n.Kind != fhir.Object:
		found, needs = "is the wrong kind of value", p.needs
	}
	text := Label(n) + " " + found + ". Its type, " + p.name + ", needs " + needs + "."
	c.fault(&wrongShape, c.body.At(n, text).WithDiagnostics(text).With(fix.SafeIf(true)))
}

func (c *checker) malformed(n *fhir.Node, p *primitive) {
	if n.Parent.Name == "supportedMessage" && p.name == "canonical" && isURI(n.Text()) {
		c.tolerate(n, "an absolute URL")
		return
	}
	if c.counted(&badValue) {
		return
	}
	f := c.body.At(n, Label(n)+" is "+phrase.Quote(n.Text())+". It needs "+p.needs+".")
	// Each of these mends a slip without guessing at what was meant. A missing zone has no such remedy.
	value := strings.TrimSpace(n.Text())
	tries := []string{value, strings.ToLower(value)}
	if strings.HasPrefix(value, "uuid:") || strings.HasPrefix(value, "oid:") {
		tries = append(tries, "urn:"+value)
	}
	if len(value) > len("2026-03-02T09:00") && value[4] == '-' {
		value = value[:10] + "T" + strings.ToUpper(value[11:])
		tries = append(tries, value, value[:16]+":00"+value[16:], value[:len(value)-2]+":"+value[len(value)-2:])
	}
	for _, mended := range tries {
		if f.Fix == nil && p.valid != nil && p.valid(mended) && !strings.ContainsAny(mended, "\"'\\<&\n\r\t") {
			f.Fix = c.body.Replace(n, mended).SafeIf(true)
		}
	}
	c.fault(&badValue, f.WithDiagnostics(Label(n)+" needs "+p.needs+"."))
}

func isBoolean(s string) bool { return s == "true" || s == "false" }

func isInteger(s string) bool {
	_, err := strconv.ParseInt(s, 10, 32)
	return err == nil && fhir.IsDecimal(s)
}

func isUnsigned(s string) bool { return isInteger(s) && s[0] != '-' }

func isPositive(s string) bool { return isUnsigned(s) && s != "0" }

func isInstant(s string) bool { return fhir.TimePrecision(s) == fhir.Instant }

func isDateTime(s string) bool { return fhir.TimePrecision(s) != fhir.Invalid }

func isDate(s string) bool { return len(s) <= len("2026-03-02") && isDateTime(s) }

func isCode(s string) bool {
	for i := range len(s) {
		if c := s[i]; c <= ' ' && (c != ' ' || i == 0 || i == len(s)-1 || s[i-1] == ' ') {
			return false
		}
	}
	return true
}

func isURI(s string) bool {
	if s != "" && (s[0] == 'u' || s[0] == 'o') {
		switch {
		case strings.HasPrefix(s, "urn:uuid:"):
			return isUUID(s)
		case strings.HasPrefix(s, "urn:oid:"):
			return isOID(s)
		case strings.HasPrefix(s, "uuid:"), strings.HasPrefix(s, "oid:"):
			return false
		}
	}
	return !lines.HasSpace(s)
}

// isAbsolute reports whether a URI starts with a scheme.
func isAbsolute(s string) bool {
	for i := range len(s) {
		if c := s[i]; (c|0x20 < 'a' || c|0x20 > 'z') && (i == 0 || (c < '0' || c > '9') && c != '+' && c != '-' && c != '.') {
			return c == ':' && i > 0
		}
	}
	return false
}

// isCanonical allows a version after a bar, and a fragment.
func isCanonical(s string) bool {
	if strings.HasPrefix(s, "urn:") {
		if end := strings.IndexAny(s, "|#"); end > 0 {
			return isURI(s[:end]) && isURI(s[end:])
		}
	}
	return isURI(s) && (isAbsolute(s) || strings.HasPrefix(s, "#"))
}

// uuidBytes gives 1 for a digit of a UUID in lower case, and 0x40 for a hyphen.
var uuidBytes = [256]uint16{
	'0': 1, '1': 1, '2': 1, '3': 1, '4': 1, '5': 1, '6': 1, '7': 1, '8': 1, '9': 1,
	'a': 1, 'b': 1, 'c': 1, 'd': 1, 'e': 1, 'f': 1, '-': 0x40,
}

// isUUID adds up the bytes with no branch, since every fullUrl and reference passes through it.
func isUUID(s string) bool {
	id, ok := strings.CutPrefix(s, "urn:uuid:")
	if !ok || len(id) != 36 || id[8] != '-' || id[13] != '-' || id[18] != '-' || id[23] != '-' {
		return false
	}
	var sum uint16
	for i := range 36 {
		sum += uuidBytes[id[i]]
	}
	return sum == 32+4*0x40
}

func isOID(s string) bool {
	arcs, ok := strings.CutPrefix(s, "urn:oid:")
	for arc := range strings.SplitSeq(arcs, ".") {
		ok = ok && fhir.IsDigits(arc) && (arc[0] != '0' || arc == "0")
	}
	return ok && len(arcs) > 2 && arcs[0] <= '2' && arcs[1] == '.'
}

func isBase64(s string) bool {
	count, padding := 0, 0
	for i := range len(s) {
		switch c := s[i]; {
		case c == ' ' || c == '\n' || c == '\r' || c == '\t':
			continue
		case c == '=':
			padding++
		case padding > 0 || c != '+' && c != '/' && (c < '0' || c > '9') && (c|0x20 < 'a' || c|0x20 > 'z'):
			return false
		}
		count++
	}
	return count%4 == 0 && padding <= 2
}
