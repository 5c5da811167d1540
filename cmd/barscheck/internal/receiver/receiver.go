// Package receiver puts the sandbox receiver behind HTTP.
package receiver

import (
	"context"
	"errors"
	"io"
	"log"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"barscheck/validator/paste"
	"barscheck/validator/sandbox"
)

// maxReading bounds the bodies that are in memory at once. Other requests wait their turn.
const maxReading = 16

type handler struct {
	stopping <-chan struct{}
	log      *log.Logger
	reading  chan struct{}

	// One lock covers both the check and the record, so that two copies of a message cannot both be first.
	lock     sync.Mutex
	receiver sandbox.Receiver
}

// New makes the handler. When the context ends, answers that are being held back are sent at once.
func New(ctx context.Context, receiver sandbox.Receiver, logTo io.Writer) http.Handler {
	return &handler{stopping: ctx.Done(), log: log.New(logTo, "", log.Ltime), reading: make(chan struct{}, maxReading), receiver: receiver}
}

func (h *handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	answer, err := h.answer(r)
	if err != nil {
		h.log.Print("400 for a body that did not arrive whole")
		http.Error(w, "barscheck: the body did not arrive whole", http.StatusBadRequest)
		return
	}
	if answer.Wait > 0 {
		select {
		case <-time.After(answer.Wait):
		case <-h.stopping:
		case <-r.Context().Done():
		}
	}
	h.log.Print(answer.Log)
	for _, header := range answer.Headers {
		w.Header().Add(header[0], header[1])
	}
	if answer.Status == http.StatusRequestEntityTooLarge {
		w.Header().Set("Content-Length", strconv.Itoa(len(answer.Body)))
		w.Header().Set("Connection", "close")
		defer discardRest(w, r)()
	}
	w.WriteHeader(answer.Status)
	_, _ = io.WriteString(w, answer.Body) // A sender that has gone cannot be told.
}

// discardRest gives a function that sends the answer and then reads on for a moment. Closing while the
// sender is still writing would reset its connection, and it would see that and not the 413.
func discardRest(w http.ResponseWriter, r *http.Request) func() {
	control := http.NewResponseController(w)
	err := control.EnableFullDuplex()
	return func() {
		if errors.Join(err, control.Flush(), control.SetReadDeadline(time.Now().Add(5*time.Second))) == nil {
			_, _ = io.Copy(io.Discard, r.Body) // It ends with the body or the deadline.
		}
	}
}

func (h *handler) answer(r *http.Request) (sandbox.Answer, error) {
	request := sandbox.Request{Method: r.Method, Host: r.Host, Target: r.RequestURI, TooLong: r.ContentLength > paste.MaxMessage}
	for _, name := range slices.Sorted(maps.Keys(r.Header)) {
		for _, value := range r.Header[name] {
			request.Headers = append(request.Headers, [2]string{name, value})
		}
	}
	if r.ContentLength != 0 && !request.TooLong {
		h.reading <- struct{}{}
		defer func() { <-h.reading }()
		var body strings.Builder
		body.Grow(int(max(r.ContentLength, 0)))
		if _, err := io.Copy(&body, io.LimitReader(r.Body, paste.MaxMessage+1)); err != nil {
			return sandbox.Answer{}, err
		}
		if request.TooLong = body.Len() > paste.MaxMessage; !request.TooLong {
			request.Body = body.String()
		}
	}
	h.lock.Lock()
	defer h.lock.Unlock()
	return h.receiver.Answer(request), nil
}
