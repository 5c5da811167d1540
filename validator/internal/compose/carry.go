package compose

import (
	"cmp"
	"slices"
	"strings"

	"barscheck/validator/fhir"
)

// carryOver turns a message into the next one of its case. When the case turns, the receiver becomes the sender.
func (b *builder) carryOver(root *fhir.Node, k *kind, turns bool, issuedID string) {
	bundle := fhir.NewBundle(root)
	b.bundle, b.plan, b.roles = root, k.plan, rolesIn(bundle)
	header, subject := b.roles["MessageHeader"], b.roles[k.subject()]
	remove(root, "signature")
	if turns {
		b.roles["Sender"], b.roles["Receiver"] = b.roles["Receiver"], b.roles["Sender"]
		from, to := header.Get("source.endpoint").Text(), header.Get("destination.endpoint").Text()
		remove(header, "source", "destination", "sender", "author", "enterer", "responsible")
		b.facts["from"], b.facts["to"] = to, from
	}
	b.facts["answered"] = header.Get("response.identifier").Text()
	for _, n := range bundle.Resources {
		if !b.lists(n.Type()) {
			detach(n.Parent)
		}
	}
	for _, n := range bundle.Resources {
		for element := n.First; element != nil; element = element.Next {
			// A cancellation has no place for the Slot, but still names it.
			if slot := bundle.Resolve(element); slot.Type() == "Slot" && !b.lists("Slot") {
				set(element, "reference", "Slot/"+fhir.ResourceID(slot))
			} else if b.dangles(bundle, element) {
				detach(element)
			}
		}
	}
	for role, n := range b.roles {
		if !b.lists(n.Type()) {
			delete(b.roles, role)
		} else if fhir.FullURL(n) == "" {
			set(n.Parent, "fullUrl", "urn:uuid:"+b.newID())
		}
	}
	if id := cmp.Or(issuedID, fhir.ResourceID(subject)); fhir.IsID(id) {
		set(subject, "id", id)
	}
	reason := "update"
	if turns {
		reason = "new"
	}
	b.message(k, reason)
	for _, end := range [][2]string{{"source.endpoint", "from"}, {"destination.endpoint", "to"}} {
		if value := b.facts[end[1]]; value != "" {
			set(header, end[0], value)
		}
	}
	set(subject, "meta.lastUpdated", b.facts["updated"])
	// Of the made-up values, the user's own record takes only those that this kind of message requires.
	lines := strings.Split(partFor(k.subject()).lines, "\n")
	b.write(subject, strings.Join(slices.DeleteFunc(lines, func(line string) bool { return !strings.Contains(line, "?") }), "\n"), namesIn(subject))
	if encounter := b.roles["Encounter"]; encounter != nil && b.in("did-not-attend") {
		set(encounter, "status", "cancelled")
	}
}

// dangles reports whether an element refers to a resource that the message has no place for.
func (b *builder) dangles(bundle *fhir.Bundle, element *fhir.Node) bool {
	if target := bundle.Resolve(element); target != nil && target.Name == "resource" && !b.lists(target.Type()) {
		return true
	}
	for child := element.First; child != nil; child = child.Next {
		if b.dangles(bundle, child) {
			return true
		}
	}
	return false
}
