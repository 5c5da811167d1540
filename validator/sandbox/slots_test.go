package sandbox_test

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tidwall/gjson"
	"github.com/tidwall/sjson"

	"barscheck/validator/outcome"
	"barscheck/validator/sandbox"
	"barscheck/validator/state"
)

// A desk writes requests about bookings, from samples that it expands once.
type desk struct {
	*testing.T
	samples map[string]sandbox.Request
}

// write gives a sample new IDs, and its Appointment an id, a status and slots. An empty one is left out.
func (d *desk) write(sample, id, status string, slots []string, headers ...[2]string) sandbox.Request {
	if d.samples[sample].Method == "" {
		d.samples[sample] = sandbox.Requests(d.T, "from "+sample)[0]
	}
	r, at := d.samples[sample], ""
	headers = append(headers, [2]string{outcome.RequestID, outcome.NewID()}, [2]string{outcome.CorrelationID, outcome.NewID()})
	r.Headers = append(slices.DeleteFunc(slices.Clone(r.Headers), func(h [2]string) bool {
		return slices.ContainsFunc(headers, func(other [2]string) bool { return strings.EqualFold(h[0], other[0]) })
	}), headers...)
	set := func(path string, value any, isWanted bool) {
		if isWanted {
			r.Body, _ = sjson.Set(r.Body, path, value)
		} else {
			r.Body, _ = sjson.Delete(r.Body, path)
		}
	}
	if strings.HasPrefix(sample, "booking.") {
		at = "entry.1.resource."
		set("id", outcome.NewID(), true)
		if gjson.Get(r.Body, "entry.2.resource.resourceType").Str == "Slot" {
			set("entry.2", nil, false)
		}
	} else if r.Method != "POST" {
		r.Target = "/Appointment/" + id
	}
	if r.Body == "" {
		return r
	}
	var references []map[string]string
	for _, slot := range slots {
		references = append(references, map[string]string{"reference": "Slot/" + slot})
	}
	set(at+"id", id, id != "")
	set(at+"status", status, status != "")
	set(at+"slot", references, slots != nil)
	return r
}

// A booking is the model's. It holds its slots while it is booked.
type booking struct {
	id, status string
	slots      []string
	// version is 0 in BaRS.
	version int
}

type model []*booking

func (m model) held() map[string]string {
	held := map[string]string{}
	for _, b := range m {
		for _, slot := range b.slots {
			if b.status == "booked" {
				held[slot] = "Appointment/" + b.id
			}
		}
	}
	return held
}

// step makes up a request. It gives the status that is due, the booking, and what a success makes of that.
func (m model) step(d *desk, random *rand.Rand) (r sandbox.Request, want int, b *booking, after booking) {
	var slots []string
	for _, n := range random.Perm(8)[:1+random.IntN(3)] {
		slots = append(slots, "slot"+strconv.Itoa(n))
	}
	maybe := [][]string{nil, slots}[random.IntN(2)]
	b, want, taken := &booking{}, 200, 409
	if len(m) > 0 && random.IntN(3) > 0 {
		b = m[len(m)-1-random.IntN(min(len(m), 6))]
	}
	after = *b
	change := func(sample, status string, named []string) {
		r, after.status = d.write(sample, after.id, status, named), cmp.Or(status, b.status)
		if named != nil && sample != "booking.cancel" || sample == "appointment.replace" {
			after.slots = named
		}
	}
	cancel := func(id string, version int) sandbox.Request {
		return d.write("cc-cancel", id, "cancelled", maybe, [2]string{"If-Match", `W/"` + strconv.Itoa(version) + `"`})
	}
	switch n := random.IntN(8); {
	case b.id == "" && n < 3:
		after.id = outcome.NewID()
		change("booking.new", "booked", slots)
	case b.id == "" && n < 5:
		change("appointment.create", "booked", slots)
	case b.id == "" && n < 7:
		change("cc-book", "booked", slots)
		want, taken, after.version = 201, 422, 1
	case b.id == "" || b.version == 0 && n == 7:
		return cancel(cmp.Or(b.id, outcome.NewID()), 1), 404, b, after
	case b.version > 0 && n < 2:
		return cancel(b.id, b.version+1), 409, b, after
	case b.version > 0 && n == 2:
		// BaRS cannot see the booking.
		return d.write("appointment.replace", b.id, "cancelled", b.slots), 404, b, after
	case b.version > 0:
		r, after.status, after.version = cancel(b.id, b.version), "cancelled", b.version+1
	case b.status == "deleted":
		return d.write("appointment.change", b.id, "booked", slots), 404, b, after
	case n < 2:
		change("booking.update", "booked", maybe)
	case n == 2:
		change("booking.cancel", "cancelled", maybe)
	case n == 3:
		change("appointment.replace", []string{"booked", "cancelled"}[random.IntN(2)], maybe)
	case n < 6:
		change("appointment.change", []string{"booked", "cancelled", ""}[random.IntN(3)], maybe)
	default:
		change("appointment.delete", "deleted", nil)
	}
	for _, slot := range after.slots {
		if holder := m.held()[slot]; after.status == "booked" && holder != "" && holder != "Appointment/"+b.id {
			want = taken
		}
	}
	return r, want, b, after
}

