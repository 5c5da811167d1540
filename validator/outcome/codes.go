package outcome

import (
	"slices"
	"strconv"
	"strings"
)

// Party is the one who answers.
type Party string

// The parties of BaRS, then those of Care Connect.
const (
	API      Party = "api"
	Receiver Party = "receiver"
	SSP      Party = "ssp"
	Provider Party = "provider"
)

// Triple is what the standard prescribes for a failure. A success has a status alone.
type Triple struct {
	Status    int
	Code      string
	IssueCode string
}

// OK reports whether the status is 2xx.
func (t Triple) OK() bool { return t.Status/100 == 2 }

// String gives "400 REC_BAD_REQUEST invariant". A status that is not known is "(no status)".
func (t Triple) String() string {
	status := strconv.Itoa(t.Status)
	if t.Status == 0 {
		status = "(no status)"
	}
	return strings.Join(strings.Fields(status+" "+t.Code+" "+t.IssueCode), " ")
}

// Code is a BaRS error code.
type Code struct {
	Name   string
	Status int
	// OtherStatuses are those that some part of the standard, or a ruling, also pairs with the code.
	OtherStatuses []int
	Party         Party
	Meaning       string
	Retry         Retry
	// Twin is the unprefixed code that is to replace a PROXY_ code.
	Twin string
}

// Allows reports whether the code may come with that HTTP status.
func (c Code) Allows(status int) bool {
	return status == c.Status || slices.Contains(c.OtherStatuses, status)
}

