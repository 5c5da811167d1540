package probe

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"barscheck/cmd/barscheck/internal/remote"
	"barscheck/cmd/barscheck/internal/report"
	"barscheck/validator"
	"barscheck/validator/outcome"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
	"barscheck/validator/scenario"
)

// maxSilences is how many requests in a row may get no response before the probe gives the receiver a rest.
const maxSilences = 3

// Prober runs once against one receiver.
type Prober struct {
	Config
	host   string
	client *http.Client
	// usual is a sample request, whose headers no scenario has changed.
	usual *scenario.Draft

	collections []*collection
	// madeUp is a name that no record of anyone else's has.
	madeUp string
	// created holds the ids that the receiver has given to the probe's records.
	created map[string]bool

	offer    offer
	slots    []freeSlot
	nextTurn time.Time
	silences int
}

// New checks the configuration. It sends nothing.
func New(config Config) (*Prober, error) {
	base, err := config.base()
	if err != nil {
		return nil, err
	}
	if err := config.validate(); err != nil {
		return nil, err
	}
	usual, err := scenario.Drafts("from booking.new")
	if err != nil {
		return nil, err
	}
	p := &Prober{Config: config, host: base.Host, usual: usual[0], madeUp: "barscheck-" + outcome.NewID()[:13], created: map[string]bool{}}
	if p.collections, err = collections(); err != nil {
		return nil, err
	}
	p.usual.SetHeader("NHSD-Target-Identifier", scenario.Target(p.Service))
	p.URL = strings.TrimSuffix(strings.TrimRight(base.String(), "/"), "/metadata")
	// A token for the receiver's own gateway does not make it the national API.
	if isAuto := p.Options.Via == "" || p.Options.Via == "auto"; isAuto && !strings.HasSuffix(strings.ToLower(base.Hostname()), remote.NationalHost) {
		p.Options.Via = "direct"
	}
	if p.Options.Via != "direct" && !p.hasToken() {
		return nil, errors.New(`the API would refuse every request. Give it a token: --header "Authorization: Bearer $TOKEN"`)
	}
	p.client, err = config.client()
	return p, err
}

// Run reads /metadata, then takes each scenario in turn. It fails only when the receiver cannot be reached, or will not let it in.
func (p *Prober) Run(ctx context.Context, progress func(done, total int, r *Result)) (*Report, error) {
	exercises := append([]exercise{{name: "Capabilities", recipe: "from metadata"}}, p.plan()...)
	started := time.Now()
	found := &Report{URL: p.URL, Time: started.UTC().Truncate(time.Second), Version: validator.Version}
	for i, t := range exercises {
		began := time.Now()
		result, err := p.try(ctx, t)
		if err != nil {
			return nil, err
		}
		result.took = time.Since(began)
		if i == 0 {
			// A hang is the receiver's fault, and so a result.
			if result.err != nil && !errors.Is(result.err, errTimeout) {
				return nil, fmt.Errorf("cannot reach %s/metadata: %s", p.URL, result.Problems[0])
			}
			if strings.HasPrefix(result.Actual, "401") || strings.HasPrefix(result.Actual, "403") {
				return nil, fmt.Errorf("%s/metadata answers %s. Check the client certificate and the headers that identify you", p.URL, report.Printable(result.Actual))
			}
			p.learn(ctx, result)
		}
		found.Results = append(found.Results, result)
		progress(i+1, len(exercises), result)
	}
	found.took = time.Since(started)
	return found, nil
}

// learn notes what the receiver offers, from its answer to /metadata.
func (p *Prober) learn(ctx context.Context, metadata *Result) {
	if p.offer = readOffer(metadata.body); !p.offer.known {
		metadata.Grade = Failed
		metadata.Problems = append(metadata.Problems, "There is no CapabilityStatement, so every endpoint is tried.")
	}
	if p.AllowWrites {
		p.slots = p.findSlots(ctx)
	}
}

func (p *Prober) try(ctx context.Context, t exercise) (*Result, error) {
	result := &Result{Name: t.name, Grade: Skipped, Reason: t.skip}
	if t.skip != "" {
		return result, nil
	}
	if t.step != nil {
		return result, t.step(ctx, result)
	}
	requests, err := p.requests(t.recipe, nil)
	if err != nil {
		return nil, err
	}
	if o, _ := requests[0].operation(); isRuled(o) && o.Verb != http.MethodGet {
		return result, p.tryWrites(ctx, t.recipe, requests, result)
	}
	var slot *freeSlot
	books := strings.Contains(t.recipe, "from booking.")
	if books && len(p.slots) > 0 {
		slot = &p.slots[0]
	}
	for i := range requests {
		requests[i].body = slot.book(requests[i].body)
	}
	verdicts, err := p.judge(requests)
	if err != nil {
		return nil, err
	}
	if result.Reason = p.reasonToSkip(ctx, requests, books && slot == nil && verdicts[0].OK()); result.Reason != "" {
		return result, nil
	}
	result.Grade = Passed
	for i := 0; i < len(requests) && result.Grade != Failed; i++ {
		if response := p.exchange(ctx, requests[:i+1], verdicts[i], result); slot != nil && mayBeTaken(response) {
			p.slots, slot = p.slots[1:], nil
		}
	}
	return result, nil
}

