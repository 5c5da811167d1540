package reader

import (
	"slices"

	"barscheck/validator/internal/message"
	"barscheck/validator/paste/internal/draft"
)

// FollowRedirect drops the redirect that the latest message is, if the next one shows that a client followed it.
// It reports whether the request that was redirected is now the open message.
func (r *Reader) FollowRedirect(next *draft.Message) bool {
	redirect, n := r.Open, len(r.messages)
	if redirect == nil || redirect.Status/100 != 3 || redirect.Header("Location") == nil {
		return false
	}
	r.messages, r.Open = r.messages[:n-1], nil
	r.Directives = slices.Concat(redirect.Directives, r.Directives)
	r.notes = draft.WithNote(r.notes, message.Note{Span: redirect.Start, Text: "The client followed this redirect, so only the last exchange is checked."})
	if next.Kind == message.Request && n > 1 && r.messages[n-2].Kind == message.Request {
		r.Open = r.messages[n-2]
	}
	return r.Open != nil
}