func TestNoSlotIsHeldTwiceOrLeaked(t *testing.T) {
	d, seen := &desk{t, map[string]sandbox.Request{}}, map[int]int{}
	for seed := range uint64(20) {
		var receiver sandbox.Receiver
		var bookings model
		type attempt struct {
			sandbox.Request
			want int
		}
		var retries []attempt
		random := rand.New(rand.NewPCG(seed, 12))
		for step := range 100 {
			r, want, b, after := bookings.step(d, random)
			isRetry := len(retries) > 0 && random.IntN(6) == 0
			if isRetry {
				earlier := retries[random.IntN(len(retries))]
				r, want = earlier.Request, earlier.want
			}
			a := receiver.Answer(r)
			if seen[a.Status]++; a.Status != want {
				t.Fatalf("seed %d, step %d: %s, want %d", seed, step, a.Log, want)
			}
			// Care Connect knows no retries, so a second booking is a new one. A second cancellation has an old version.
			if isBaRS := !strings.Contains(r.Body, `"#patient"`); want == 200 {
				retries = append(retries, attempt{r, 409})
			} else if isBaRS || want == 404 {
				retries = append(retries, attempt{r, want})
			}
			if !isRetry && want < 300 {
				if after.id == "" {
					after.id = idIn(location(a))
				} else if b.id == "" {
					after.id = gjson.Get(a.Body, "entry.1.resource.id").Str
				}
				if b.id == "" {
					bookings = append(bookings, b)
				}
				*b = after
			}
			// Half of the receivers store their memory between requests, as the worker does.
			if stored, _ := receiver.Memory.MarshalJSON(); seed%2 == 0 && receiver.Memory.UnmarshalJSON(stored) != nil {
				t.Fatal("the memory does not open")
			}
			if got := maps.Collect(receiver.Memory.Slots.All()); !maps.Equal(got, bookings.held()) {
				t.Fatalf("seed %d, step %d: after %s\nthe receiver holds %v\nand the model %v", seed, step, a.Log, got, bookings.held())
			}
		}
	}
	for _, status := range []int{200, 201, 404, 409, 422} {
		if seen[status] < 20 {
			t.Errorf("the walks seldom meet %d: %v", status, seen)
		}
	}
}

// Release 0.1.0 stored the file after a booking of the slots a and b, a Care Connect booking of c, and a referral.
func TestReleasedBookingsOpenWholeAndCanBeCancelled(t *testing.T) {
	var receiver sandbox.Receiver
	stored, _ := os.ReadFile("testdata/version1-bookings.state")
	if err := receiver.Memory.UnmarshalJSON(stored); err != nil || gjson.GetBytes(stored, "version").Int() != 1 {
		t.Fatal(err)
	}
	again, _ := receiver.Memory.MarshalJSON()
	for name, table := range gjson.ParseBytes(stored).Map() {
		for i, row := range table.Array() {
			if now := gjson.GetBytes(again, name+"."+strconv.Itoa(i)).Raw; row.IsArray() && !strings.HasPrefix(now, strings.TrimSuffix(row.Raw, "]")) {
				t.Errorf("%s: %s became %s", name, row.Raw, now)
			}
		}
	}
	d := &desk{t, map[string]sandbox.Request{}}
	first, _ := receiver.Memory.Slots.Get("a")
	second, _ := receiver.Memory.Slots.Get("c")
	for _, c := range []struct {
		sandbox.Request
		status int
		held   string
	}{
		{d.write("cc-book", "", "booked", []string{"b"}), 422, "a b c"},
		{d.write("cc-cancel", idIn(first), "cancelled", nil), 404, "a b c"},
		{d.write("cc-cancel", idIn(second), "cancelled", nil, [2]string{"If-Match", `W/"2"`}), 409, "a b c"},
		{d.write("cc-cancel", idIn(second), "cancelled", nil), 200, "a b"},
		{d.write("booking.cancel", idIn(first), "cancelled", nil), 200, ""},
	} {
		a := receiver.Answer(c.Request)
		if held := slices.Sorted(maps.Keys(maps.Collect(receiver.Memory.Slots.All()))); a.Status != c.status || strings.Join(held, " ") != c.held {
			t.Fatalf("%s leaves %v, want %d and %q", a.Log, held, c.status, c.held)
		}
	}
}

