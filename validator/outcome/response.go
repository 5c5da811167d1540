package outcome

import (
	"cmp"
	"strconv"
	"strings"

	"barscheck/validator/fhir"
)

// The two headers that a response must echo.
const (
	RequestID     = "X-Request-Id"
	CorrelationID = "X-Correlation-Id"
)

// Response is an HTTP response. It does not depend on net/http.
type Response struct {
	Status  int
	Headers [][2]string
	Body    string
}

// NewResponse starts a response with its Content-Type and whichever IDs are not empty.
func NewResponse(status int, format fhir.Format, requestID, correlationID string) Response {
	r := Response{Status: status}
	r.Add("Content-Type", cmp.Or(format, fhir.JSON).MediaType())
	r.Add(RequestID, requestID)
	r.Add(CorrelationID, correlationID)
	return r
}

// Add appends a header, unless its value is empty or has a control character, which would split the response.
func (r *Response) Add(name, value string) {
	if value != "" && !strings.ContainsFunc(value, func(c rune) bool { return c < ' ' || c == 0x7F }) {
		r.Headers = append(r.Headers, [2]string{name, value})
	}
}

// Head gives the status line and the headers.
func (r Response) Head() string {
	head := strings.TrimSpace("HTTP/1.1 " + strconv.Itoa(r.Status) + " " + StatusText(r.Status))
	for _, header := range r.Headers {
		head += "\n" + header[0] + ": " + header[1]
	}
	return head
}

// String gives the response as it would be pasted.
func (r Response) String() string {
	if r.Body == "" {
		return r.Head()
	}
	return r.Head() + "\n\n" + r.Body
}

var statusTexts = []struct {
	status int
	text   string
}{
	{200, "OK"}, {201, "Created"}, {400, "Bad Request"}, {401, "Unauthorized"}, {403, "Forbidden"},
	{404, "Not Found"}, {405, "Method Not Allowed"}, {406, "Not Acceptable"}, {408, "Request Timeout"},
	{409, "Conflict"}, {412, "Precondition Failed"}, {413, "Content Too Large"}, {415, "Unsupported Media Type"},
	{422, "Unprocessable Entity"}, {425, "Too Early"}, {429, "Too Many Requests"}, {500, "Internal Server Error"},
	{501, "Not Implemented"}, {502, "Bad Gateway"}, {503, "Service Unavailable"}, {504, "Gateway Timeout"},
}

// StatusText is the reason phrase of a status that the standards use, and "" for any other.
func StatusText(status int) string {
	for _, known := range statusTexts {
		if known.status == status {
			return known.text
		}
	}
	return ""
}
