// Package resend repeats a request at the end of a paste, so that it meets the same receiver as a retry.
package resend

import (
	"errors"
	"slices"
	"strings"

	"barscheck/validator"
	"barscheck/validator/bars"
	"barscheck/validator/outcome"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

const separator = "\n\n###\n\n"

// Append returns the text with a retry of the message at an index. A given describes one attempt, so the retry has
// none, and those in the options are written above a lone first attempt, where they apply to it alone.
//
// It changes as little of the text as it can, and reads each try back to be sure that the copy is a retry.
func Append(text string, index int, options validator.Options) (string, error) {
	d, err := paste.Read(text)
	if err != nil {
		return "", err
	}
	verdicts, err := new(validator.Conversation).CheckDocument(d, options)
	if err != nil {
		return "", err
	}
	if index < 0 || index >= len(d.Messages) || d.Messages[index].Kind != paste.Request {
		return "", errors.New("only a request can be sent again")
	}
	m := d.Messages[index]
	start, end := wholeLines(d.Text, m.Span)
	first := withIDs(m, verdicts[index], len(d.Messages))
	retry := *first
	retry.Directives = slices.DeleteFunc(slices.Clone(m.Directives), isGiven)

	var tries []string
	if first == m {
		tries = append(tries, join(d.Text, linesWithoutGivens(d.Text, m)), join(d.Text, written(&retry)))
	} else {
		tries = append(tries, join(d.Text[:start]+written(first)+d.Text[end:], written(&retry)))
	}
	want := append(slices.Clone(d.Messages), &retry)
	want[index] = first
	var each []string
	for _, m := range want {
		each = append(each, written(m))
	}
	for _, try := range append(tries, join(each...)) {
		if len(d.Messages) == 1 && len(options.Given) > 0 {
			try = "# @given " + strings.Join(options.Given, ", ") + "\n" + try
		}
		if again, err := paste.Read(try); err == nil && slices.EqualFunc(again.Messages, want, isSame) {
			return try, nil
		}
	}
	return "", errors.New("this request cannot be repeated as it is written. Paste it as raw HTTP, with its body")
}

// withIDs returns the message itself if a copy would be a retry. One with no headers, or with a placeholder for an
// ID, is taken to have fresh IDs each time, so it is given some of its own. Its other headers stay assumed.
func withIDs(m *paste.Message, v *validator.Verdict, messages int) *paste.Message {
	operation, _, _ := bars.OperationFor(m.Method, m.Path())
	if v.Standard != bars.Name || m.BodyUnknown || m.Method == "GET" {
		return m
	}
	shown := *m
	shown.Headers, shown.HeadersUnknown = slices.Clone(m.Headers), false
	if m.HeadersUnknown {
		names := slices.Concat([]string{outcome.RequestID, outcome.CorrelationID, "Accept", "Content-Type", "use-context"}, operation.Headers)
		for _, name := range names {
			if shown.Header(name) == nil {
				shown.Headers = append(shown.Headers, paste.Header{Name: name, Value: "{{assumed}}", Placeholder: true})
			}
		}
		if v.Via != rule.Direct {
			shown.Headers = append(shown.Headers, paste.Header{Name: "Authorization", Value: "Bearer {{assumed}}"})
		}
	}
	id := shown.Header(outcome.RequestID)
	if id == nil || !id.Placeholder {
		return m
	}
	id.Value = numbered("11111111-1111-4111-8111-", messages)
	// A correlation ID that is a placeholder stands for itself, and may tie this message to others.
	if m.HeadersUnknown {
		shown.Header(outcome.CorrelationID).Value = "22222222-2222-4222-8222-222222222222"
	}
	return &shown
}

func isGiven(d paste.Directive) bool { return d.Name == "given" }

func isSame(a, b *paste.Message) bool {
	sameHeaders := !slices.ContainsFunc(b.Headers, func(h paste.Header) bool {
		return !strings.EqualFold(h.Name, "Content-Length") && !slices.ContainsFunc(a.Headers, func(other paste.Header) bool {
			return other.Name == h.Name && other.Value == h.Value
		})
	})
	return sameHeaders && a.Method == b.Method && a.Status == b.Status && a.Target.Value == b.Target.Value &&
		a.HeadersUnknown == b.HeadersUnknown && a.BodyUnknown == b.BodyUnknown &&
		strings.TrimSpace(a.Body.Value) == strings.TrimSpace(b.Body.Value)
}
