package watch

import (
	"errors"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"barscheck/cmd/barscheck/internal/remote"
	"barscheck/validator"
	"barscheck/validator/paste"
)

// engine is Conversation.CheckDocument.
type engine func(*validator.Conversation, *paste.Document, validator.Options) ([]*validator.Verdict, error)

const mostReplayed, mostReplayedBytes = 100, 32 << 20

// checker keeps the one conversation. The engine takes a request with its response, so that it can forget a request
// that the receiver turned away. A slow request is judged alone, and when its response comes, the conversation
// is played again from that point.
type checker struct {
	options validator.Options
	engine  engine
	report  func(*Entry)

	now validator.Conversation
	// journal starts at the oldest unanswered request, and before is the conversation as it was then.
	journal []turn
	before  validator.Conversation
}

type turn struct {
	*exchange
	isAnswered bool
}

// options sets the clock to the time of the request, and settles a route that the user left open.
func (t turn) options(o validator.Options) validator.Options {
	if o.Now.IsZero() {
		o.Now = t.at
	}
	// A token for the receiver's own gateway does not make it the national API.
	isNational := strings.Contains(strings.ToLower(t.host), remote.NationalHost)
	if (o.Via == "" || o.Via == "auto") && !isNational && len(o.Given) == 0 {
		o.Via = "direct"
	}
	return o
}

// judgement is a verdict, or the reason that there is none.
type judgement struct {
	verdict *validator.Verdict
	fault   string
}

func (c *checker) whole(x *exchange) {
	request, response := c.play(turn{x, true})
	hidden := secretsOf(x)
	c.report(newEntry(x, paste.Request, request, hidden))
	c.report(newEntry(x, paste.Response, response, hidden))
}

func (c *checker) earlyRequest(x *exchange) {
	request, _ := c.play(turn{x, false})
	c.report(newEntry(x, paste.Request, request, requestSecrets(x)))
}

func (c *checker) lateResponse(x *exchange) {
	response := judgement{fault: "Too much other traffic passed before it came, so its request has been forgotten."}
	if at := slices.IndexFunc(c.journal, func(t turn) bool { return t.exchange == x }); at >= 0 {
		journal := c.journal
		journal[at].isAnswered = true
		c.now, c.journal = c.before, nil
		for i, t := range journal {
			if _, found := c.play(t); i == at {
				response = found
			}
		}
	}
	c.report(newEntry(x, paste.Response, response, secretsOf(x)))
}

func (c *checker) skipped(count int64) {
	c.report(skippedEntry(count, "The checks fell behind, so "+strconv.FormatInt(count, 10)+
		" exchanges were passed on unchecked. Later verdicts do not know of them."))
}

// play adds a turn to the conversation, and to the journal if an answer is awaited.
func (c *checker) play(t turn) (request, response judgement) {
	if len(c.journal) == 0 && !t.isAnswered {
		c.before = validator.Conversation{Memory: c.now.Memory.Clone()}
	}
	if len(c.journal) > 0 || !t.isAnswered {
		c.journal = append(c.journal, t)
	}
	for len(c.journal) > 0 && (c.journal[0].isAnswered || len(c.journal) > mostReplayed || c.journalBytes() > mostReplayedBytes) {
		c.judge(&c.before, c.journal[0])
		c.journal = slices.Delete(c.journal, 0, 1)
	}
	return c.judge(&c.now, t)
}

func (c *checker) journalBytes() (size int) {
	for _, t := range c.journal {
		if size += t.request.size; t.isAnswered {
			size += t.response.size
		}
	}
	return size
}

func (c *checker) judge(conversation *validator.Conversation, t turn) (request, response judgement) {
	options := t.options(c.options)
	var asked, answered, standIn *paste.Document
	var body string
	if body, request.fault = t.request.text(); request.fault == "" {
		asked = paste.FromHTTP(t.method, t.host, hideByName(t.target), hideHeaders(t.request.headers, "Authorization"), body)
	}
	if t.isAnswered {
		if body, response.fault = t.response.text(); t.method == http.MethodHead && t.status >= http.StatusBadRequest {
			response.fault = "The answer to HEAD has no body, so it has no error codes to check."
		} else if response.fault == "" {
			answered = paste.FromResponse(t.status, hideHeaders(t.response.headers, ""), body)
			answered.Messages[0].BodyUnknown = t.method == http.MethodHead
		}
		// A response that cannot be checked still says whether its request was taken.
		if !t.isSent {
			standIn = paste.FromResponse(http.StatusServiceUnavailable, nil, "")
		} else if t.status >= http.StatusMultipleChoices {
			standIn = paste.FromResponse(t.status, nil, "")
		}
	}
	if asked != nil && answered != nil {
		verdicts, err := c.check(conversation, options, asked, answered)
		if err == nil {
			return judgement{verdict: verdicts[0]}, judgement{verdict: verdicts[1]}
		}
		response.fault = err.Error()
	}
	if asked != nil {
		request = first(c.check(conversation, options, asked, standIn))
	}
	if answered != nil && request.verdict == nil {
		response = first(c.check(conversation, options, answered, nil))
		if v := response.verdict; v != nil && v.Passed {
			response = judgement{fault: "It is well formed, but could not be compared with its request."}
		}
	}
	return request, response
}

func first(verdicts []*validator.Verdict, err error) judgement {
	if err != nil {
		return judgement{fault: err.Error()}
	}
	return judgement{verdict: verdicts[0]}
}

// check runs the engine on a message, or on two. A check that fails leaves the conversation as it was.
func (c *checker) check(conversation *validator.Conversation, options validator.Options, one, two *paste.Document) (verdicts []*validator.Verdict, err error) {
	change := conversation.Memory.Begin()
	defer func() {
		// The panic's value is left out, since it could quote the message.
		if recover() != nil {
			verdicts, err = nil, errors.New("barscheck's own check broke on it, which is a fault in barscheck.") //nolint:staticcheck // It is shown as a sentence.
		}
		if err != nil {
			change.Undo()
		}
		change.End()
	}()
	if two == nil {
		return c.engine(conversation, one, options)
	}
	// Each message has places in its own text. They all fit in the longer one, and are then found again.
	both := &paste.Document{Text: one.Text, Messages: slices.Concat(one.Messages, two.Messages)}
	if len(two.Text) > len(one.Text) {
		both.Text = two.Text
	}
	verdicts, err = c.engine(conversation, both, options)
	if refusal := (*validator.InputError)(nil); errors.As(err, &refusal) {
		return nil, errors.New(refusal.Message)
	} else if err != nil {
		return nil, err
	}
	verdicts[0].Locate(one)
	verdicts[1].Locate(two)
	return verdicts, nil
}
