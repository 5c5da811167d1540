// Package compose writes complete BaRS requests, from the tables that the checks read and one of made-up values.
package compose

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"barscheck/validator/bars"
	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/outcome"
	"barscheck/validator/payload"
	"barscheck/validator/rule"
)

// Order says what to write. Only the name is needed.
type Order struct {
	// Name is a workflow, an operation such as "GET /Slot", or the short name of an operation.
	Name, UseCase, Service string
	// As is "http", "curl" or "powershell", and Body is "json" or "xml".
	As, Body string
	// To is the receiver's base URL.
	To    string
	Now   time.Time
	NewID func() string
}

// Choice is something that can be written.
type Choice struct {
	// Operation is the verb and the path. It is empty for a workflow.
	Name, Operation, Title string
	// like names the workflows whose use cases it has.
	like string
}

// UseCases starts with the default. It is empty when the request shows none.
func (c *Choice) UseCases() []string { return useCasesOf(strings.Fields(c.like)...) }

// UseCaseTitle gives the display of a use case: "111 to ED".
func UseCaseTitle(code string) string { return lookUp("displays", code) }

func useCasesOf(workflows ...string) (codes []string) {
	for _, code := range payload.UseCases() {
		for _, name := range workflows {
			if kindOf(name, code, rule.Edition2023) != nil {
				codes = append(codes, code)
			}
		}
	}
	return codes
}

func workflows() (all []*Choice) {
	for _, line := range strings.Split(wordsOf("workflows"), "\n")[1:] {
		name, _, _ := strings.Cut(line, " ")
		all = append(all, &Choice{name, "", phrase.Capital((&bars.Workflow{Name: name}).Title()), name})
	}
	return all
}

// Choices lists every workflow, and then every operation.
func Choices() []*Choice {
	all := workflows()
	for _, o := range bars.Operations() {
		c := &Choice{cmp.Or(o.Sample, o.Name()), o.Name(), o.Title, ""}
		switch {
		case o.Path == bars.MessagePath:
			c.Name, c.like = c.Operation, o.Sample
		case !slices.Contains(o.Headers, useContext):
		case o.ResourceType() == "ServiceRequest":
			c.like = "referral.new validation.new"
		default:
			c.like = "booking.new"
		}
		all = append(all, c)
	}
	return all
}

func choose(name string) (*Choice, error) {
	var names []string
	for _, c := range Choices() {
		if strings.EqualFold(name, c.Name) || name != "" && strings.EqualFold(name, c.Operation) {
			return c, nil
		}
		names = append(names, c.Name)
	}
	return nil, errors.New(phrase.Quote(name) + " is neither a workflow nor an operation." + phrase.Suggestion(phrase.Nearest(name, names)) + " The choices are " + phrase.List(names, "and"))
}

func oneOf(option, value string, allowed ...string) error {
	if value == "" || slices.Contains(allowed, value) {
		return nil
	}
	return errors.New(option + " is " + phrase.Quote(value) + ", but must be " + phrase.List(allowed, "or"))
}

// settle refuses what is unusable, and fills in the clock and the source of IDs.
func (o *Order) settle() error {
	if o.Now.IsZero() {
		o.Now = time.Now()
	}
	if o.NewID == nil {
		o.NewID = outcome.NewID
	}
	o.UseCase, o.As, o.Body = strings.ToLower(o.UseCase), strings.ToLower(o.As), strings.ToLower(o.Body)
	scheme, rest, _ := strings.Cut(o.To, "://")
	switch {
	case o.Service != "" && (!fhir.IsID(o.Service) || !strings.ContainsAny(o.Service, "0123456789")):
		return errors.New("the service is " + phrase.Quote(o.Service) + ", but must be an id such as " + defaultService + ": up to 64 letters, digits, hyphens and dots, with at least one digit")
	case o.To != "" && (scheme != "http" && scheme != "https" || rest == "" || rest[0] == '/' || strings.ContainsFunc(rest, func(r rune) bool { return r <= ' ' || r > '~' || strings.ContainsRune(`?#@"'{}`, r) })):
		return errors.New("the address is " + phrase.Quote(o.To) + ", but must be a base URL such as http://localhost:8080, with no query or password")
	}
	return cmp.Or(oneOf("the form", o.As, "http", "curl", "powershell"), oneOf("the body", o.Body, "json", "xml"))
}

const defaultService = "2000055555"

// New writes a request that starts from nothing.
func New(o Order) (string, error) {
	c, err := choose(strings.TrimSpace(o.Name))
	if err = cmp.Or(err, o.settle()); err != nil {
		return "", err
	}
	useCases := c.UseCases()
	if useCases == nil {
		useCases = payload.UseCases()
	}
	if err := oneOf("the use case of "+c.Name, o.UseCase, useCases...); err != nil {
		return "", err
	}
	b := newBuilder(cmp.Or(o.Service, defaultService), cmp.Or(o.UseCase, useCases[0]), o.Now, o.NewID)
	verb, path, _ := strings.Cut(cmp.Or(c.Operation, "POST "+bars.MessagePath), " ")
	operation, _, _ := bars.OperationFor(verb, path)
	format := cmp.Or(fhir.Format(o.Body), fhir.JSON)
	r := &request{verb: operation.Verb, base: cmp.Or(o.To, "https://receiver.example"), target: operation.Path}
	r.set("Accept", format.MediaType()+"; version=1.1.0")
	r.set(outcome.RequestID, o.NewID())
	r.set(outcome.CorrelationID, o.NewID())
	for _, name := range operation.Headers {
		r.set(name, b.header(name))
	}
	var body *fhir.Node
	if operation.Path == bars.MessagePath {
		k := kindOf(c.like, b.facts["useCase"], rule.Edition2023)
		b.bundle = newResource("Bundle")
		b.message(k, "new")
		body = b.bundle
		r.set(useContext, b.useContext(b.roles[k.subject()].Child("status").Text()))
	} else {
		body = b.operate(r, &operation)
	}
	if body != nil {
		r.set("Content-Type", format.MediaType())
		r.body = written(body, format)
	}
	return r.as(o.As), nil
}

// operate finishes a request that is not a message, and gives its body if it has one.
func (b *builder) operate(r *request, o *bars.Operation) *fhir.Node {
	id, event, category, reason := "", "booking-request", "", "update"
	if strings.Contains(o.Path, "{id}") {
		id = b.newID()
		r.target = strings.Replace(o.Path, "{id}", id, 1)
	}
	if o.ResourceType() == "ServiceRequest" {
		event, category = "servicerequest-request", "referral"
		if kindOf("referral.new", b.facts["useCase"], rule.Edition2023) == nil {
			category = "validation"
		}
	}
	switch o.Verb {
	case "POST":
		reason = "new"
	case "DELETE":
		reason = "delete"
	}
	if b.purpose(event, category, reason); slices.Contains(o.Headers, useContext) {
		r.set(useContext, b.useContext("booked"))
	}
	if query := lookUp("queries", o.Path); o.Verb == "GET" && query != "" {
		r.target += "?" + b.expand(query)
	}
	if o.Verb == "GET" || o.Verb == "DELETE" {
		return nil
	}
	return b.alone(o.ResourceType(), id)
}
