package validator

import (
	"errors"
	"slices"
	"strconv"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

// Receiver holds a receiver's own limits.
type Receiver = rule.Receiver

// ReceiverVersion is that of the receiver file's format. A file that gives none is of version 1.
const ReceiverVersion = 1

var receiverFields = []string{"version", "versions", "useCases", "maxSlotSearchDays"}

// ParseReceiver reads a receiver file:
//
//	{"version": 1, "versions": ["1.1.x"], "useCases": ["a1t1"], "maxSlotSearchDays": 7}
func ParseReceiver(text string) (Receiver, error) {
	var r Receiver
	text, err := paste.Decode(text)
	if err != nil {
		return r, err
	}
	root, syntax := fhir.Parse(text)
	switch {
	case syntax != nil:
		return r, errors.New("the receiver's limits are not JSON. " + syntax.Message)
	case fhir.Sniff(text) != fhir.JSON || root.Kind != fhir.Object:
		return r, errors.New("the receiver's limits must be a JSON object")
	case root.Child("version") != nil && root.Child("version").Text() != strconv.Itoa(ReceiverVersion):
		return r, errors.New("the receiver's limits are of format version " + phrase.Quote(root.Child("version").Text()) +
			`, but this barscheck reads version 1. Message versions go in "versions"`)
	}
	for n := root.First; n != nil; n = n.Next {
		if err := setLimit(&r, n); err != nil {
			return Receiver{}, err
		}
	}
	return r, nil
}

func setLimit(r *Receiver, n *fhir.Node) error {
	isListed := n.Kind == fhir.String && n.Is(fhir.InList) && n.Text() != ""
	switch {
	case !slices.Contains(receiverFields, n.Name):
		return errors.New("the receiver's limits have an unknown field, " + phrase.Quote(n.Name) + ". The fields are " + phrase.List(receiverFields, "and"))
	case n.Name == "maxSlotSearchDays":
		const longest = 36500
		days, err := strconv.Atoi(n.Text())
		if r.MaxSlotSearchDays = days; err != nil || n.Kind != fhir.Number || n.Is(fhir.InList) || days < 1 || days > longest {
			return errors.New("the receiver's maxSlotSearchDays must be a whole number from 1 to " + strconv.Itoa(longest))
		}
	case n.Name == "version":
	case !isListed:
		return errors.New("the receiver's " + n.Name + " must be a list of one or more strings")
	case n.Name == "versions":
		r.Versions = append(r.Versions, n.Text())
	default:
		r.UseCases = append(r.UseCases, n.Text())
	}
	return nil
}
