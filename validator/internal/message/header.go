package message

import (
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
)

// Header is one header line.
type Header struct {
	Name      string
	Value     string
	NameSpan  Span
	ValueSpan Span
	// Placeholder is true when the value is masked or holds a variable such as {{token}}, so its real value is unknown.
	Placeholder bool
	// AddedBy names the tool, such as "curl", that sends this header although the text does not show it.
	AddedBy string

	// value is the value as pasted. gap is what follows the name when the value is empty.
	value, gap source.Text
	folded     int
}

// Header returns the first header of that name, ignoring case, or nil.
func (m *Message) Header(name string) *Header {
	for i := range m.Headers {
		if strings.EqualFold(m.Headers[i].Name, name) {
			return &m.Headers[i]
		}
	}
	return nil
}

// SetHeader returns an edit that replaces the value of the first header of that name, or adds the header,
// in the form that was pasted. It reports false when that form cannot hold the header.
func (m *Message) SetHeader(name, value string) (Edit, bool) {
	if !scan.IsToken(name) || strings.ContainsAny(value, "\r\n\x00") {
		return Edit{}, false
	}
	switch h := m.Header(name); {
	case h == nil || h.AddedBy != "":
		if m.addHeader == nil {
			return Edit{}, false
		}
		return m.addHeader(name, value)
	case h.gap.Value != "":
		return h.gap.Edit(0, len(h.gap.Value), ": "+value)
	default:
		return h.value.Edit(0, len(h.value.Value), value)
	}
}

// NewHeader makes a header of its pasted parts. The readers use functions such as this, because a method would be public.
func NewHeader(name, value source.Text) Header {
	return Header{
		Name: name.Value, NameSpan: name.Whole(),
		Value: value.Value, ValueSpan: value.Whole(),
		Placeholder: scan.IsUnknownHeader(name.Value, value.Value),
		value:       value,
	}
}

// AddHeadersWith gives SetHeader the way to write a new header in the form that was pasted.
func AddHeadersWith(m *Message, add func(name, value string) (Edit, bool)) { m.addHeader = add }

// PastedValue returns a header's value with its place.
func PastedValue(h *Header) source.Text { return h.value }

// ContinueHeader gives a header the value that it has with its continuation lines. It returns how often that has been done.
func ContinueHeader(h *Header, value source.Text) int {
	h.value, h.gap = value, source.Text{}
	h.Value, h.ValueSpan, h.Placeholder = value.Value, value.Whole(), scan.IsPlaceholder(value.Value)
	h.folded++
	return h.folded
}

// SplitHeader makes a header of a line, given the offset of its colon.
func SplitHeader(line source.Text, colon int) Header {
	h := NewHeader(line.Slice(0, colon).Trim(), line.From(colon+1).Trim())
	if h.Value == "" {
		h.gap = line.From(colon)
	}
	return h
}
