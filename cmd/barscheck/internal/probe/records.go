package probe

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"barscheck/validator/fhir"
	"barscheck/validator/outcome"
	"barscheck/validator/scenario"
)

// A record is one that the receiver says it has created for the probe.
type record struct {
	*collection
	id string
	// body is what created it.
	body string
	// isOwn is set once it has been read back. Until then the id could be that of someone else's record.
	isOwn bool
}

// A visit is the writes of one exercise, or of one record's life. It ends by removing what it has created.
type visit struct {
	*Prober
	// ids puts the receiver's ids in the place of the samples'.
	ids map[string]string
	// booked puts offered slots in the place of the samples'.
	booked  map[string]*freeSlot
	records []*record
	sent    []request
	// tookSlots is set once the receiver may have booked the slots.
	tookSlots bool
}

func (p *Prober) newVisit() *visit {
	return &visit{Prober: p, ids: map[string]string{}, booked: map[string]*freeSlot{}}
}

// prepare expands a recipe with the visit's records and slots. It gives nil when there are too few slots.
func (v *visit) prepare(recipe string) ([]request, error) {
	text, err := scenario.Expand(recipe)
	if err != nil {
		return nil, err
	}
	// A slot keeps its id from one recipe to the next, so that it stands for the same offered slot.
	for _, reference := range slotReference.FindAllString(text, -1) {
		v.ids[fhir.Tail(reference)] = fhir.Tail(reference)
	}
	requests, err := v.requests(recipe, v.ids)
	for i, r := range requests {
		reference := gjson.Get(r.body, "slot.0.reference").Str
		if reference == "" {
			continue
		}
		if v.booked[reference] == nil {
			if len(v.booked) >= len(v.slots) {
				return nil, nil
			}
			v.booked[reference] = &v.slots[len(v.booked)]
		}
		requests[i].body = v.booked[reference].bookResource(r.body)
	}
	return requests, err
}

// note keeps track of what a response says has been created. It gives the record, or nil.
func (v *visit) note(r request, response outcome.Response, result *Result) *record {
	if r.method == http.MethodGet || !mayBeTaken(response) {
		return nil
	}
	v.tookSlots = v.tookSlots || slotReference.MatchString(r.body)
	o, _ := r.operation()
	i := slices.IndexFunc(v.collections, func(c *collection) bool { return o.Verb == http.MethodPost && c.operations["create"].Path == o.Path })
	if i < 0 {
		return nil
	}
	id := idGiven(response, o.ResourceType())
	if id == "" {
		result.Warnings = append(result.Warnings, o.Name()+" gave no id, so the probe cannot remove a record that it may have created.")
		return nil
	}
	if known := slices.IndexFunc(v.records, func(other *record) bool { return other.id == id }); known >= 0 {
		return v.records[known]
	}
	created := &record{collection: v.collections[i], id: id, body: r.body}
	v.records, v.created[id] = append(v.records, created), true
	return created
}

// idGiven finds a new record's id in Location, or else in the body.
func idGiven(response outcome.Response, resourceType string) string {
	if response.Status/100 != 2 {
		return ""
	}
	var ids []string
	for _, h := range response.Headers {
		if _, rest, found := strings.Cut("/"+h[1], "/"+resourceType+"/"); found && h[0] == "Location" {
			id, _, _ := strings.Cut(rest, "/")
			ids = append(ids, id)
		}
	}
	for _, resource := range resourcesIn(response.Body, resourceType) {
		ids = append(ids, fhir.ResourceID(resource))
	}
	for _, id := range ids {
		if fhir.IsID(id) && strings.Trim(id, ".") != "" {
			return id
		}
	}
	return ""
}

// ask sends one of a record's operations without grading the answer.
func (v *visit) ask(ctx context.Context, r *record, interaction, steps string) (request, outcome.Response) {
	o, exists := r.operations[interaction]
	if !exists || !v.offer.has(o) || v.silences >= maxSilences {
		return request{}, outcome.Response{}
	}
	v.ids[r.sampleID] = r.id
	requests, err := v.prepare("from " + o.Sample + "\n" + steps)
	if err != nil || requests == nil {
		return request{}, outcome.Response{}
	}
	response, err := v.send(ctx, requests[0])
	if v.silences++; err == nil {
		v.silences = 0
	}
	return requests[0], response
}

// A sighting is what came of looking for a record.
type sighting struct {
	request  request
	response outcome.Response
	resource *fhir.Node
	// isAbsent is false when the answer settles nothing, as with an error or the first page of several.
	isAbsent bool
}

// look reads a record, or searches for one that cannot be read by its id.
func (v *visit) look(ctx context.Context, r *record) sighting {
	request, response := v.ask(ctx, r, "read", "")
	if request.method == "" {
		request, response = v.ask(ctx, r, "search-type", "")
	}
	return r.sightingIn(request, response)
}

func (r *record) sightingIn(request request, response outcome.Response) sighting {
	s := sighting{request: request, response: response, isAbsent: response.Status == http.StatusNotFound || response.Status == http.StatusGone}
	if response.Status/100 != 2 {
		return s
	}
	for _, resource := range resourcesIn(response.Body, r.resourceType()) {
		if strings.EqualFold(fhir.ResourceID(resource), r.id) {
			s.resource = resource
			return s
		}
	}
	s.isAbsent = !gjson.Get(response.Body, `link.#(relation=="next")`).Exists()
	return s
}

