package probe

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"barscheck/validator/bars"
	"barscheck/validator/fhir"
	"barscheck/validator/outcome"
)

// changes are steps that make a sample differ from the record it is sent to, so that a write which is ignored
// shows. Core lets a PUT of an Appointment change its status or reason, and a PATCH its slot.
var changes = map[string]string{
	"appointment.replace":    `set Appointment.reasonCode [{"text": "Earache"}]`,
	"appointment.change":     "remove Appointment.description\n" + `set Appointment.slot [{"reference": "Slot/9a4e2c61-0f7b-4d35-b8a2-3c6d1e5f7a90"}]`,
	"servicerequest.replace": `set ServiceRequest.priority "urgent"`,
	"pointer.replace":        `set DocumentReference.content.attachment.url "https://receiver.example/moved"`,
	"service.replace":        `set HealthcareService.name "Example Walk-in Centre"`,
	"endpoint.replace":       `set Endpoint.address "https://receiver.example/moved"`,
	"template.replace":       `set Endpoint.address "https://supplier.example/moved"`,
}

// A life takes one record through every operation of its collection, with the id that the receiver gave it.
type life struct {
	*visit
	collection *collection
	record     *record
	// written is what has been written, and kept is the part of it that has been read back.
	written, kept []element
	isDeleted     bool
}

// lifeOf has an exercise for each operation.
func (p *Prober) lifeOf(c *collection) []exercise {
	l := &life{visit: p.newVisit(), collection: c}
	steps := []struct {
		interaction, suffix string
		check               func(context.Context, request, outcome.Response, *Result)
	}{
		{"create", "", l.checkCreated},
		{"read", "", l.checkFound},
		{"search-type", ", which finds the new record", l.checkFound},
		{"update", "", l.checkChanged},
		{"patch", "", l.checkChanged},
		{"delete", "", l.checkDeleted},
		{"read", " that has been deleted", nil},
	}
	var exercises []exercise
	for _, s := range steps {
		if o, exists := c.operations[s.interaction]; exists {
			exercises = append(exercises, exercise{name: o.Title + s.suffix, step: func(ctx context.Context, result *Result) error {
				return l.take(ctx, o, s.check, result)
			}})
		}
	}
	last := exercises[len(exercises)-1].step
	exercises[len(exercises)-1].step = func(ctx context.Context, result *Result) error {
		defer l.tidy(ctx, result)
		return last(ctx, result)
	}
	return exercises
}

// take sends one operation, and checks the effect of a success. With no check, the record must have gone.
func (l *life) take(ctx context.Context, o bars.Operation, check func(context.Context, request, outcome.Response, *Result), result *Result) error {
	recipe := "from " + o.Sample + "\n" + changes[o.Sample]
	drafts, err := l.requests(recipe, nil)
	if err != nil {
		return err
	}
	create := l.collection.operations["create"]
	var givens []string
	switch result.Reason = l.reasonToSkip(ctx, drafts, false); {
	case result.Reason != "":
	case o.Verb == "POST":
		result.Reason, err = l.setUp(ctx, recipe, drafts[0], result)
	case l.record == nil:
		result.Reason = "It needs a record of the probe's own, and " + create.Name() + " was skipped or failed."
	case check == nil && !l.isDeleted:
		result.Reason = "The record was not deleted."
	case check == nil:
		givens = []string{"not-found"}
	}
	if result.Reason != "" || err != nil {
		return err
	}
	requests, err := l.prepare(recipe)
	if err != nil || requests == nil {
		result.Reason = noSlot
		return err
	}
	verdicts, err := l.judge(requests, givens...)
	if err != nil {
		return err
	}
	result.Grade = Passed
	sofar := append(slices.Clone(l.sent), requests[0])
	response := l.exchange(ctx, sofar, verdicts[0], result)
	if o.Verb != "GET" {
		l.sent = sofar
	}
	if created := l.note(requests[0], response, result); created != nil {
		l.record = created
	}
	if check != nil && response.Status/100 == 2 {
		check(ctx, requests[0], response, result)
	}
	if result.Curl == "" {
		l.showFailure(sofar, response, result)
	}
	return nil
}

// failAt shows the look that found a write out, after the writes.
func (l *life) failAt(s sighting, problem string, result *Result) {
	result.fail(problem)
	// The look was not graded, and a fault in its body may be the real cause.
	if verdicts, err := l.judge([]request{s.request}); err == nil && s.response.Status/100 == 2 {
		look := &Result{}
		l.compare(s.request, verdicts[0], s.response, look)
		for _, fault := range look.Problems {
			if !slices.Contains(result.Problems, fault) {
				result.fail(fault)
			}
		}
	}
	l.showFailure(append(slices.Clone(l.sent), s.request), s.response, result)
}

