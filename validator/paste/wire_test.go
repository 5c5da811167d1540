package paste_test

import (
	"slices"
	"testing"

	"barscheck/validator/paste"
)

func TestRealTrafficIsLiteral(t *testing.T) {
	const body = "{}\n###\n# @given slot-busy\nGET /metadata"
	d := paste.FromHTTP("POST", "Receiver.Example:8080", "/a?id={{id}}", [][2]string{{"X-Request-Id", "{{id}}"}}, body)
	m := d.Messages[0]
	if len(d.Messages) != 1 || m.Body.Value != body || m.Directives != nil || m.Host != "receiver.example" {
		t.Errorf("got %+v", m)
	}
	h := m.Header("x-request-id")
	if h.Placeholder || m.Query()[0].Placeholder || d.Text[h.ValueSpan.Start:h.ValueSpan.End] != "{{id}}" {
		t.Errorf("got %+v and %+v", h, m.Query())
	}
	if m := paste.FromResponse(409, nil, "\uFEFF{}").Messages[0]; m.Kind != paste.Response || m.Status != 409 || m.Body.Value != "{}" {
		t.Errorf("got %+v", m)
	}
}

func TestPathAndQuery(t *testing.T) {
	m := readOne(t, "GET /%24a?b=1%2B2+3&&c&d%3A=%zz&e=$E")
	want := []paste.Param{
		{Name: "b", Value: "1+2+3", Start: 6, ValueStart: 8, End: 15},
		{Name: "c", Start: 17, ValueStart: 18, End: 18},
		{Name: "d:", Value: "%zz", Start: 19, ValueStart: 24, End: 27},
		{Name: "e", Value: "$E", Start: 28, ValueStart: 30, End: 32, Placeholder: true},
	}
	if m.Path() != "/$a" || !slices.Equal(m.Query(), want) {
		t.Errorf("got %q and %+v", m.Path(), m.Query())
	}
}
