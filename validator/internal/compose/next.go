package compose

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"barscheck/validator"
	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/outcome"
	"barscheck/validator/paste"
)

// Case is a message that a receiver has accepted, in the paste that holds it.
type Case struct {
	document *paste.Document
	options  validator.Options
	index    int
	verdict  *validator.Verdict
	useCase  string
}

// Open takes the message at an index or, if that is negative, the last one that was accepted.
func Open(text string, index int, options validator.Options) (*Case, error) {
	d, err := paste.Read(text)
	if err != nil {
		return nil, err
	}
	verdicts, err := new(validator.Conversation).CheckDocument(d, options)
	if err != nil {
		return nil, err
	}
	for i := len(verdicts) - 1; i >= 0; i-- {
		v := verdicts[i]
		if index >= 0 && i != index || v.Kind != paste.Request || !v.OK() || lookUp("workflows", v.Workflow) == "" {
			continue
		}
		c := &Case{document: d, options: options, index: i, verdict: v}
		root := treeOf(d.Messages[i])
		if root == nil {
			break
		}
		roles := rolesIn(fhir.NewBundle(root))
		codes := roles["ServiceRequest"].All("category.coding.code")
		if strings.HasPrefix(v.Workflow, "booking") {
			codes = roles["Appointment"].All("serviceCategory.coding.code")
		}
		for code := range codes {
			if lower := strings.ToLower(code.Text()); slices.Contains(useCasesOf(v.Workflow), lower) {
				c.useCase = lower
			}
		}
		return c, nil
	}
	return nil, errors.New("a next step follows a booking, a referral or a validation message that a receiver accepts, and there is none here")
}

// treeOf gives a body in the shape of XML. It is nil if that is past the reader's limits.
func treeOf(m *paste.Message) *fhir.Node {
	if fhir.Sniff(m.Body.Value) == fhir.XML {
		return parse(m.Body.Value)
	}
	return parse(r4.Convert(parse(m.Body.Value), fhir.XML))
}

// Steps lists the workflows that can follow. A request can be changed or answered, and so long as an answer is not
// the last, another can follow it.
func (c *Case) Steps() (steps []*Choice) {
	from := c.verdict.Workflow
	family, step, _ := strings.Cut(strings.Replace(from, "-response", "", 1), ".")
	if !slices.Contains([]string{"new", "update", "interim", "status"}, step) {
		return nil
	}
	for _, w := range workflows() {
		k := kindOf(w.Name, c.useCase, c.verdict.Edition)
		if k != nil && strings.HasPrefix(w.Name, family) && !strings.HasSuffix(w.Name, ".new") &&
			(isResponse(w.Name) || !isResponse(from)) && (k.Gate == "" || !c.options.CoreOnly) {
			steps = append(steps, &Choice{Name: w.Name, Title: w.Title})
		}
	}
	return steps
}

// rolesIn finds the resources of a message that values.txt has names for.
func rolesIn(bundle *fhir.Bundle) map[string]*fhir.Node {
	roles := map[string]*fhir.Node{}
	for _, p := range parts {
		roles[p.role] = bundle.First(p.role)
	}
	header := roles["MessageHeader"]
	roles["Sender"], roles["Receiver"] = bundle.Resolve(header.Child("sender")), bundle.Resolve(header.Get("destination.receiver"))
	for focus := header.Child("focus"); focus != nil; focus = focus.Sibling() {
		if n := bundle.Resolve(focus); n.Type() == "Encounter" {
			roles["Responder"] = n
		} else if n.Type() == "Appointment" || n.Type() == "ServiceRequest" {
			roles[n.Type()] = n
		}
	}
	for _, link := range [][2]string{{"encounter", "Encounter"}, {"basedOn", "CarePlan"}} {
		if n := bundle.Resolve(roles["ServiceRequest"].Child(link[0])); n.Type() == link[1] {
			roles[link[1]] = n
		}
	}
	for _, n := range bundle.OfType("Encounter") {
		if roles["Responder"] == nil && n != roles["Encounter"] {
			roles["Responder"] = n
		}
	}
	return roles
}