var codes = []Code{
	{"SEND_BAD_REQUEST", 400, []int{415}, API, "The API refused a request with a missing or malformed header or parameter.", DoNotRetry, ""},
	{"SEND_UNAUTHORIZED", 401, nil, API, "The access token is missing, has expired or is not valid.", RetryWithNewToken, ""},
	{"SEND_FORBIDDEN", 403, nil, API, "The token is valid, but its application may not use BaRS.", RetryWithNewToken, ""},
	{"SEND_METHOD_NOT_ALLOWED", 405, nil, API, "The path does not take that HTTP verb.", DoNotRetry, ""},
	{"SEND_NOT_ACCEPTABLE", 406, nil, API, "The API cannot give the format or version that Accept asks for.", DoNotRetry, ""},
	{"SEND_CONFLICT", 409, nil, API, "The request clashes with a record that the API holds.", DoNotRetry, ""},
	{"SEND_UNPROCESSABLE_ENTITY", 422, nil, API, "The API could read the request but not act on it.", DoNotRetry, ""},
	{"SEND_TOO_MANY_REQUESTS", 429, nil, API, "The sender has gone over the API's rate limit.", RetryUnchanged, ""},
	{"SEND_NOT_IMPLEMENTED", 501, nil, API, "The API does not know what was asked for.", DoNotRetry, ""},

	{"PROXY_BAD_REQUEST", 400, nil, API, "The API could not route the request, usually because of an ID or the target.", DoNotRetry, "BAD_REQUEST"},
	{"PROXY_NOT_FOUND", 404, nil, API, "The API has no such path, or no single endpoint for the target.", DoNotRetry, "NOT_FOUND"},
	{"PROXY_METHOD_NOT_ALLOWED", 405, nil, API, "A service behind the API does not take that HTTP verb.", DoNotRetry, "METHOD_NOT_ALLOWED"},
	{"PROXY_CONFLICT", 409, nil, API, "A service behind the API holds a record that clashes.", DoNotRetry, "CONFLICT"},
	{"PROXY_UNPROCESSABLE_ENTITY", 422, nil, API, "A service behind the API could not act on the request.", DoNotRetry, "UNPROCESSABLE_ENTITY"},
	{"PROXY_TOO_MANY_REQUESTS", 500, []int{429}, API, "A service behind the API is limiting its rate.", RetryUnchanged, "TOO_MANY_REQUESTS"},
	{"PROXY_SERVER_ERROR", 500, nil, API, "The API met a fault of its own.", DoNotRetry, "SERVER_ERROR"},
	{"PROXY_NOT_IMPLEMENTED", 501, nil, API, "The proxy does not know what was asked for.", DoNotRetry, "NOT_IMPLEMENTED"},
	{"PROXY_UNAVAILABLE", 503, nil, API, "The API, or a service behind it, is down.", RetryUnchanged, "SERVICE_UNAVAILABLE"},
	{"PROXY_TIMEOUT", 504, []int{408}, API, "A service behind the API took too long.", RetryUnchanged, "TIMEOUT"},
	{"UNAVAILABLE", 503, nil, API, "The sender's retry list has this spelling of SERVICE_UNAVAILABLE.", RetryUnchanged, ""},

	{"REC_BAD_REQUEST", 400, []int{413, 415, 422}, Receiver, "The receiver refused a header, a parameter or the message's content.", DoNotRetry, ""},
	{"REC_UNAUTHORIZED", 401, nil, Receiver, "The receiver's access control refused this organisation, software or role.", DoNotRetry, ""},
	{"REC_FORBIDDEN", 403, nil, Receiver, "Mutual TLS with the receiver failed.", DoNotRetry, ""},
	{"REC_NOT_FOUND", 404, nil, Receiver, "The receiver has no such service or record.", DoNotRetry, ""},
	{"REC_METHOD_NOT_ALLOWED", 405, nil, Receiver, "The receiver's path does not take that HTTP verb.", DoNotRetry, ""},
	{"REC_NOT_ACCEPTABLE", 406, nil, Receiver, "The receiver cannot give the format or version that Accept asks for.", DoNotRetry, ""},
	{"REC_TIMEOUT", 408, nil, Receiver, "The receiver did not answer in time. It may still have taken the message.", RetryUnchanged, ""},
	{"REC_CONFLICT", 409, nil, Receiver, "With issue code duplicate, the message had already been delivered. With conflict, it clashes with the receiver's data and was not taken.", DoNotRetry, ""},
	{"REC_UNPROCESSABLE_ENTITY", 422, nil, Receiver, "The receiver does not support the version or use case, or the search is too wide.", DoNotRetry, ""},
	{"REC_TOO_EARLY", 425, nil, Receiver, "The receiver is still working on the first attempt at this message.", RetryUnchanged, ""},
	{"REC_TOO_MANY_REQUESTS", 429, nil, Receiver, "The sender has gone over the receiver's rate limit.", RetryUnchanged, ""},
	{"REC_SERVER_ERROR", 500, nil, Receiver, "The receiver met a fault of its own.", DoNotRetry, ""},
	{"REC_NOT_IMPLEMENTED", 501, nil, Receiver, "The receiver does not offer that endpoint or function.", DoNotRetry, ""},
	{"REC_SERVICE_UNAVAILABLE", 503, nil, Receiver, "The receiver is down or cannot be reached.", RetryUnchanged, ""},
	{"REC_UNAVAILABLE", 503, nil, Receiver, "The sender's retry list has this spelling of REC_SERVICE_UNAVAILABLE.", RetryUnchanged, ""},
}

func (c Code) twin() Code {
	c.Name, c.Twin, c.Meaning = c.Twin, "", c.Meaning+" This is "+c.Name+" without its prefix, which the standard means to drop."
	return c
}

// Codes lists every error code: SEND_, PROXY_, REC_, then the unprefixed twins.
func Codes() []Code {
	all := slices.Clone(codes)
	for _, code := range codes {
		if code.Twin != "" {
			all = append(all, code.twin())
		}
	}
	return all
}

// Lookup finds an error code by its exact name.
func Lookup(name string) (Code, bool) {
	for i := range codes {
		switch code := &codes[i]; {
		case code.Name == name:
			return *code, true
		case code.Twin == name && name != "":
			return code.twin(), true
		}
	}
	return Code{}, false
}

// IssueCodes lists FHIR R4's values for OperationOutcome.issue.code.
func IssueCodes() []string {
	return strings.Fields(`invalid structure required value invariant security login unknown expired forbidden
		suppressed processing not-supported duplicate multiple-matches not-found deleted too-long code-invalid
		extension too-costly business-rule conflict transient lock-error no-store exception timeout incomplete
		throttled informational`)
}