func (l *life) checkCreated(ctx context.Context, r request, _ outcome.Response, result *Result) {
	created := l.record
	l.record = nil
	if created == nil {
		// The checks of the response have named a missing id already.
		if result.Grade != Failed {
			result.fail("The new record's id is not one that FHIR allows, so a sender cannot read or change it.")
		}
		return
	}
	if !fhir.IsUUID(created.id) && created.operations["create"].Holder != bars.RecordLocator {
		result.fail(fmt.Sprintf("The new record's id is %q. It must be a UUID.", created.id))
		return
	}
	switch s := l.look(ctx, created); {
	case s.request.method == "":
		result.Warnings = append(result.Warnings, "The receiver offers no way to read a "+created.resourceType()+", so writes to it were not read back.")
	case s.isAbsent:
		l.failAt(s, "The write was accepted but not stored: the record cannot be found by the id that the receiver gave.", result)
		return
	case s.resource == nil:
		l.failAt(s, "The new record could not be read back.", result)
		return
	case !isSameRecord(r.body, s.resource):
		l.failAt(s, "The id that the receiver gave leads to a record with another patient, slot or identifier.", result)
		return
	default:
		l.compareStored(s, elementsOf(r.body), result)
	}
	created.isOwn, l.record, l.ids[created.sampleID] = true, created, created.id
}

func (l *life) checkFound(_ context.Context, r request, response outcome.Response, result *Result) {
	switch s := l.record.sightingIn(r, response); {
	case s.isAbsent:
		result.fail("The response does not hold the record that has just been created.")
	case s.resource == nil:
		result.Warnings = append(result.Warnings, "The new "+l.record.resourceType()+" is not on the first page of the search, and the probe reads no further.")
	}
}

func (l *life) checkChanged(ctx context.Context, r request, _ outcome.Response, result *Result) {
	switch s := l.look(ctx, l.record); {
	case s.request.method == "":
	case s.resource == nil:
		l.failAt(s, "The record could not be read back after the "+r.method+".", result)
	default:
		l.compareStored(s, elementsOf(r.body), result)
	}
}

// compareStored fails a value that is wrong, a change that is not made, and an element that was there and has gone.
// An element that the receiver never kept is a warning, since it need not store all that it is sent.
func (l *life) compareStored(s sighting, sent []element, result *Result) {
	write, name := l.sent[len(l.sent)-1].method, l.collection.resourceType()
	isFirst := l.written == nil
	expected := slices.Clone(sent)
	for _, e := range l.kept {
		if write == "PATCH" && !slices.ContainsFunc(sent, func(other element) bool { return other.path == e.path }) {
			expected = append(expected, e)
		}
	}
	var kept []element
	var dropped []string
	for _, e := range expected {
		switch isThere, isSame := e.in(s.resource); {
		case isSame:
			kept = append(kept, e)
		case !isFirst && !slices.Contains(l.written, e):
			l.failAt(s, fmt.Sprintf("The %s was accepted but ignored: %s.%s does not read back as %q.", write, name, e.path, e.value), result)
		case slices.Contains(l.kept, e):
			l.failAt(s, fmt.Sprintf("The %s lost %s.%s, which it should have left as %q.", write, name, e.path, e.value), result)
		case isFirst && (isThere || e.path == "status"):
			l.failAt(s, fmt.Sprintf("%s.%s was written as %q, but does not read back so.", name, e.path, e.value), result)
		case isFirst:
			dropped = append(dropped, e.path)
		}
	}
	if dropped != nil {
		result.Warnings = append(result.Warnings, "The "+name+" reads back without "+strings.Join(slices.Compact(dropped), ", ")+".")
	}
	l.written, l.kept = append(l.written, sent...), kept
}

func (l *life) checkDeleted(ctx context.Context, _ request, _ outcome.Response, result *Result) {
	if s := l.look(ctx, l.record); s.resource != nil {
		l.failAt(s, "The DELETE was accepted, but the record is still there.", result)
		result.Warnings = append(result.Warnings, "The probe could not delete "+l.record.resourceType()+"/"+l.record.id+", which it created.")
	} else {
		l.isDeleted = true
	}
	l.records = slices.DeleteFunc(l.records, func(r *record) bool { return r == l.record })
}
