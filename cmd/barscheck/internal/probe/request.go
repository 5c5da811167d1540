package probe

import (
	"cmp"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"barscheck/validator/bars"
	"barscheck/validator/fhir"
	"barscheck/validator/outcome"
	"barscheck/validator/paste"
	"barscheck/validator/scenario"
)

// request is a message of an exercise, ready to send.
type request struct {
	method, target string
	headers        [][2]string
	body           string
}

// operation is the zero value for an unknown path or a wrong verb.
func (r request) operation() (o bars.Operation, id string) {
	path, _, _ := strings.Cut(r.target, "?")
	o, id, _ = bars.OperationFor(r.method, path)
	return o, id
}

// isRuled is true for an operation that has no failure table in the standard, so that its refusals are barscheck's rulings.
func isRuled(o bars.Operation) bool { return slices.Contains(o.Stages, "lookup") }

// sampleProduct is the product id in the catalogue's samples.
const sampleProduct = "P.ZZZ-901"

var uuid = regexp.MustCompile(`[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}`)

// requests expands a recipe for this receiver: its service, tomorrow's date, and IDs that it has never seen,
// apart from those given. IDs that are equal within the recipe stay equal.
func (p *Prober) requests(recipe string, given map[string]string) ([]request, error) {
	text, err := scenario.Expand(recipe)
	if err != nil {
		return nil, err
	}
	fresh, now := map[string]string{}, time.Now().UTC()
	maps.Copy(fresh, given)
	text = uuid.ReplaceAllStringFunc(text, func(id string) string {
		fresh[id] = cmp.Or(fresh[id], outcome.NewID())
		return fresh[id]
	})
	// The samples are written on 2 March 2026, for slots on the next day. Their messages move to yesterday,
	// so that no time in them is still to come.
	day := func(offset int) string { return now.AddDate(0, 0, offset).Format(time.DateOnly) }
	text = strings.NewReplacer(
		"2026-03-02", day(-1), "2026-03-03", day(1), "2026-03-04", day(2), "2027-03-03", day(366),
		scenario.Target(scenario.ServiceID), scenario.Target(p.Service),
	).Replace(text)
	document, err := paste.Read(text)
	if err != nil {
		return nil, err
	}
	var requests []request
	for _, m := range document.Messages {
		requests = append(requests, p.addressed(request{m.Method, escape(m.Target.Value), p.headersOf(m), m.Body.Value}))
	}
	return requests, nil
}

// addressed names the receiver's service, and keeps a request off the records of others.
func (p *Prober) addressed(r request) request {
	o, id := r.operation()
	names := strings.NewReplacer(scenario.ServiceID, p.Service)
	if o.Holder == bars.Catalogue {
		// A second entry for a real service would make its target ambiguous.
		names = strings.NewReplacer(scenario.ServiceID, p.madeUp, sampleProduct, p.madeUp)
	}
	r.target, r.body = names.Replace(r.target), names.Replace(r.body)
	if r.method != "GET" && id != "" && !fhir.IsUUID(id) && !p.created[id] {
		// A receiver that takes an id such as 1042 may well have a record with it.
		r.target = strings.Replace(r.target, "/"+id, "/"+p.madeUp, 1)
	}
	return r
}

// escape keeps a pipe out of the request line, which some servers refuse whole.
func escape(target string) string { return strings.ReplaceAll(target, "|", url.QueryEscape("|")) }

// headersOf lays the extra headers over a sample's, except where the scenario has changed one on purpose.
func (p *Prober) headersOf(m *paste.Message) [][2]string {
	var headers [][2]string
	for _, h := range m.Headers {
		if h.Name != "Host" {
			headers = append(headers, [2]string{h.Name, h.Value})
		}
	}
	for _, extra := range p.headers {
		switch i := slices.IndexFunc(headers, func(h [2]string) bool { return strings.EqualFold(h[0], extra[0]) }); {
		case i < 0:
			headers = append(headers, extra)
		case headers[i][1] == p.usual.Header(extra[0]):
			headers[i] = extra
		}
	}
	return headers
}
