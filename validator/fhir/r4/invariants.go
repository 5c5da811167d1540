package r4

import (
	"slices"
	"strconv"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

var brokenInvariant = rule.Rule{
	ID: "payload-invariant", Title: "Elements break one of FHIR R4's rules on how they go together",
	Explanation: "Some elements need or exclude one another: a period cannot end before it starts, and a telephone " +
		"number needs its system. The finding gives the key of the invariant, to look up in the definition of the type.",
	Source: "FHIR R4, the constraints of the resource or datatype", Answer: Refusal("invariant"), Strict: true,
}

// constraint is one of R4's invariants. If any element of when is there, or when is empty, then one of
// needs must be there, none of forbids may be, and test must find no node at fault.
type constraint struct {
	on, key, when, needs, forbids string

	test  func(*fhir.Node) *fhir.Node
	fault string
}

// quantities stands for Quantity and the types that are made from it.
const quantities = "Quantity"

var quantityTypes = []string{"SimpleQuantity", "Age", "Count", "Distance", "Duration"}

// constraints are the invariants of the datatypes, and of the resources that BaRS messages carry.
var constraints = [...]constraint{
	{on: "Extension", key: "ext-1", needs: "extension value[x]"},
	{on: "Extension", key: "ext-1", when: "extension", forbids: "value[x]"},
	{on: "Attachment", key: "att-1", when: "data", needs: "contentType"},
	{on: "ContactPoint", key: "cpt-2", when: "value", needs: "system"},
	{on: quantities, key: "qty-3", when: "code", needs: "system"},
	{on: "SimpleQuantity", key: "sqty-1", forbids: "comparator"},
	{on: "Age", key: "age-1", when: "value", needs: "code"},
	{on: "Count", key: "cnt-3", when: "value", needs: "code"},
	{on: "Distance", key: "dis-1", when: "value", needs: "code"},
	{on: "Duration", key: "drt-1", when: "code", needs: "value"},
	{on: "Period", key: "per-1", when: "end", test: inOrder("start", "end"), fault: "is before the start"},
	{on: "Range", key: "rng-2", when: "high", test: highBelowLow, fault: "is below the low value"},
	{on: "Ratio", key: "rat-1", when: "numerator", needs: "denominator"},
	{on: "Ratio", key: "rat-1", when: "denominator", needs: "numerator"},
	{on: "Timing.repeat", key: "tim-1", when: "duration", needs: "durationUnit"},
	{on: "Timing.repeat", key: "tim-2", when: "period", needs: "periodUnit"},
	{on: "Timing.repeat", key: "tim-4", when: "duration", test: negative("duration"), fault: "cannot be negative"},
	{on: "Timing.repeat", key: "tim-5", when: "period", test: negative("period"), fault: "cannot be negative"},
	{on: "Timing.repeat", key: "tim-6", when: "periodMax", needs: "period"},
	{on: "Timing.repeat", key: "tim-7", when: "durationMax", needs: "duration"},
	{on: "Timing.repeat", key: "tim-8", when: "countMax", needs: "count"},
	{on: "Timing.repeat", key: "tim-9", when: "offset", needs: "when"},
	{on: "Timing.repeat", key: "tim-10", when: "timeOfDay", forbids: "when"},

	{on: "AllergyIntolerance", key: "ait-1", test: allergyWithoutStatus, fault: "needs a clinicalStatus, unless it was entered in error"},
	{on: "AllergyIntolerance", key: "ait-2", when: "clinicalStatus", test: statusOfAnError, fault: "cannot be given for one entered in error"},
	{on: "Appointment.participant", key: "app-1", needs: "type actor"},
	{on: "Appointment", key: "app-2", when: "start", needs: "end"},
	{on: "Appointment", key: "app-2", when: "end", needs: "start"},
	{on: "Appointment", key: "app-3", test: appointmentWithoutTimes, fault: "needs a start and an end, unless it is proposed, cancelled or on a waiting list"},
	{on: "Appointment", key: "app-4", when: "cancelationReason", test: reasonWithoutCancelling, fault: "is only for the status cancelled or noshow"},
	{on: "CarePlan.activity", key: "cpl-3", when: "reference", forbids: "detail"},
	{on: "Condition.stage", key: "con-1", needs: "summary assessment"},
	{on: "Condition.evidence", key: "con-2", needs: "code detail"},
	{on: "Condition", key: "con-4", when: "abatement[x]", test: abatedButActive, fault: "must be inactive, resolved or remission once it has abated"},
	{on: "Condition", key: "con-5", when: "clinicalStatus", test: statusOfAnError, fault: "cannot be given for one entered in error"},
	{on: "Consent", key: "ppc-1", needs: "policy policyRule"},
	{on: "Observation.referenceRange", key: "obs-3", needs: "low high text"},
	{on: "Observation", key: "obs-6", when: "value[x]", forbids: "dataAbsentReason"},
	{on: "Organization", key: "org-1", needs: "identifier name"},
	{on: "Organization", key: "org-2", when: "address", test: atHome("address.use"), fault: "cannot be home"},
	{on: "Organization", key: "org-3", when: "telecom", test: atHome("telecom.use"), fault: "cannot be home"},
	{on: "Patient.contact", key: "pat-1", needs: "name telecom address organization"},
	{on: "Questionnaire.item", key: "que-1", test: misnestedItem, fault: "needs items inside it if it is a group, and none if it is for display"},
	{on: "Questionnaire.item", key: "que-4", when: "answerOption", forbids: "answerValueSet"},
	{on: "Questionnaire.item", key: "que-11", when: "answerOption", forbids: "initial"},
	{on: "QuestionnaireResponse.item", key: "qrs-1", when: "answer", forbids: "item"},
	{on: "ServiceRequest", key: "prr-1", when: "orderDetail", needs: "code"},
	{on: "Task", key: "inv-1", when: "lastModified", test: inOrder("authoredOn", "lastModified"), fault: "is before authoredOn"},
}

// invariant is a constraint with its elements as bits.
type invariant struct {
	*constraint
	whenBits, needsBits, forbidsBits uint64
}

func invariantsOf(s *structure) []invariant {
	bits := func(stems string) (bits uint64) {
		for stem := range strings.FieldsSeq(stems) {
			bits |= s.elements[slices.IndexFunc(s.elements, func(e element) bool { return e.stem == stem })].bit
		}
		return bits
	}
	var invariants []invariant
	isQuantity := slices.Contains(quantityTypes, s.name)
	for i := range constraints {
		if c := &constraints[i]; c.on == s.name || isQuantity && c.on == quantities {
			invariants = append(invariants, invariant{c, bits(c.when), bits(c.needs), bits(c.forbids)})
		}
	}
	return invariants
}

// invariants checks a node's invariants. Those that read values wait until the node is otherwise sound.
func (c *checker) invariants(n *fhir.Node, t *tally, sound bool) {
	present := t.seen | t.extended
	for i := range t.invariants {
		switch v := &t.invariants[i]; {
		case v.whenBits != 0 && present&v.whenBits == 0:
		case v.needsBits != 0 && (present|t.excused)&v.needsBits == 0:
			c.excuse(n, t.structure, v.needsBits)
			c.broken(n, v, v.subject(n)+" needs "+phrase.List(t.stems(v.needsBits), "or"))
		case present&v.forbidsBits != 0:
			at := n
			for _, name := range t.names(v.forbidsBits) {
				if found := n.Child(name); found != nil {
					at = found
				}
			}
			c.broken(at, v, v.subject(n)+" cannot have "+v.forbids)
		case v.test != nil && sound:
			if at := v.test(n); at != nil {
				c.broken(at, v, Label(at)+" "+v.fault)
			}
		}
	}
}

func (v *invariant) subject(n *fhir.Node) string {
	if v.when == "" {
		return Label(n)
	}
	return Label(n) + " has " + v.when + ", so it"
}

func (c *checker) broken(n *fhir.Node, v *invariant, text string) {
	text += " (" + v.key + ")."
	c.out.Add(&brokenInvariant, c.body.At(n, text).WithDiagnostics(text))
}

func inOrder(earlier, later string) func(*fhir.Node) *fhir.Node {
	return func(n *fhir.Node) *fhir.Node {
		a, b := n.Child(earlier).Text(), n.Child(later).Text()
		// A date has no zone, so it is compared as written, as far as both go.
		if shared := min(len(a), len(b)); shared <= len("2026-03-02") {
			return nodeIf(a[:shared] > b[:shared], n.Child(later))
		}
		from, _ := fhir.ParseTime(a)
		to, _ := fhir.ParseTime(b)
		return nodeIf(from.After(to), n.Child(later))
	}
}

func nodeIf(condition bool, n *fhir.Node) *fhir.Node {
	if condition {
		return n
	}
	return nil
}

func highBelowLow(n *fhir.Node) *fhir.Node {
	low, lowErr := strconv.ParseFloat(n.Get("low.value").Text(), 64)
	high, highErr := strconv.ParseFloat(n.Get("high.value").Text(), 64)
	sameUnit := n.Get("low.code").Text() == n.Get("high.code").Text() && n.Get("low.unit").Text() == n.Get("high.unit").Text()
	return nodeIf(lowErr == nil && highErr == nil && sameUnit && high < low, n.Get("high.value"))
}

func negative(name string) func(*fhir.Node) *fhir.Node {
	return func(n *fhir.Node) *fhir.Node {
		value, _ := strconv.ParseFloat(n.Child(name).Text(), 64)
		return nodeIf(value < 0, n.Child(name))
	}
}

func atHome(path string) func(*fhir.Node) *fhir.Node {
	return func(n *fhir.Node) *fhir.Node { return firstOf(n, path, "home") }
}

// firstOf is the first node at a path that has one of some values.
func firstOf(n *fhir.Node, path string, values ...string) *fhir.Node {
	for found := range n.All(path) {
		if slices.Contains(values, found.Text()) {
			return found
		}
	}
	return nil
}

func enteredInError(n *fhir.Node) bool {
	return firstOf(n, "verificationStatus.coding.code", "entered-in-error") != nil
}

func allergyWithoutStatus(n *fhir.Node) *fhir.Node {
	return nodeIf(n.Child("clinicalStatus") == nil && !enteredInError(n), n)
}

func statusOfAnError(n *fhir.Node) *fhir.Node {
	return nodeIf(enteredInError(n), n.Child("clinicalStatus"))
}

func abatedButActive(n *fhir.Node) *fhir.Node {
	return nodeIf(firstOf(n, "clinicalStatus.coding.code", "inactive", "resolved", "remission") == nil, n.Child("clinicalStatus"))
}

func appointmentWithoutTimes(n *fhir.Node) *fhir.Node {
	return nodeIf(n.Child("start") == nil && n.Child("end") == nil && firstOf(n, "status", "proposed", "cancelled", "waitlist") == nil, n)
}

func reasonWithoutCancelling(n *fhir.Node) *fhir.Node {
	return nodeIf(firstOf(n, "status", "cancelled", "noshow") == nil, n.Child("cancelationReason"))
}

func misnestedItem(n *fhir.Node) *fhir.Node {
	kind, nested := n.Child("type").Text(), n.Child("item") != nil
	return nodeIf(kind == "group" && !nested || kind == "display" && nested, n)
}
