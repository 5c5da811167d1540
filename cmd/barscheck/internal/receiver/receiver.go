// Package receiver puts the sandbox receiver behind HTTP.
package receiver

import (
	"compress/gzip"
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

	"barscheck/validator/rule"
	"barscheck/validator/sandbox"
)

// A check takes many times its body's size in memory, so only a few run at once. Large bodies queue apart.
const maxSmallChecks, maxLargeChecks = 8, 2

type handler struct {
	stopping <-chan struct{}
	log      *log.Logger
	origins  []string
	// isProxy is true when preflights are answered as the published proxy does.
	isProxy bool

	room                     room
	smallChecks, largeChecks chan struct{}

	// One lock covers both the look at the memory and the record, so that two copies of a message cannot both be first.
	lock     sync.Mutex
	receiver sandbox.Receiver
}

// New makes the handler. When the context ends, answers that are being held back are sent at once.
// Web pages on this machine may call it, and so may those of the origins.
func New(ctx context.Context, receiver sandbox.Receiver, logTo io.Writer, origins ...string) http.Handler {
	return &handler{
		stopping: ctx.Done(), log: log.New(logTo, "", log.Ltime), receiver: receiver, origins: origins, isProxy: receiver.Options.Via == string(rule.Apigee),
		smallChecks: make(chan struct{}, maxSmallChecks), largeChecks: make(chan struct{}, maxLargeChecks),
	}
}

func (h *handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if h.answerPreflight(w, r) {
		return
	}
	answer, isUnread, err := h.answer(r)
	if err != nil {
		h.log.Print("400 for a body that did not arrive whole")
		h.share(w.Header(), r)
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
	h.share(w.Header(), r)
	if w.Header().Add("Vary", "Accept, Accept-Encoding"); answer.Gzip {
		w.Header().Set("Content-Encoding", "gzip")
		answer.Body = pack(answer.Body)
	}
	w.Header().Set("Content-Length", strconv.Itoa(len(answer.Body)))
	if isUnread {
		w.Header().Set("Connection", "close")
		defer discardRest(w, r)()
	}
	w.WriteHeader(answer.Status)
	_, _ = io.WriteString(w, answer.Body) // A sender that has gone cannot be told, and HEAD takes no body.
}

var packers = sync.Pool{New: func() any { return gzip.NewWriter(nil) }}

func pack(text string) string {
	var packed strings.Builder
	packer, _ := packers.Get().(*gzip.Writer)
	defer packers.Put(packer)
	packer.Reset(&packed)
	// Writing to memory cannot fail.
	_, _ = io.WriteString(packer, text)
	_ = packer.Close()
	return packed.String()
}

// discardRest gives a function that sends the answer and then reads on for a moment. Closing while the
// sender is still writing would reset its connection, and it would see that and not the refusal.
func discardRest(w http.ResponseWriter, r *http.Request) func() {
	control := http.NewResponseController(w)
	err := control.EnableFullDuplex()
	return func() {
		if errors.Join(err, control.Flush(), control.SetReadDeadline(time.Now().Add(5*time.Second))) == nil {
			_, _ = io.Copy(io.Discard, r.Body) // It ends with the body or the deadline.
		}
	}
}

// answer also reports whether some of the body may be left unread.
func (h *handler) answer(r *http.Request) (answer sandbox.Answer, isUnread bool, err error) {
	request := sandbox.Request{Method: r.Method, Host: r.Host, Target: r.RequestURI}
	for _, name := range slices.Sorted(maps.Keys(r.Header)) {
		for _, value := range r.Header[name] {
			request.Headers = append(request.Headers, [2]string{name, value})
		}
	}
	body := body{room: &h.room}
	defer body.release()
	if err := body.read(r, &request); err != nil {
		return answer, true, err
	}
	checks := h.smallChecks
	if len(request.Body) > smallBody {
		checks = h.largeChecks
	}
	checks <- struct{}{}
	defer func() { <-checks }()
	finish := h.receiver.Prepare(request)
	h.lock.Lock()
	defer h.lock.Unlock()
	return finish(), request.TooLong || request.Unread != "", nil
}
