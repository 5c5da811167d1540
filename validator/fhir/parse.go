package fhir

import (
	"strconv"
	"strings"

	"barscheck/validator/internal/lines"
)

// Format is one of FHIR's two formats.
type Format string

// The formats.
const (
	JSON Format = "json"
	XML  Format = "xml"
)

// Limits on a body. They bound the memory and the stack that reading it takes.
const (
	MaxDepth    = 100
	MaxElements = 1_000_000
)

// Namespace is the namespace of FHIR's XML.
const Namespace = "http://hl7.org/fhir"

// SyntaxError says where a body stops being JSON or XML, and the likely cause.
type SyntaxError struct {
	Offset  int
	Message string
	// Limit is true when the body may be sound, but is past MaxDepth or MaxElements.
	Limit bool
}

func (e *SyntaxError) Error() string { return e.Message }

// Sniff tells the format from the first character. It gives "" when the text is neither.
func Sniff(text string) Format {
	switch text = strings.TrimLeft(text, " \t\r\n"); {
	case strings.HasPrefix(text, "<"):
		return XML
	case strings.HasPrefix(text, "{"), strings.HasPrefix(text, "["):
		return JSON
	}
	return ""
}

// Parse reads a body in the format that it appears to have. Nodes share the text's memory.
func Parse(text string) (*Node, *SyntaxError) {
	r := reader{text: text}
	var root *Node
	if Sniff(text) == XML {
		root = r.xmlDocument()
	} else {
		root = r.jsonDocument()
	}
	if r.err != nil {
		return nil, r.err
	}
	return root, nil
}

// reader holds what the JSON and XML readers share. After the first error, at is the end of the text.
type reader struct {
	text  string
	at    int
	err   *SyntaxError
	free  []Node
	count int

	namespaces []binding
	// prefixed has where the prefixes of a tag's attributes start and end. The tag may declare them further on.
	prefixed [][2]int
}

func (r *reader) fail(at int, message string) {
	if r.err == nil {
		r.err = &SyntaxError{Offset: min(at, len(r.text)), Message: message}
	}
	r.at = len(r.text)
}

func (r *reader) pastLimit(message string) {
	if r.err == nil {
		r.fail(r.at, message)
		r.err.Limit = true
	}
}

func (r *reader) tooDeep() {
	r.pastLimit("The body is nested more than " + strconv.Itoa(MaxDepth) + " levels deep, which is past barscheck's limit.")
}

// add makes the node that follows previous in parent. Nodes come in blocks, since allocation is dear.
func (r *reader) add(parent, previous *Node, name string, nameAt int) *Node {
	if len(r.free) == 0 {
		r.refill()
	}
	n := &r.free[0]
	r.free = r.free[1:]
	n.Name, n.NameAt, n.Parent = name, int32(nameAt), parent
	if previous != nil {
		previous.Next = n
	} else if parent != nil {
		parent.First = n
	}
	return n
}

func (r *reader) refill() {
	const block, bytesPerNode = 250, 24
	if r.count >= MaxElements {
		r.pastLimit("The body has more than " + strconv.Itoa(MaxElements) + " elements, which is past barscheck's limit.")
	}
	r.free = make([]Node, min(block, (len(r.text)-r.at)/bytesPerNode+8))
	r.count += len(r.free)
}

// skipSpace moves to the next character that is not white space and returns it, or 0 at the end.
func (r *reader) skipSpace() byte {
	text, at := r.text, r.at
	for ; at < len(text); at = lines.SkipSpaces(text, at+1) {
		if c := text[at]; c > ' ' || c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			r.at = at
			return c
		}
	}
	r.at = at
	return 0
}

// peek gives 0 at the end of the text, as skipSpace does.
func (r *reader) peek() byte {
	if r.at < len(r.text) {
		return r.text[r.at]
	}
	return 0
}

func (r *reader) ahead(prefix string) bool { return strings.HasPrefix(r.text[r.at:], prefix) }
