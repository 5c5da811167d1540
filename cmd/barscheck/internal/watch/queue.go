package watch

import (
	"net/http"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// mostHeld and mostHeldBytes bound the copies that are under way or waiting for their check.
	mostHeld, mostHeldBytes = 1000, 64 << 20
	// patience is how long an unanswered request holds back the verdicts on later ones.
	patience = 500 * time.Millisecond
	// headStart lets a sender on the same cores read its answer before the check competes for them.
	headStart = 2 * time.Millisecond
)

// budget is an amount that can be borrowed without waiting.
type budget struct{ left atomic.Int64 }

func (b *budget) take(n int) bool {
	if b.left.Add(int64(-n)) < 0 {
		b.give(n)
		return false
	}
	return true
}

func (b *budget) give(n int) { b.left.Add(int64(n)) }

// queue hands exchanges to the checker in the order of their requests, which is the order that the receiver
// met them in. When it is full, an exchange is counted and left out.
type queue struct {
	room, places budget
	skipped      atomic.Int64
	// numbering keeps the numbers in the order of the channel.
	numbering sync.Mutex
	last      int64
	// Each place has room in both, so a send never waits. late has slow exchanges that have now ended.
	waiting, late       chan *exchange
	nudge, stop, closed chan struct{}
}

func newQueue() *queue {
	q := &queue{
		waiting: make(chan *exchange, mostHeld), late: make(chan *exchange, mostHeld),
		nudge: make(chan struct{}, 1), stop: make(chan struct{}), closed: make(chan struct{}),
	}
	q.room.give(mostHeldBytes)
	q.places.give(mostHeld)
	return q
}

func (q *queue) open(r *http.Request, host, target string) *exchange {
	x := &exchange{queue: q, method: r.Method, host: host, target: target, done: make(chan struct{})}
	x.request.room, x.response.room = &q.room, &q.room
	if q.room.take(len(target)) {
		x.request.size = len(target)
		x.request.setHeaders(r.Header)
	} else {
		x.target = ""
		x.request.end(noRoom)
	}
	return x
}

func (q *queue) add(x *exchange) {
	if !q.places.take(1) {
		q.skipped.Add(1)
		select {
		case q.nudge <- struct{}{}:
		default:
		}
		return
	}
	q.numbering.Lock()
	defer q.numbering.Unlock()
	q.last++
	x.number, x.at = q.last, time.Now()
	q.waiting <- x
}

func (q *queue) run(c *checker) {
	defer close(q.closed)
	for stop, isStopping := q.stop, false; ; {
		if skipped := q.skipped.Swap(0); skipped > 0 {
			c.skipped(skipped)
		}
		if isStopping && q.places.left.Load() == mostHeld {
			return
		}
		// An answer that has come goes first, since the next request may follow from it.
		source := q.waiting
		if len(q.late) > 0 {
			source = nil
		}
		select {
		case x := <-q.late:
			c.lateResponse(x)
			q.release(x)
		case x := <-source:
			q.next(c, x)
		case <-q.nudge:
		case <-stop:
			stop, isStopping = nil, true
		}
	}
}

func (q *queue) next(c *checker, x *exchange) {
	select {
	case <-x.done:
	case <-time.After(time.Until(x.at.Add(patience))):
	}
	select {
	case <-x.done:
		time.Sleep(time.Until(x.ended.Add(headStart)))
		c.whole(x)
		q.release(x)
	default:
		c.earlyRequest(x)
		go func() {
			<-x.done
			q.late <- x
		}()
	}
}

func (q *queue) release(x *exchange) {
	q.room.give(x.size())
	q.places.give(1)
}

func (q *queue) close() {
	close(q.stop)
	<-q.closed
}
