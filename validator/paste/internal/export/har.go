package export

import (
	"cmp"
	"encoding/base64"
	"strconv"
	"strings"
	"unicode/utf8"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/message"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/draft"
	"barscheck/validator/paste/internal/syntax"
)

// readHAR reads each request, and then its response.
func (f *file) readHAR(root *fhir.Node) {
	isFromChrome := root.Get("log.creator.name").Text() == "WebInspector"
	for entry := root.Get("log.entries"); entry != nil && f.refused == nil; entry = entry.Sibling() {
		sent, answer := entry.Child("request"), entry.Child("response")
		url := f.value(sent.Child("url"))
		if url.Value == "" || sent.Child("method").Text() == "" {
			f.refuse(source.Refuse(f.written(entry), "this entry of the HAR file has no request with a method and a URL"))
			return
		}
		m := draft.Request(f.form, url.Whole())
		m.Method = sent.Child("method").Text()
		f.setRecordedHeaders(m, sent)
		if m.SetURL(url) != nil || !isBaRS(m, answer) {
			f.leftOut = append(f.leftOut, int(entry.Start))
			continue
		}
		status := syntax.StatusCode(answer.Child("status").Text())
		if isFromChrome && status != 401 {
			assumeToken(m, f.tool, "Chrome leaves Authorization out of a HAR file")
		}
		if content := sent.Child("postData"); content != nil || m.TakesBody() {
			f.setRecordedBody(m, content, sent.Child("bodySize"))
		}
		if status == 0 {
			m.Assume(m.Start, "The HAR file has no response to this request. It may have been blocked or cancelled.")
		}
		if f.add(m, f.written(sent)); status == 0 {
			continue
		}
		m = draft.Response(f.form, f.written(answer.Child("status")).Whole())
		m.Status = status
		f.setRecordedHeaders(m, answer)
		f.setRecordedBody(m, answer.Child("content"), answer.Get("content.size"))
		f.add(m, f.written(answer))
	}
}

// isBaRS tells a request for BaRS from the rest of what a page loads.
func isBaRS(m *draft.Message, answer *fhir.Node) bool {
	kind := answer.Get("content.mimeType").Text()
	switch {
	case m.Method == syntax.Connect, m.Method == "OPTIONS" && (m.Header("Access-Control-Request-Method") != nil || !hasBaRSHeader(m.Headers)):
		return false
	case hasBaRSHeader(m.Headers), strings.Contains(kind, "fhir"):
		return true
	}
	isAsset := scan.HasAnyPrefix(kind, "image/", "font/", "text/css") || strings.Contains(kind, "javascript") ||
		strings.HasPrefix(kind, "text/html") && m.Method == syntax.Get && answer.Child("status").Text() == "200"
	return !isAsset && namesEndpoint(m.Target.Value)
}

// setRecordedHeaders adds headers as they were sent, in which a variable is one that was never filled in.
func (f *file) setRecordedHeaders(m *draft.Message, n *fhir.Node) {
	if n == nil {
		return
	}
	message.MarkLiteral(&m.Message)
	for _, p := range f.pairs(n.Child("headers")) {
		if strings.HasPrefix(p.name.Value, ":") {
			continue
		}
		h := message.NewHeader(p.name, p.value.Trim())
		// People mask a token by hand before they share the file.
		h.Placeholder = h.Placeholder && (!scan.IsPlaceholder(h.Value) || strings.EqualFold(h.Name, authorization))
		m.Headers = append(m.Headers, h)
	}
	if m.AddHeader = f.headerWriter(n); m.Headers == nil {
		m.HeadersUnknown = true
		m.Assume(m.Start, "The HAR file has no headers for this message, so none counts as missing.")
	}
}

func (f *file) setRecordedBody(m *draft.Message, content, recordedSize *fhir.Node) {
	body := f.value(content.Child("text"))
	if content.Child("encoding").Text() == "base64" && body.Value != "" {
		decoded, err := base64.StdEncoding.DecodeString(body.Value)
		if err != nil || !utf8.Valid(decoded) {
			f.refuse(source.Refuse(body, "this body is not text in Base64. It may be compressed or damaged. Save the HAR file again, with its content decoded"))
			return
		}
		var b source.Builder
		b.Put(strings.TrimPrefix(string(decoded), "\uFEFF"), body, source.Fixed)
		body = b.Text()
	}
	length, isDeclared := m.DeclaredLength()
	size, err := strconv.Atoi(recordedSize.Text())
	isEmpty := isDeclared && length == 0 || m.Status == 204 ||
		!isDeclared && err == nil && size == 0 && !m.IsChunked() && (m.Kind == message.Request || content.Child("text") != nil)
	switch {
	case body.Value == "" && isEmpty:
	case body.Value == "":
		m.HideBody(m.Start, "The HAR file does not hold the body")
	case cmp.Or(max(size, 0), length) > len(body.Value) && len(body.Value) >= shortestCut && !isWhole(body.Value):
		m.HideBody(body.Whole(), "The HAR file holds only the start of the body")
	default:
		m.Body = body.Trim()
	}
}

// shortestCut is less than any browser keeps of a long body. A shorter body that is broken was sent so.
const shortestCut = 32 << 10

func isWhole(body string) bool {
	_, err := fhir.Parse(body)
	return err == nil
}
