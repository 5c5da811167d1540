// Package sandbox is a receiver that a sender under development can call. It does no I/O and never
// waits: `barscheck receive` and the edge worker carry its answers.
package sandbox

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"barscheck/validator"
	"barscheck/validator/fhir"
	"barscheck/validator/internal/own"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/outcome"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
	"barscheck/validator/state"
)

// HeaderPrefix starts a request header that sets an option for that request, as in "Barscheck-Given: slot-busy".
const HeaderPrefix = "Barscheck-"

// MaxDelay is the longest that processing can be made to take.
const MaxDelay = time.Minute

// Request is an HTTP request as a server received it.
type Request struct {
	Method, Host, Target string
	Headers              [][2]string
	Body                 string
	// TooLong is true when the body is past paste.MaxMessage, and has not been read.
	TooLong bool
	// Unread is any other reason why there is no body. A body that was packed is given unpacked.
	Unread BodyFault
	// Base is the URL that Target follows, for links. It defaults to http:// and the host.
	Base string
}

// A BodyFault is why a server could not read a body.
type BodyFault string

// The faults.
const (
	UnknownEncoding BodyFault = "unknown-encoding"
	BrokenEncoding  BodyFault = "broken-encoding"
	NoRoom          BodyFault = "no-room"
)

// Answer is what to send back, and when.
type Answer struct {
	outcome.Response
	Wait time.Duration
	// Changed is true when the memory has changed, and so needs storing.
	Changed bool
	// Gzip is true when the sender accepts gzip. The server packs the body, and adds Content-Encoding and Vary.
	Gzip bool
	// Log describes the exchange. Nothing in it comes from the request, except IDs that are UUIDs.
	Log string
}

// Receiver answers requests and remembers them. It is not safe for concurrent use.
type Receiver struct {
	validator.Conversation
	Options validator.Options
	// Timeout is how long a sender waits for a slow message before it gets a 408, or Care Connect's 504.
	// It defaults to half of Options.Processing.
	Timeout time.Duration
}

// Answer judges a request with the engine, and makes the body of a success. HEAD gets the answer of GET, and the
// server leaves the body out.
func (r *Receiver) Answer(request Request) Answer { return r.Prepare(request)() }

// Prepare is Answer in two steps. It does the slow one, which does not use the memory and so may run beside other
// calls. The function that it gives does the rest, and may not.
func (r *Receiver) Prepare(request Request) func() Answer {
	if request.Method == "HEAD" {
		request.Method = "GET"
	}
	document := paste.FromHTTP(request.Method, request.Host, request.Target, request.Headers, request.Body)
	x := &exchange{Message: document.Messages[0], memory: &r.Memory, options: r.Options, url: request.Target}
	if strings.HasPrefix(x.url, "/") {
		x.url = cmp.Or(request.Base, "http://"+request.Host) + x.url
	}
	if x.options.NewID == nil {
		x.options.NewID = outcome.NewID
	}
	err := x.readOptions()
	s := x.standard()
	if x.standardName = s.Name; s.rest != nil {
		x.operation, x.id, _ = s.rest(x.Method, x.Path())
	}
	slots := s.prepare(x.Message, (*own.Set)(x.options.Profiles))
	if x.isStored() && x.Method != "GET" && x.Method != "DELETE" {
		x.readResource()
	}
	return func() (a Answer) {
		switch {
		case err != nil:
			// This is not the standard's answer, so it must not look like one.
			a = Answer{Response: outcome.Response{Status: 400, Body: "barscheck: " + err.Error() + "\n"}, Log: "400 for an unusable " + HeaderPrefix + " header"}
			a.Add("Content-Type", "text/plain; charset=utf-8")
		case request.TooLong || request.Unread != "":
			a = s.refuseBody(x, request.Unread)
		case slots > state.MaxEntries:
			a = s.refuse(x, s.errors.tooLong, "The Appointment is past barscheck's limit of "+strconv.Itoa(state.MaxEntries)+" slots.")
		default:
			a = r.judge(s, x, document)
		}
		x.addHTTPHeaders(s, &a)
		return a
	}
}

