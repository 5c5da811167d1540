package receiver

import (
	"errors"
	"io"
	"net/http"
	"strings"
	"sync/atomic"

	"barscheck/cmd/barscheck/internal/coding"
	"barscheck/validator/paste"
	"barscheck/validator/sandbox"
)

const (
	// smallBody is more than any ordinary message has.
	smallBody = 256 << 10
	// The bytes of all bodies in memory are bounded, and not their number, so a stalled upload costs only what it has
	// sent. The start of each body has room of its own, which large ones cannot use up.
	roomForStarts, roomForRests = 64 << 20, 128 << 20
)

var errNoRoom = errors.New("no room for the body")

// room counts the bytes of the bodies in memory.
type room struct{ starts, rests atomic.Int64 }

// A body takes room as it is written, until it is released.
type body struct {
	room         *room
	text         strings.Builder
	start, rests int64
}

func (b *body) Write(chunk []byte) (int, error) {
	size := int64(len(chunk))
	taken, pool, limit := &b.start, &b.room.starts, int64(roomForStarts)
	if b.text.Len()+len(chunk) > smallBody {
		taken, pool, limit = &b.rests, &b.room.rests, roomForRests
	}
	if *taken += size; pool.Add(size) > limit {
		return 0, errNoRoom
	}
	return b.text.Write(chunk)
}

func (b *body) release() {
	b.room.starts.Add(-b.start)
	b.room.rests.Add(-b.rests)
}

// wire keeps a failure of the connection apart from a fault in what it carried.
type wire struct {
	io.LimitedReader
	err error
}

func (w *wire) Read(p []byte) (int, error) {
	n, err := w.LimitedReader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		w.err = err
	}
	return n, err
}

// read gives the request its body, unpacked, or the reason why it has none. It fails when the connection does.
func (b *body) read(r *http.Request, request *sandbox.Request) error {
	if request.TooLong = r.ContentLength > paste.MaxMessage; request.TooLong || r.ContentLength == 0 {
		return nil
	}
	sent := &wire{LimitedReader: io.LimitedReader{R: r.Body, N: paste.MaxMessage + 1}}
	source, err := coding.Unpack(strings.Join(r.Header.Values("Content-Encoding"), ","), sent)
	if err == nil {
		_, err = io.Copy(b, source)
	}
	switch {
	case sent.err != nil:
		return sent.err
	case sent.N == 0 || b.text.Len() > paste.MaxMessage:
		request.TooLong = true
	case errors.Is(err, coding.ErrUnknown):
		request.Unread = sandbox.UnknownEncoding
	case errors.Is(err, errNoRoom):
		request.Unread = sandbox.NoRoom
	case err != nil:
		request.Unread = sandbox.BrokenEncoding
	default:
		request.Body = b.text.String()
	}
	return nil
}
