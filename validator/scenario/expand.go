package scenario

import (
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/outcome"
)

// ServiceID is the made-up service to which every sample is addressed.
const ServiceID = "2000055555"

// Draft is one message of a recipe.
type Draft struct {
	// Comments set options: "@given slot-busy".
	Comments []string
	// Start is the request line or the status line.
	Start   string
	Headers [][2]string
	Body    string
	// Wants are the recipe's want lines, without that word.
	Wants []string

	literal      bool
	replacements [][2]string
}

// Expand turns a recipe into text to paste.
func Expand(recipe string) (string, error) {
	drafts, err := Drafts(recipe)
	if err != nil {
		return "", err
	}
	return join(drafts)
}

func join(drafts []*Draft) (_ string, err error) {
	var texts []string
	for _, d := range drafts {
		text, textErr := d.Text()
		texts, err = append(texts, text), errors.Join(err, textErr)
	}
	return strings.Join(texts, "\n\n###\n\n") + "\n", err
}

// Drafts follows a recipe's steps.
func Drafts(recipe string) ([]*Draft, error) {
	drafts := []*Draft{{}}
	for line := range strings.SplitSeq(recipe, "\n") {
		d := drafts[len(drafts)-1]
		step, argument, _ := strings.Cut(strings.TrimSpace(line), " ")
		switch {
		case step == "###":
			drafts = append(drafts, &Draft{})
		case step == "want":
			d.Wants = append(d.Wants, argument)
		case d.literal:
			d.Body += line + "\n"
		case step != "":
			if err := d.follow(step, argument, drafts[:len(drafts)-1]); err != nil {
				return nil, fmt.Errorf("recipe line %q: %w", line, err)
			}
		}
	}
	return drafts, nil
}

func (d *Draft) follow(step, argument string, earlier []*Draft) (err error) {
	name, value, _ := strings.Cut(argument, " ")
	switch step {
	case "from":
		return d.from(argument, len(earlier))
	case "again":
		return d.again(earlier)
	case "response":
		return d.respond(argument, earlier)
	case "answer":
		return d.answer(argument)
	case "text":
		d.literal = true
	case "via":
		d.via(argument)
	case "given", "edition", "strict", "core-only", "standard", "now", "receiver":
		d.Comments = append(d.Comments, strings.TrimSpace("@"+step+" "+argument))
	case "request":
		d.Start = argument + " HTTP/1.1"
	case "header":
		d.SetHeader(strings.TrimSuffix(name, ":"), value)
	case "encode":
		d.SetHeader(strings.TrimSuffix(name, ":"), encode(value))
	case "no-header":
		return d.removeHeader(argument)
	case "claim":
		return d.claim(name, value)
	case "set", "remove":
		return d.editBody(name, value)
	case "body":
		d.Body = argument
	case "format":
		return d.asXML()
	case "bare":
		d.Start, d.Headers = "", nil
	case "replace":
		old, replacement, _ := strings.Cut(strings.ReplaceAll(argument, `\n`, "\n"), " =>")
		d.replacements = append(d.replacements, [2]string{old, strings.TrimPrefix(replacement, " ")})
	default:
		return errors.New("there is no such step")
	}
	return err
}

// Text writes the message out.
func (d *Draft) Text() (string, error) {
	var b strings.Builder
	for _, comment := range d.Comments {
		b.WriteString("# " + comment + "\n")
	}
	if d.Start != "" {
		b.WriteString(d.Start + "\n")
		for _, header := range d.Headers {
			b.WriteString(header[0] + ": " + header[1] + "\n")
		}
		b.WriteString("\n")
	}
	text := strings.TrimRight(b.String()+d.Body, "\n")
	for _, r := range d.replacements {
		if !strings.Contains(text, r[0]) {
			return "", fmt.Errorf("the recipe replaces %q, which is not there", r[0])
		}
		text = strings.Replace(text, r[0], r[1], 1)
	}
	return text, nil
}

func (d *Draft) headerIndex(name string) int {
	return slices.IndexFunc(d.Headers, func(h [2]string) bool { return strings.EqualFold(h[0], name) })
}

// Header is the value of a header, or "".
func (d *Draft) Header(name string) string {
	if i := d.headerIndex(name); i >= 0 {
		return d.Headers[i][1]
	}
	return ""
}

// SetHeader replaces a header or adds it.
func (d *Draft) SetHeader(name, value string) {
	if i := d.headerIndex(name); i >= 0 {
		d.Headers[i][1] = value
	} else {
		d.Headers = append(d.Headers, [2]string{name, value})
	}
}

func (d *Draft) removeHeader(name string) error {
	i := d.headerIndex(name)
	if i < 0 {
		return errors.New("there is no such header")
	}
	d.Headers = slices.Delete(d.Headers, i, i+1)
	return nil
}

func encode(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }

// Target is the value of NHSD-Target-Identifier for a service.
func Target(serviceID string) string {
	return encode(`{"system":"https://fhir.nhs.uk/Id/dos-service-id","value":"` + serviceID + `"}`)
}

