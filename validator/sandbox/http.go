package sandbox

import (
	"slices"
	"strconv"
	"strings"

	"barscheck/validator/outcome"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

// refuseBody answers a request whose body was not read. With no fault, it was too long.
func (s *standard) refuseBody(x *exchange, fault BodyFault) (a Answer) {
	switch fault {
	case UnknownEncoding:
		a = s.refuse(x, s.errors.unknownEncoding, "Content-Encoding must be gzip, or be left out.")
		a.Add("Accept-Encoding", "gzip")
	case BrokenEncoding:
		a = s.refuse(x, s.errors.brokenEncoding, "Content-Encoding says gzip, but the body is not gzip data, or is cut short.")
	case NoRoom:
		a = s.refuse(x, s.errors.busy, "The receiver is reading too many large bodies at once. Send this again.")
		a.Add("Retry-After", "1")
	default:
		a = s.refuse(x, s.errors.tooLong, "The body is past barscheck's limit of "+strconv.Itoa(paste.MaxMessage>>20)+" MB.")
	}
	return a
}

// addHTTPHeaders adds what RFC 9110 asks for, and the standards leave unsaid.
func (x *exchange) addHTTPHeaders(s *standard, a *Answer) {
	switch a.Status {
	case 401:
		challenge := `Bearer realm="barscheck"`
		if x.Header("Authorization") != nil && x.verdict.Source == outcome.API {
			challenge += `, error="invalid_token"`
		}
		a.Add("WWW-Authenticate", challenge)
	case 405:
		// An empty Allow is how a path with no verbs is shown, so Add will not do.
		a.Headers = append(a.Headers, [2]string{"Allow", strings.Join(s.verbsAt(x.Path()), ", ")})
	}
	a.Gzip = a.Body != "" && acceptsGzip(rule.HeaderValue(x.Message, "Accept-Encoding"))
}

func (s *standard) verbsAt(path string) []string {
	return slices.DeleteFunc([]string{"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE"}, func(verb string) bool {
		return !s.takes(strings.Replace(verb, "HEAD", "GET", 1), path)
	})
}

// acceptsGzip reads Accept-Encoding. A named coding wins over the wildcard, and a weight of 0 refuses it.
func acceptsGzip(header string) (accepts bool) {
	for item := range strings.SplitSeq(strings.ToLower(header), ",") {
		coding, parameter, _ := strings.Cut(item, ";")
		weight, isWeighted := strings.CutPrefix(strings.TrimSpace(parameter), "q=")
		isWanted := !isWeighted || strings.Trim(weight, "0.") != ""
		switch strings.TrimSpace(coding) {
		case "gzip", "x-gzip":
			return isWanted
		case "*":
			accepts = isWanted
		}
	}
	return accepts
}