// claim reports whether the id that the receiver gave leads to what the probe wrote. It takes the receiver's
// word only when that offers no way to look.
func (v *visit) claim(ctx context.Context, r *record) (isOwn, isAbsent bool) {
	if r.isOwn {
		return true, false
	}
	s := v.look(ctx, r)
	r.isOwn = s.request.method == "" || s.resource != nil && isSameRecord(r.body, s.resource)
	return r.isOwn, s.isAbsent
}

// setUp creates the records that a recipe names, apart from one that it creates itself. It gives the reason
// when it cannot.
func (v *visit) setUp(ctx context.Context, recipe string, first request, result *Result) (string, error) {
	text, err := scenario.Expand(recipe)
	if err != nil {
		return "", err
	}
	o, _ := first.operation()
	for _, c := range v.collections {
		create := c.operations["create"]
		if create.Holder != o.Holder || !strings.Contains(text, c.sampleID) || v.ids[c.sampleID] != "" {
			continue
		}
		if o.ResourceType() != create.ResourceType() && !v.offer.has(create) {
			continue // It is only referred to, and the receiver may not look it up.
		}
		if !v.offer.has(create) {
			return "The probe changes only its own records, and the receiver's CapabilityStatement does not offer " + create.Name() + ".", nil
		}
		requests, err := v.prepare("from " + create.Sample)
		if err != nil || requests == nil {
			return noSlot, err
		}
		if reason, err := v.setUp(ctx, "from "+create.Sample, requests[0], result); reason != "" || err != nil {
			return reason, err
		}
		request, response := v.ask(ctx, &record{collection: c}, "create", "")
		v.sent = append(v.sent, request)
		created := v.note(request, response, result)
		if created == nil {
			return "It needs a record of the probe's own, and " + create.Name() + " gave none.", nil
		}
		if isOwn, _ := v.claim(ctx, created); !isOwn {
			return "It needs a record of the probe's own, and the one from " + create.Name() + " could not be read back.", nil
		}
		v.ids[c.sampleID] = created.id
	}
	return "", nil
}

// cancelled is the status that ends a record which the receiver does not let a sender delete.
var cancelled = map[string]string{"Appointment": "cancelled", "ServiceRequest": "revoked"}

// tidy removes the visit's records, the newest first, even after an interruption. It warns of each that stays.
func (v *visit) tidy(ctx context.Context, result *Result) {
	ctx = context.WithoutCancel(ctx)
	for _, r := range slices.Backward(v.records) {
		name := r.resourceType() + "/" + r.id
		isOwn, isAbsent := v.claim(ctx, r)
		if !isOwn {
			if !isAbsent {
				result.Warnings = append(result.Warnings, "The probe left "+name+" alone, since it could not be read back as the record that was written.")
			}
			continue
		}
		_, response := v.ask(ctx, r, "delete", "")
		if response.Status/100 == 2 || response.Status == http.StatusNotFound || response.Status == http.StatusGone {
			continue
		}
		warning := "The probe could not delete " + name + ", which it created."
		if status := cancelled[r.resourceType()]; status != "" {
			if _, response = v.ask(ctx, r, "update", fmt.Sprintf("set %s.status %q", r.resourceType(), status)); response.Status/100 == 2 {
				warning += " It is now " + status + "."
			}
		}
		result.Warnings = append(result.Warnings, warning)
	}
	if v.records = nil; v.tookSlots {
		// A receiver need not offer a slot again after its booking has gone.
		v.Prober.slots, v.tookSlots = v.slots[len(v.booked):], false
	}
}

// tryWrites runs a scenario of writes, on records that it creates for the purpose.
func (p *Prober) tryWrites(ctx context.Context, recipe string, drafts []request, result *Result) (err error) {
	if result.Reason = p.reasonToSkip(ctx, drafts, false); result.Reason != "" {
		return nil
	}
	v := p.newVisit()
	defer v.tidy(ctx, result)
	if result.Reason, err = v.setUp(ctx, recipe, drafts[0], result); result.Reason != "" || err != nil {
		return err
	}
	requests, err := v.prepare(recipe)
	if err != nil || requests == nil {
		result.Reason = noSlot
		return err
	}
	verdicts, err := p.judge(requests)
	if err != nil {
		return err
	}
	result.Grade = Passed
	for i := 0; i < len(requests) && result.Grade != Failed; i++ {
		v.sent = append(v.sent, requests[i])
		response := p.exchange(ctx, v.sent, verdicts[i], result)
		v.note(requests[i], response, result)
		// Core lets a receiver limit what a PUT changes. The life of a record tests what it must take.
		if i < len(requests)-1 && requests[i].method == http.MethodPut && isRefusal(response.Status) {
			*result = Result{Name: result.Name, Grade: Skipped, Reason: "The receiver refused the PUT that leads up to it."}
			break
		}
	}
	return nil
}