// mayBeTaken is true when a write may have had its effect, even if it should have been refused.
func mayBeTaken(response outcome.Response) bool {
	return response.Status == 0 || response.Status/100 == 2 || response.Status == http.StatusRequestTimeout
}

// judge gives the verdicts on a conversation.
func (p *Prober) judge(requests []request, givens ...string) ([]*validator.Verdict, error) {
	var conversation validator.Conversation
	options := p.Options
	options.Given = givens
	verdicts := make([]*validator.Verdict, len(requests))
	for i, r := range requests {
		judged, err := conversation.CheckDocument(paste.FromHTTP(r.method, p.host, r.target, r.headers, r.body), options)
		if err != nil {
			return nil, err
		}
		verdicts[i] = judged[0]
	}
	return verdicts, nil
}

const noSlot = "The receiver offers no free slot to book in the coming week."

func (p *Prober) reasonToSkip(ctx context.Context, requests []request, lacksSlot bool) string {
	for _, r := range requests {
		if lacking := p.offer.lacks(r); lacking != "" {
			return "The receiver's CapabilityStatement does not offer " + lacking + "."
		}
	}
	switch {
	case !p.AllowWrites && slices.ContainsFunc(requests, func(r request) bool { return r.method != http.MethodGet }):
		return "It writes, which could change a record even if the receiver should refuse it. Use --allow-writes."
	case lacksSlot:
		return noSlot
	case ctx.Err() != nil:
		return "The probe was interrupted."
	case p.silences >= maxSilences:
		return "The receiver has stopped answering."
	}
	return ""
}

// exchange sends the last of the requests, and adds what came of it to the result. The status is 0 for no response.
func (p *Prober) exchange(ctx context.Context, sofar []request, expected *validator.Verdict, result *Result) outcome.Response {
	result.Step, result.Request, result.Expected, result.Actual = len(sofar), expected.Request, expected.Triple.String(), "no response"
	response, err := p.send(ctx, sofar[len(sofar)-1])
	if result.body, result.err = response.Body, err; err != nil {
		p.silences++
		result.fail(capital(err.Error()) + ".")
	} else {
		p.silences = 0
		p.compare(sofar[len(sofar)-1], expected, response, result)
	}
	p.showFailure(sofar, response, result)
	return response
}

// showFailure gives a result that has failed the means to repeat it.
func (p *Prober) showFailure(sofar []request, response outcome.Response, result *Result) {
	if result.Grade != Failed {
		return
	}
	var commands []string
	for _, r := range sofar {
		commands = append(commands, p.curl(r))
	}
	result.Curl = strings.Join(commands, "\n")
	if response.Status != 0 {
		result.Response = shorten(response.String())
	}
}

func (p *Prober) compare(r request, expected *validator.Verdict, response outcome.Response, result *Result) {
	result.Actual = fmt.Sprint(response.Status)
	actual, err := validator.CheckExchange(expected, paste.FromResponse(response.Status, response.Headers, response.Body), p.Options)
	if err != nil {
		result.fail(err.Error())
		return
	}
	result.Actual = p.redact(shorten(actual.Triple.String()))
	o, _ := r.operation()
	switch comparison := actual.Reading.Comparison; {
	case comparison.Match == rule.Same:
	// The API's answer is an alternative too, but without a token there can be no API in front.
	case comparison.Match == rule.ByAlternative && (p.hasToken() || actual.Source != outcome.API):
		result.Grade, result.Reason = Alternative, comparison.Text
	case expected.Rule != nil && actual.OK() && expected.Rule.ID == "slot-range-wide" && p.Options.Receiver.MaxSlotSearchDays == 0:
		result.Grade, result.Reason = Alternative, comparison.Text
	case isRuled(o) && expected.Status/100 == 4 && isRefusal(actual.Status):
		result.Grade, result.Reason = Alternative, "The standard gives this operation no error codes. barscheck's ruling is "+expected.Triple.String()+"."
	default:
		result.fail(difference(expected, actual))
	}
	for _, f := range actual.Findings {
		switch message := p.redact(f.Message); {
		// A request that should have been refused has no right body.
		case f.Rule.ID == "response-unexpected", result.Grade == Failed && !expected.OK() && strings.HasPrefix(f.Rule.ID, "success-"):
		// The published proxy's own errors do not keep to the standard, and the receiver cannot mend that.
		case f.Severity == rule.Error && (expected.Via != rule.Apigee || expected.Source != outcome.API || expected.OK()):
			result.fail(message)
		default:
			result.Warnings = append(result.Warnings, message)
		}
	}
}

// isRefusal leaves out the statuses that say nothing of a request's content, since it may not have been read.
func isRefusal(status int) bool {
	return status/100 == 4 && !slices.Contains([]int{http.StatusUnauthorized, http.StatusRequestTimeout, http.StatusTooEarly, http.StatusTooManyRequests}, status)
}