func TestAPatchThatRemovesTheSlotsFreesThem(t *testing.T) {
	for _, none := range []string{"null", "[]"} {
		s := sender{T: t}
		path := location(s.send(200, "appointment.create", "", ""))
		s.expect(s.send(200, "appointment.change", path, `{"resourceType": "Appointment", "slot": `+none+`}`), "slot.0", "")
		s.send(200, "appointment.create", "", "")
	}
}

func TestABookingOutlastsAFullTableOfRecords(t *testing.T) {
	var receiver sandbox.Receiver
	d, id := &desk{t, map[string]sandbox.Request{}}, outcome.NewID()
	receiver.Answer(d.write("booking.new", id, "booked", []string{"a", "b"}))
	for range state.MaxEntries {
		receiver.Answer(d.write("cc-book", "", "cancelled", []string{"c"}))
	}
	if a := receiver.Answer(d.write("appointment.delete", id, "", nil)); a.Status != 200 || receiver.Memory.Slots.Len() != 0 || receiver.Memory.Records.Len() != state.MaxEntries-1 {
		t.Errorf("%s leaves %d slots and %d records", a.Log, receiver.Memory.Slots.Len(), receiver.Memory.Records.Len())
	}
}

func TestTheWorkOfALargeMessageIsDoneBeforeTheMemoryIsNeeded(t *testing.T) {
	allocated := func() uint64 {
		var stats runtime.MemStats
		runtime.ReadMemStats(&stats)
		return stats.TotalAlloc
	}
	request := sandbox.Requests(t, "from large")[0]
	start := allocated()
	finish := new(sandbox.Receiver).Prepare(request)
	prepared := allocated()
	if a := finish(); a.Status != 200 || allocated()-prepared > (prepared-start)/4 {
		t.Errorf("%s: %d bytes before, and %d after", a.Log, prepared-start, allocated()-prepared)
	}
}

func TestCancelledBookingsCannotFillTheMemory(t *testing.T) {
	var receiver sandbox.Receiver
	d := &desk{t, map[string]sandbox.Request{}}
	var slots []string
	for range 1000 {
		slots = append(slots, outcome.NewID())
	}
	for range 40 {
		if a := receiver.Answer(d.write("cc-book", "", "cancelled", slots)); a.Status != 201 {
			if !strings.Contains(a.Body, "slot ids") {
				t.Error(a.Response)
			}
			return
		}
	}
	t.Error("nothing was refused")
}

func TestAWriteAllocatesNoMoreInAFullReceiver(t *testing.T) {
	d := &desk{t, map[string]sandbox.Request{}}
	cost := func(entries int, sample string) uint64 {
		var receiver sandbox.Receiver
		for i := range entries {
			receiver.Memory.NoteRequest(strconv.Itoa(i), strconv.Itoa(i))
			receiver.Memory.Book("Appointment/"+strconv.Itoa(i), state.Record{Slots: strconv.Itoa(i)}, true)
		}
		least := ^uint64(0)
		for range 3 {
			request := d.write(sample, "", "booked", []string{outcome.NewID()})
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			receiver.Answer(request)
			runtime.ReadMemStats(&after)
			least = min(least, after.TotalAlloc-before.TotalAlloc)
		}
		return least
	}
	for _, sample := range []string{"appointment.create", "booking.new"} {
		if empty, full := cost(0, sample), cost(1500, sample); full > 2*empty {
			t.Errorf("%s allocates %d bytes when empty, and %d when full", sample, empty, full)
		}
	}
}
