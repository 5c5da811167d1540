package watch

import (
	"errors"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"barscheck/cmd/barscheck/internal/coding"
	"barscheck/validator/paste"
)

// The reasons for not checking a message.
const (
	tooLarge = "Its body is over barscheck's limit of 10 MB."
	noRoom   = "The watcher had no room for a copy, because other large messages were waiting."
	cutShort = "Its body did not arrive whole."
)

// exchange is the copy of one request and its response. The checker may read the request once the exchange is
// queued, and the rest once done is closed.
type exchange struct {
	queue                *queue
	number               int64
	at, ended            time.Time
	method, host, target string
	request, response    part
	status               int
	// isSent is false when the receiver cannot have seen the request.
	isSent           bool
	queued, finished sync.Once
	done             chan struct{}
}

// part is the copy of one message. It does not change once it has ended.
type part struct {
	lock    sync.Mutex
	room    *budget
	headers [][2]string
	body    strings.Builder
	// size is what it has taken from the room.
	size int
	// fault says why it cannot be checked.
	fault   string
	isEnded bool
}

func (p *part) setHeaders(header http.Header) {
	var headers [][2]string
	size := 0
	for _, name := range slices.Sorted(maps.Keys(header)) {
		for _, value := range header[name] {
			headers, size = append(headers, [2]string{name, value}), size+len(name)+len(value)+32
		}
	}
	if !p.room.take(size) {
		p.end(noRoom)
		return
	}
	p.headers, p.size = headers, p.size+size
}

func (p *part) add(data []byte) {
	p.lock.Lock()
	defer p.lock.Unlock()
	switch {
	case p.isEnded:
		return
	case p.body.Len()+len(data) > paste.MaxMessage:
		p.fault = tooLarge
	case !p.room.take(len(data)):
		p.fault = noRoom
	default:
		p.size += len(data)
		p.body.Write(data)
		return
	}
	p.room.give(p.body.Len())
	p.size, p.isEnded = p.size-p.body.Len(), true
	p.body.Reset()
}

// end closes the copy, with a fault or none. Only the first call counts.
func (p *part) end(fault string) {
	p.lock.Lock()
	defer p.lock.Unlock()
	if !p.isEnded {
		p.isEnded, p.fault = true, fault
	}
}

func (p *part) header(name string) string {
	var values []string
	for _, h := range p.headers {
		if h[0] == name {
			values = append(values, h[1])
		}
	}
	return strings.Join(values, ", ")
}

// text gives the body, unzipped, or the reason that there is none to check.
func (p *part) text() (body, fault string) {
	if p.fault != "" {
		return "", p.fault
	}
	encoding := p.header("Content-Encoding")
	if encoding == "" || p.body.Len() == 0 {
		return p.body.String(), ""
	}
	var unzipped strings.Builder
	reader, err := coding.Unpack(encoding, strings.NewReader(p.body.String()))
	if err == nil {
		_, err = io.Copy(&unzipped, reader)
	}
	switch {
	case errors.Is(err, coding.ErrUnknown):
		return "", "Its Content-Encoding is not gzip, which is the only one that barscheck unpacks."
	case err != nil:
		return "", "Its Content-Encoding is gzip, but its body is not sound gzip data."
	case unzipped.Len() > paste.MaxMessage:
		return "", tooLarge
	}
	return unzipped.String(), ""
}

// tap copies a body as it streams past. Closing it leaves the body open, for its owner to close.
type tap struct {
	// reading keeps the copy in order when the transport and a 502 both read.
	reading sync.Mutex
	from    io.Reader
	part    *part
	whole   func()
}

func (t *tap) Read(into []byte) (int, error) {
	t.reading.Lock()
	defer t.reading.Unlock()
	n, err := t.from.Read(into)
	t.part.add(into[:n])
	if errors.Is(err, io.EOF) {
		t.part.end("")
		t.whole()
	} else if err != nil {
		t.part.end(cutShort)
	}
	return n, err
}

func (*tap) Close() error { return nil }

func (x *exchange) answered(response *http.Response) {
	x.status, x.isSent = response.StatusCode, true
	x.response.setHeaders(response.Header)
	if response.StatusCode == http.StatusSwitchingProtocols {
		// A server does not close such a connection when it stops, so the checks must not wait for it.
		x.response.end("The connection changed to another protocol.")
		x.finish()
		return
	}
	response.Body = struct {
		io.Reader
		io.Closer
	}{&tap{from: response.Body, part: &x.response, whole: func() {}}, response.Body}
}

func (x *exchange) enqueue() { x.queued.Do(func() { x.queue.add(x) }) }

func (x *exchange) finish() { x.finished.Do(x.close) }

func (x *exchange) close() {
	x.request.end("The exchange ended before its body had all been sent.")
	x.response.end(cutShort)
	x.enqueue()
	x.ended = time.Now()
	if close(x.done); x.number == 0 {
		x.queue.room.give(x.size())
	}
}

func (x *exchange) size() int { return x.request.size + x.response.size }