// judge answers a request that could be read.
func (r *Receiver) judge(s *standard, x *exchange, document *paste.Document) Answer {
	now := time.Now()
	x.options.Now = cmp.Or(x.options.Now, now)
	x.finishProcessing(now)
	if s.lacks(x) {
		x.options.Given = append(slices.Clip(x.options.Given), "not-found")
	}
	held, listed, hadForgotten := r.Memory.Slots.Len(), r.Memory.Records.Size(), r.Memory.ForgotSlots()
	if x.isStored() && x.id != "" {
		x.earlier, x.hadRecord = r.Memory.Records.Get(x.key())
	}
	change := r.Memory.Begin()
	defer change.End()
	verdicts, err := r.CheckDocument(document, x.options)
	if refusal := (*validator.InputError)(nil); errors.As(err, &refusal) {
		return s.refuse(x, s.errors.tooLong, refusal.Message)
	} else if err != nil {
		return s.refuse(x, s.errors.serverError, "The receiver's own options are unusable.")
	}
	x.verdict = verdicts[0]
	limit, diagnostics := x.keep(&s.errors)
	switch {
	case r.Memory.Slots.Len() > max(held, maxHeld) || r.Memory.ForgotSlots() && !hadForgotten:
		limit, diagnostics = s.errors.full, "The receiver is full: barscheck holds at most "+strconv.Itoa(maxHeld)+" slots. Nothing was changed. Cancel a booking, and send this again."
	case r.Memory.Records.Size() > max(listed, maxListed):
		limit, diagnostics = s.errors.full, "The receiver is full: its Appointments, cancelled or not, may name at most "+strconv.Itoa(maxListed>>10)+" KB of slot ids. Nothing was changed. Delete some, and send this again."
	}
	if diagnostics != "" {
		// Not even the IDs are remembered, so that the same request can succeed once there is room.
		change.Undo()
		refusal := s.refuse(x, limit, diagnostics)
		refusal.Log = x.log(refusal.Log)
		return refusal
	}
	x.startProcessing(now)
	answer := x.answer(s, cmp.Or(r.Timeout, x.options.Processing/2))
	answer.Changed = x.verdict.Receipt != nil
	return answer
}

func (x *exchange) readOptions() error {
	for _, h := range x.Headers {
		name, isOurs := strings.CutPrefix(strings.ToLower(h.Name), strings.ToLower(HeaderPrefix))
		var err error
		switch {
		case !isOurs:
		case name == "delay":
			x.options.Processing, err = parseDelay(h.Value)
		default:
			err = x.options.Set(name, h.Value)
		}
		if err != nil {
			return errors.New("header " + h.Name + ": " + err.Error())
		}
	}
	return nil
}

func parseDelay(text string) (time.Duration, error) {
	delay, err := time.ParseDuration(text)
	if err != nil || delay < 0 || delay > MaxDelay {
		return 0, errors.New("the delay is " + phrase.Quote(text) + ", but must be a time such as 4s, of at most a minute")
	}
	return delay, nil
}

func (x *exchange) answer(s *standard, timeout time.Duration) Answer {
	v, delay := x.verdict, x.options.Processing
	if v.Receipt == nil {
		delay = 0
	}
	if delay > timeout {
		late := s.refuse(x, s.errors.timeout, "The receiver did not answer in time.")
		late.Add(HeaderPrefix+"Rule", s.timeoutRule)
		late.Wait, late.Log = timeout, x.log(late.Log+" (still processing)")
		return late
	}
	a := Answer{Response: v.Response, Wait: delay, Log: x.log(strings.TrimSpace(v.Triple.String() + " " + v.Workflow))}
	if v.Rule != nil {
		a.Add(HeaderPrefix+"Rule", v.Rule.ID)
		a.Log += " rule=" + v.Rule.ID
	} else if v.Errors > 0 {
		a.Add(HeaderPrefix+"Errors", strconv.Itoa(v.Errors))
		a.Log += " payload-errors=" + strconv.Itoa(v.Errors)
	}
	if v.OK() && a.Body == "" {
		return x.succeed(s, a)
	}
	return a
}

func (x *exchange) log(answer string) string {
	line := x.verdict.Request + " -> " + answer
	if id := x.verdict.RequestID; id != "" {
		line += " request=" + id
	}
	if id := x.verdict.CorrelationID; id != "" {
		line += " correlation=" + id
	}
	return line
}

// succeed gives an answer the resource that goes with its operation.
func (x *exchange) succeed(s *standard, a Answer) Answer {
	x.Indent = true
	if x.answerAsProxy(&a) {
		return a
	}
	s.writeSuccess(x)
	a.Headers = append(a.Headers, x.headers...)
	if a.Body = string(x.Bytes); rule.FormatAsked(x.Message) == fhir.XML {
		a.Body = s.inXML(a.Body)
	}
	return a
}
