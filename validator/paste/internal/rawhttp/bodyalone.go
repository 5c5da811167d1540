package rawhttp

import (
	"strings"

	"github.com/tidwall/gjson"

	"barscheck/validator/internal/message"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/draft"
	"barscheck/validator/paste/internal/reader"
	"barscheck/validator/paste/internal/syntax"
)

// BodyAlone is JSON or XML with no headers directly above it.
var BodyAlone = &reader.Form{
	StartsText: syntax.StartsBody,
	Read:       readBodyAlone,
}

// readBodyAlone reads JSON or XML that has no headers directly above it.
func readBodyAlone(r *reader.Reader, b *reader.Block) *source.Refusal {
	start := b.Pos
	isOutput := r.Open != nil && r.Open.Kind == message.Response && r.Open.Body.Value == "" || syntax.RootName(b.Window()) == "OperationOutcome"
	body, err := TakeBody(r, b, 0, isOutput)
	if err != nil {
		return err
	}
	return PlaceBody(r, body, b.Slice(start, b.Pos))
}

// PlaceBody gives a body to the message that lacks one, or makes a message of it.
func PlaceBody(r *reader.Reader, body, origin source.Text) *source.Refusal {
	root := syntax.RootName(body.Value)
	if root == "" && strings.HasPrefix(body.Value, "{") {
		if gjson.Get(body.Value, "log.entries").Exists() || gjson.Get(body.Value, "info._postman_id").Exists() {
			return source.Refuse(body, "this is a HAR file or a Postman collection inside other text. Check it as a file of its own")
		}
		if inner, ok := syntax.LoggedBody(body); ok {
			r.Assume(inner.Slice(0, 1), EscapedNote)
			body, root = inner, syntax.RootName(inner.Value)
		} else if headers := headerObject(body); headers != nil {
			return PlaceHeaders(r, headers, origin)
		}
	}
	m, isOutcome, success := r.Open, root == "OperationOutcome", syntax.SuccessName(body.Value)
	switch {
	case m == nil:
	case m.Body.Value == "" && !m.BodyUnknown && !m.IsCommand && m.TakesBody() && (m.Kind == message.Response || !isOutcome):
		m.Body = body
		return r.Extend(m, origin)
	case !isOutcome && success == "" && r.Directives == nil && (m.Method == syntax.Get || m.IsCommand && r.Depth == m.Depth):
		m.Assume(body.Slice(0, 1).Whole(), "What follows the request is taken for its answer. It has no status line, so it is not checked.")
		return nil
	}
	m = draft.Response(draft.FormOutcome, body.Slice(0, 1).Whole())
	m.Body, m.HeadersUnknown = body, true
	if success != "" {
		m.Status, m.Form = 200, success+" alone"
	} else if !isOutcome {
		m.Kind, m.Form = message.Request, draft.FormBundle
		if namesOtherResource(root) {
			m.Form = message.FormResource
		}
		m.ImplyProcessMessage(m.Start.Start)
	}
	return r.Add(m, origin)
}

// namesOtherResource reports whether a root is named as a type of resource is, and is no slip for Bundle.
func namesOtherResource(root string) bool {
	return root != "" && 'A' <= root[0] && root[0] <= 'Z' && phrase.Nearest(root, []string{"Bundle"}) == ""
}

const EscapedNote = "The body is written as an escaped string, as in a log. It is taken to be sent without the escapes."
