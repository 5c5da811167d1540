package bars

import (
	"slices"
	"strings"

	"barscheck/validator/outcome"
	"barscheck/validator/reply"
	"barscheck/validator/rule"
)

// IsMessage reports whether a verdict is on a request whose IDs a receiver remembers, to know a retry.
func IsMessage(request *rule.Verdict) bool {
	return request.Standard == Name && slices.ContainsFunc(operations, func(o Operation) bool {
		return request.Request == rule.RequestName(o.Verb, o.Path) && slices.Contains(o.Stages, "integrity")
	})
}

// advise tells the sender what a response means for it.
func advise(p *reply.Reply, retry outcome.Retry, unechoed bool) *rule.Reading {
	reading := &rule.Reading{
		Scenarios: reply.Scenarios(requestGroups(), p.Triple),
		Next:      retry.AdviceFor(p.Request == nil || IsMessage(p.Request)),
		EndUser:   forEndUser(p.Triple, retry),
		Log: []string{
			"The time, the verb and the endpoint, and the target service.",
			"X-Request-Id and X-Correlation-Id, by which the API and the receiver can find the request.",
		},
	}
	reading.Producer, reading.Contact = producerAndContact(p)
	if p.Outcome != nil {
		reading.Log = append(reading.Log, "The HTTP status, the error code, the issue code, the outcome's id and its diagnostics.")
	} else if !p.OK() {
		reading.Log = append(reading.Log, "The status, every response header, the start of the body, and any TLS or network error.")
	}
	switch {
	case p.OK() && reply.IsFailure(p.Issue):
		reading.Producer, reading.Contact = "The status is a success, but the body reports an error.", "The receiver's supplier, now."
		reading.Next = "By its status it counts as delivered, but do not rely on that. Confirm with the service before sending it again."
		reading.EndUser = "We cannot confirm that the service has received this. Phone the service before trying again."
	case unechoed:
		reading.Next = "It does not echo both IDs, so it confirms nothing. " + reading.Next
	case p.Triple == duplicate:
		reading.Next = "This 409 confirms that an earlier attempt was taken. " + reading.Next
	}
	return reading
}

func producerAndContact(p *reply.Reply) (producer, contact string) {
	const supplier, nhs = "If it keeps happening, the receiver's supplier.", "If it keeps happening, NHS England's BaRS support."
	code, known := outcome.Lookup(p.Code)
	switch {
	case p.OK():
		return "The receiver answered with a success.", "No one."
	case p.Outcome == nil:
		return "There is no OperationOutcome to say who answered. It is often a gateway or another network device.",
			"Your own network team first. If it keeps happening, NHS England's BaRS support."
	case !known:
		return "There is no BaRS error code to say who answered.", supplier
	case p.Triple == duplicate:
		return "The receiver answered.", "No one."
	case slices.Contains([]string{"REC_TIMEOUT", "REC_SERVICE_UNAVAILABLE", "REC_UNAVAILABLE", "REC_SERVER_ERROR", "REC_FORBIDDEN"}, p.Code):
		return "The receiver answered, or the API did in its place. " + code.Meaning, supplier
	case code.Party == outcome.Receiver && slices.Contains([]int{400, 405, 406}, code.Status):
		return "The receiver answered. " + code.Meaning, "Your own developers, since the request is at fault. If they find nothing, the receiver's supplier."
	case code.Party == outcome.Receiver:
		return "The receiver answered. " + code.Meaning, supplier
	case code.Party == outcome.API && p.Triple.Status == 429:
		return "The API answered, and the receiver never saw the request. The sender has gone over the API's rate limit.",
			"Your own developers, to send less often. For a higher limit, NHS England's BaRS support."
	case strings.HasPrefix(p.Code, "SEND_"), code.Status == 400:
		return "The API answered, and the receiver never saw the request. " + code.Meaning, "Your own developers, since the request or its token is at fault."
	}
	return "The API's proxy answered. " + code.Meaning, nhs
}

// forEndUser words a response for the person at the screen. It always says whether the request arrived.
func forEndUser(t outcome.Triple, retry outcome.Retry) string {
	const otherwise = "Contact the service another way, and tell your IT help desk."
	switch {
	case retry == outcome.Delivered:
		return "The service has received this. You do not need to send it again."
	case retry == outcome.RetryUnchanged:
		return "We cannot yet confirm that the service has received this. We are trying again, so please do not re-enter it. If it is urgent, phone the service."
	case retry == outcome.RetryWithNewToken:
		return "This has not been sent yet. We are reconnecting and will try again. If it is urgent, phone the service."
	case t.Status == 409:
		return "The service has not accepted this, because the appointment has been taken or the record has changed. Refresh, check the details and try again."
	case t.Status == 404:
		return "The service or the record could not be found, so nothing has been sent. Choose another service, or contact this one another way."
	case t.Status == 422 && t.IssueCode == "too-costly":
		return "That search covers too many days. Choose a shorter period."
	case t.Status == 501 || t.Status == 422 && t.IssueCode == "not-supported":
		return "This service cannot take this kind of request electronically. Choose another service, or contact this one another way."
	case t.Status == 401 || t.Status == 403:
		return "This has not been received, because your organisation does not have access to the service. " + otherwise
	}
	return "The service has not accepted this, because of a technical problem. " + otherwise
}
