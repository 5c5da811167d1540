package outcome

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
)

// ConcernKind is a thing that diagnostics must not hold.
type ConcernKind string

// The kinds of concern.
const (
	NHSNumber      ConcernKind = "nhs-number"
	PersonalDetail ConcernKind = "personal-detail"
	StackTrace     ConcernKind = "stack-trace"
)

// Concern is a reason to think again about some diagnostics. It never repeats what it found.
type Concern struct {
	Kind    ConcernKind
	Message string
}

// Review looks for patient data and stack traces in diagnostics. It cannot recognise a name.
func Review(diagnostics string) []Concern {
	var concerns []Concern
	add := func(found bool, kind ConcernKind, what string) {
		if found {
			concerns = append(concerns, Concern{kind, "The diagnostics " + what + "."})
		}
	}
	const never = ". They must never identify a patient"
	lower := strings.ToLower(diagnostics)
	words := strings.FieldsFunc(lower, func(c rune) bool { return c <= ' ' || strings.ContainsRune(`,;:()"'<>[]{}=`, c) })
	add(hasNHSNumber(lower), NHSNumber, "hold an NHS number"+never)
	add(hasBirthDate(words), PersonalDetail, "seem to hold a date of birth"+never)
	add(hasPostcode(words), PersonalDetail, "seem to hold a postcode"+never)
	add(hasContact(words), PersonalDetail, "seem to hold an email address or a mobile number"+never)
	add(hasStackTrace(diagnostics), StackTrace, "hold a stack trace. Log it at the receiver, and give the sender the cause alone")
	return concerns
}

// shape writes each digit as 9 and each letter as a.
func shape(lower string) string {
	return strings.Map(func(c rune) rune {
		switch {
		case c >= '0' && c <= '9':
			return '9'
		case c >= 'a' && c <= 'z':
			return 'a'
		}
		return c
	}, strings.ToValidUTF8(lower, "?"))
}

// hasNHSNumber finds ten digits, whole or grouped 3-3-4, that pass the check or that the text calls an NHS
// number. One in eleven service IDs passes the check too, so a number introduced as a service is let be.
func hasNHSNumber(lower string) bool {
	lower = strings.ReplaceAll(strings.ToValidUTF8(lower, "?"), "%7c", "|")
	shaped := " " + shape(lower) + " "
	for _, form := range []string{"9999999999", "999 999 9999", "999-999-9999"} {
		for at := 0; at+len(form) <= len(lower); at++ {
			if !strings.HasPrefix(shaped[at+1:], form) || shaped[at] == '9' || strings.ContainsAny(shaped[at+1+len(form):][:1], "9a") {
				continue
			}
			before := lower[max(0, at-24):at]
			if shaped[at] == 'a' && !strings.HasSuffix(before, "nhs") {
				continue
			}
			named := strings.Contains(before, "nhs n") || strings.Contains(before, "nhs-n") || strings.Contains(before, "nhsn")
			lead := strings.TrimSuffix(strings.TrimRight(before, " |:='\"-"), "id")
			isService := strings.HasSuffix(strings.TrimRight(lead, " -_"), "service")
			digits := strings.ReplaceAll(strings.ReplaceAll(lower[at:at+len(form)], " ", ""), "-", "")
			if named || fhir.IsNHSNumber(digits) && !isService {
				return true
			}
		}
	}
	return false
}

func hasBirthDate(words []string) bool {
	for i, word := range words {
		if word == "dob" || word == "born" || strings.HasSuffix(word, "birth") || strings.HasSuffix(word, "birthdate") {
			if strings.Contains(shape(strings.Join(words[i+1:min(len(words), i+4)], " ")), "9999") {
				return true
			}
		}
	}
	return false
}

func hasPostcode(words []string) bool {
	for i := 1; i < len(words); i++ {
		inward := strings.TrimRight(words[i], ".")
		if len(inward) == 3 && shape(inward) == "9aa" && slices.Contains([]string{"a9", "a99", "aa9", "aa99", "a9a", "aa9a"}, shape(words[i-1])) {
			return true
		}
	}
	return false
}

func hasContact(words []string) bool {
	for _, word := range words {
		word = strings.TrimRight(word, ".")
		user, domain, _ := strings.Cut(word, "@")
		if user != "" && strings.Contains(shape(domain), "a.a") || len(word) == 11 && strings.HasPrefix(word, "07") && fhir.IsDigits(word) {
			return true
		}
	}
	return false
}

// hasStackTrace knows the frames of Java, .NET, Node, Python, Go, Ruby and PHP, also when they are on one line.
func hasStackTrace(text string) bool {
	for _, marker := range []string{"Traceback (most recent call last)", "[running]:", "Stack trace:", "--- End of inner exception", ".cs:line ", ".rb:in ", ".py\", line "} {
		if strings.Contains(text, marker) {
			return true
		}
	}
	for _, extension := range []string{".java:", ".kt:", ".scala:", ".js:", ".mjs:", ".ts:", ".go:", ".rb:", ".php("} {
		if _, after, found := strings.Cut(text, extension); found && after != "" && fhir.IsDigits(after[:1]) {
			return true
		}
	}
	words := strings.Fields(text)
	for i := 1; i < len(words); i++ {
		method, _, isCall := strings.Cut(words[i], "(")
		if words[i-1] == "at" && isCall && strings.Contains(method, ".") && !isFHIRPath(method) {
			return true
		}
	}
	return false
}

// isFHIRPath tells "Patient.identifier.where" from a frame such as "example.Booking.save" by the function called.
func isFHIRPath(call string) bool {
	functions := "where ofType extension resolve exists first last all select count empty as is matches memberOf hasValue"
	return slices.Contains(strings.Fields(functions), call[strings.LastIndexByte(call, '.')+1:])
}