// barsHeaders are valid for any BaRS request. The messages of one recipe share a correlation ID.
func barsHeaders(index int) [][2]string {
	return [][2]string{
		{"Host", "receiver.example"},
		{"Accept", "application/fhir+json; version=1.1.0"},
		{outcome.RequestID, fmt.Sprintf("7d1f0c52-3b8e-4a61-9f27-5c0e8a4b%04d", index+1)},
		{outcome.CorrelationID, "e4a9b7c0-62d5-4f18-8b3a-91c7d2e05f46"},
		{"NHSD-Target-Identifier", Target(ServiceID)},
		{"NHSD-End-User-Organisation", encode(`{"resourceType":"Organization","identifier":[{"system":"https://fhir.nhs.uk/Id/ods-organization-code","value":"ZZ901"}],"name":"Example 111"}`)},
		{"NHSD-Requesting-Software", encode(`{"resourceType":"Device","identifier":[{"system":"https://supplier.example","value":"1"}],"deviceName":[{"name":"Example","type":"other"}],"version":[{"value":"4.2"}]}`)},
		{"NHSD-Requesting-Practitioner", encode(`{"resourceType":"PractitionerRole","identifier":[{"system":"https://supplier.example","value":"7"}],"code":[{"coding":[{"system":"http://snomed.info/sct","code":"224535009"}]}]}`)},
	}
}

// from loads a sample. A .http file that has no Host gets BaRS's headers before its own.
func (d *Draft) from(name string, index int) error {
	if bundle, err := files.ReadFile("samples/" + name + ".json"); err == nil {
		d.Start, d.Headers, d.Body = "POST /$process-message HTTP/1.1", barsHeaders(index), string(bundle)
		d.SetHeader("Content-Type", fhir.JSON.MediaType())
		if label := useContext(d.Body); label != "" {
			d.SetHeader(useContextHeader, label)
		}
		return nil
	}
	request, err := files.ReadFile("samples/" + name + ".http")
	if err != nil {
		return errors.New("there is no such sample")
	}
	head, body, _ := strings.Cut(string(request), "\n\n")
	for line := range strings.SplitSeq(strings.TrimSpace(head), "\n") {
		if comment, isComment := strings.CutPrefix(line, "# "); isComment {
			d.Comments = append(d.Comments, comment)
		} else if name, value, _ := strings.Cut(line, ": "); d.Start != "" {
			d.SetHeader(name, value)
		} else {
			d.Start = line + " HTTP/1.1"
		}
	}
	if d.Body = body; d.Header("Host") == "" {
		d.Headers = append(barsHeaders(index), d.Headers...)
	}
	return d.encodeToken()
}

func lastRequest(earlier []*Draft) *Draft {
	for _, d := range slices.Backward(earlier) {
		if !strings.HasPrefix(d.Start, "HTTP/") {
			return d
		}
	}
	return nil
}

func (d *Draft) again(earlier []*Draft) error {
	last := lastRequest(earlier)
	if last == nil {
		return errors.New("there is no earlier request")
	}
	*d = *last
	d.Headers, d.replacements, d.Wants = slices.Clone(d.Headers), slices.Clone(d.replacements), nil
	d.Comments = slices.DeleteFunc(slices.Clone(d.Comments), func(c string) bool { return strings.HasPrefix(c, "@given") })
	return nil
}

func (d *Draft) respond(triple string, earlier []*Draft) error {
	request := lastRequest(earlier)
	if request == nil {
		request = &Draft{Headers: barsHeaders(0)}
	}
	o := &outcome.Outcome{ID: "0b6c3e91-8d47-4c2a-a5f0-7e19b4d8c263"}
	if n, _ := fmt.Sscan(triple, &o.Status, &o.Code, &o.IssueCode); n != 1 && n != 3 {
		return errors.New("a response is a status, or a whole triple")
	}
	code, _ := outcome.Lookup(o.Code)
	o.Diagnostics = code.Meaning
	response := o.Response(fhir.JSON, request.Header(outcome.RequestID), request.Header(outcome.CorrelationID))
	d.Start, _, _ = strings.Cut(response.Head(), "\n")
	if d.Headers, d.Body = response.Headers, response.Body; o.Code == "" {
		d.Headers, d.Body = d.Headers[1:], ""
	}
	return nil
}

// answer gives a response the body of a sample: a success in samples/answers, or else that of a request.
func (d *Draft) answer(name string) error {
	if body, err := files.ReadFile("samples/answers/" + name + ".json"); err == nil {
		d.Body = string(body)
	} else {
		var request Draft
		if err := request.from(name, 0); err != nil {
			return err
		}
		d.Body = request.Body
	}
	d.SetHeader("Content-Type", fhir.JSON.MediaType())
	return nil
}

func (d *Draft) via(route string) {
	if route != "api" || d.Start == "" {
		d.Comments = append(d.Comments, "@via "+route)
	}
	if !strings.HasPrefix(route, "api") || d.Start == "" {
		return
	}
	d.Start = strings.Replace(d.Start, " /", " /booking-and-referral/FHIR/R4/", 1)
	d.SetHeader("Host", "int.api.service.nhs.uk")
	d.Headers = slices.Insert(d.Headers, 1, [2]string{"Authorization", "Bearer made-up-token"})
}

func (d *Draft) asXML() error {
	root, err := fhir.Parse(d.Body)
	if err != nil {
		return err
	}
	d.Body = fhir.WriteXML(root)
	for i := range d.Headers {
		d.Headers[i][1] = strings.Replace(d.Headers[i][1], fhir.JSON.MediaType(), fhir.XML.MediaType(), 1)
	}
	return nil
}
