package bars

import "barscheck/validator/rule"

var (
	notFound  = answer(404, "REC_NOT_FOUND", "not-found")
	forbidden = answer(403, "REC_FORBIDDEN", "forbidden")
	conflict  = answer(409, "REC_CONFLICT", "conflict")
)

// recordChecks are about the data that is already held, for the operations that have no failure table.
var recordChecks = []check{
	{Rule: rule.Rule{
		ID: "record-not-found", Title: "There is no record with that id", Given: "not-found", Ours: true,
		Answer: notFound, Variants: inCatalogue(notFound), Source: sourceOpenAPI,
		Explanation: "The id is the one that the record was given when it was created. Only the catalogue lets a PUT create a record.",
	}, Applies: func(t *transaction) bool { return t.id != "" && !createsByPut(t) }},
	{Rule: rule.Rule{
		ID: "record-created", Title: "The catalogue has no record with that id, so the PUT creates one", Given: "not-found", Severity: rule.Info, Ours: true, Source: sourceOpenAPI,
		Also:        []rule.Alternative{also(created, "The catalogue had no record with that id.")},
		Explanation: "The answer is then 201, not 200. If you meant to replace a record, check the id.",
	}, Applies: createsByPut},
	{Rule: rule.Rule{
		ID: "record-not-owner", Title: "The record belongs to another organisation", Given: "not-owner", Ours: true,
		Answer: forbidden, Variants: inCatalogue(forbidden), Source: sourcePointers + "; " + sourceCatalogue,
		Explanation: "Only a pointer's custodian may read it by its id, or change it. Only the organisation that manages an Endpoint or a template may change that.",
	}, Applies: func(t *transaction) bool {
		return t.id != "" && (t.holder() == RecordLocator || t.operation.ResourceType() == "Endpoint" && t.Method != "GET")
	}},
	{Rule: rule.Rule{
		ID: "record-slot", Title: "The Appointment's slot has been taken", Given: "slot-busy", Ours: true,
		Answer: conflict, Source: "BaRS Core, Appointment pattern",
		Explanation: "No booking was made or moved. Search again and offer another slot.",
	}, Applies: func(t *transaction) bool {
		return t.resource().Type() == "Appointment" && t.Method == "PATCH" && t.content.slots() != nil || t.Method == "POST" && t.isAt(AppointmentPath)
	}, Find: findSlotHeld},
	{Rule: rule.Rule{
		ID: "record-slot-moved", Title: "A write moves or restores an Appointment to a slot that another holds", Ours: true, Local: true,
		Answer: conflict, Source: "BaRS Core, Appointment pattern",
		Explanation: "The Appointment keeps its old slot. barscheck can see this only when it has met both Appointments in the conversation.",
	}, Applies: func(t *transaction) bool {
		return t.resource().Type() == "Appointment" && (t.Method == "PUT" || t.Method == "PATCH" && t.content.slots() == nil)
	}, Find: findSlotHeld},
	{Rule: rule.Rule{
		ID: "record-changed", Title: "The record has changed since the sender last saw it", Given: "updated-locally", Ours: true,
		Answer: conflict, Variants: inCatalogue(conflict), Source: sourceOpenAPI,
		Explanation: "Taking the write would lose someone's work. Read the record again, and base a new write on that.",
	}, Applies: func(t *transaction) bool { return t.Method == "PUT" || t.Method == "PATCH" }},
}

func createsByPut(t *transaction) bool {
	return t.Method == "PUT" && t.has("record") && t.holder() == Catalogue
}

// findSlotHeld lets an unknown id be: in pasted text it may be the one that the receiver gave the slot's holder.
func findSlotHeld(t *transaction, r *rule.Report) {
	r.Unseen()
	record, isKnown := t.memory.Records.Get(t.pathKey())
	if status := t.resource().Child("status"); status != nil {
		record.Status = status.Text()
	}
	if t.isRetry() || isCancelled(record.Status) {
		return
	}
	for _, slot := range t.content.slots() {
		if holder, _ := t.memory.Records.Get(t.holderOf(slot)); t.id != "" && !isKnown && holder.IsBaRS() {
			return
		}
	}
	t.findSlotsHeld(r, t.pathKey())
}