// Next writes the step that the order names, in the form and the format of the message that it follows unless
// the order has its own. It also gives the whole paste with the step at its end, or "" if nothing can be added to it.
func (c *Case) Next(o Order) (step, whole string, err error) {
	var names []string
	for _, s := range c.Steps() {
		names = append(names, s.Name)
	}
	switch {
	case names == nil:
		return "", "", errors.New("nothing follows " + c.verdict.Workflow + ", which ends its case")
	case o.UseCase != "" || o.Service != "":
		return "", "", errors.New("a next step has the use case and the service of the message that it follows")
	}
	if err := cmp.Or(oneOf("the step after "+c.verdict.Workflow, cmp.Or(o.Name, " "), names...), o.settle()); err != nil {
		return "", "", err
	}
	m := c.document.Messages[c.index]
	r, form := c.request(&o)
	var comments string
	for _, d := range m.Directives {
		// A given describes one attempt.
		if d.Name != "given" && slices.Contains(validator.OptionNames(), d.Name) {
			comments += strings.TrimSpace("# @"+d.Name+" "+d.Value) + "\n"
		}
	}
	if step = comments + r.as(cmp.Or(o.As, form)); m.HeadersUnknown && o.As == "" && o.To == "" {
		step = comments + r.body + "\n"
	}
	endsWithStep := func(text string, before int) bool {
		d, err := paste.Read(text)
		return err == nil && len(d.Messages) == before+1 && strings.TrimSpace(d.Messages[before].Body.Value) == r.body
	}
	// A line of the user's narrative can end a shell's quoting, and whatever followed would be run.
	if r.endsEarly() || !endsWithStep(step, 0) {
		return "", "", errors.New("this message has a line that would end its body early. Remove its narrative, or ask for a JSON body")
	}
	if whole = strings.TrimRight(c.document.Text, " \t\r\n") + "\n\n###\n\n" + step; !endsWithStep(whole, len(c.document.Messages)) {
		whole = ""
	}
	return step, whole, nil
}

// request makes the step, and says in which form the message before it was pasted.
func (c *Case) request(o *Order) (r *request, form string) {
	m, k := c.document.Messages[c.index], kindOf(o.Name, c.useCase, c.verdict.Edition)
	format := fhir.Sniff(m.Body.Value)
	root := treeOf(m)
	// An update that is older than what it changes is a conflict.
	if last, _ := fhir.ParseTime(root.Get("meta.lastUpdated").Text()); last.After(o.Now) {
		o.Now = last.Add(1e9)
	}
	b := newBuilder(defaultService, c.useCase, o.Now, o.NewID)
	turns := isResponse(k.Name) && !isResponse(c.verdict.Workflow)
	b.carryOver(root, k, turns, c.issuedID(k.subject()))

	r = &request{verb: m.Method, base: c.origin(), target: m.Target.Value}
	for _, h := range m.Headers {
		r.headers = append(r.headers, [2]string{h.Name, h.Value})
	}
	if o.To != "" {
		r.base, r.target = o.To, "/$process-message"
	}
	isCommand := r.base != "" && !slices.ContainsFunc(m.Headers, func(h paste.Header) bool { return h.Placeholder || strings.ContainsAny(h.Value, "$%") })
	if pasted := strings.ToLower(m.Form); isCommand && strings.Contains(pasted, "curl") {
		form = "curl"
	} else if isCommand && strings.Contains(pasted, "powershell") {
		form = "powershell"
	}
	if r.base != "" || o.As != "" && o.As != "http" {
		r.base = cmp.Or(r.base, "https://receiver.example")
		r.set("Host", "")
	}
	for _, name := range []string{"Content-Length", "Content-Encoding", "Transfer-Encoding"} {
		r.set(name, "")
	}
	format = cmp.Or(fhir.Format(o.Body), format)
	if m.HeadersUnknown {
		r.set("Accept", format.MediaType()+"; version=1.1.0")
		r.set(outcome.CorrelationID, o.NewID())
	}
	if m.HeadersUnknown || format != fhir.Sniff(m.Body.Value) {
		r.set("Content-Type", format.MediaType())
	}
	if system, service, found := strings.Cut(b.roles["MessageHeader"].Get("destination.endpoint").Text(), "|"); found && (turns || m.HeadersUnknown) {
		r.set(targetHeader, target(system, service))
	}
	if sender := b.roles["Sender"]; sender != nil && (turns || m.HeadersUnknown) {
		who := newResource("Organization")
		for _, path := range []string{"identifier.system", "identifier.value", "name"} {
			if value := sender.Get(path).Text(); value != "" {
				set(who, path, value)
			}
		}
		r.set(organisationHeader, encoded(who))
	}
	r.set(outcome.RequestID, o.NewID())
	r.set(useContext, b.useContext(b.roles[k.subject()].Child("status").Text()))
	r.body = written(root, format)
	return r, form
}

// origin gives the scheme, the host and the port to which the message was sent, or "".
func (c *Case) origin() string {
	m := c.document.Messages[c.index]
	if m.Host == "" || m.Header("Host") != nil {
		return ""
	}
	text := strings.ToLower(c.document.Text[m.Span.Start:m.Span.End])
	for _, scheme := range []string{"http://", "https://"} {
		if _, rest, found := strings.Cut(text, scheme+m.Host); found {
			return scheme + m.Host + rest[:len(rest)-len(strings.TrimLeft(rest, ":0123456789"))]
		}
	}
	return "https://" + m.Host
}

// issuedID is the id that the receiver gave the record, if its answer was pasted after the message.
func (c *Case) issuedID(resourceType string) string {
	if after := c.document.Messages[c.index+1:]; len(after) > 0 && after[0].Kind == paste.Response {
		return fhir.NewBundle(parse(after[0].Body.Value)).First(resourceType).Child("id").Text()
	}
	return ""
}
