package bridge

import (
	"strconv"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"barscheck/validator/paste"
	"barscheck/validator/sandbox"
	"barscheck/validator/scenario"
)

// book sends the sample booking, with more arguments.
func book(t *testing.T, more string) gjson.Result {
	t.Helper()
	text, _ := scenario.Expand("from booking.new")
	document, err := paste.Read(text)
	if err != nil {
		t.Fatal(err)
	}
	m := document.Messages[0]
	var headers []string
	for _, h := range m.Headers {
		headers = append(headers, "["+strconv.Quote(h.Name)+","+strconv.Quote(h.Value)+"]")
	}
	arguments := `{"method":"POST","target":"/$process-message","headers":[` + strings.Join(headers, ",") + "]" + more + "}"
	return gjson.ParseBytes(Call(nil, "receive", arguments, m.Body.Value))
}

func TestAWholeStateGoesInAndComesOut(t *testing.T) {
	first, alone := book(t, ""), book(t, "")
	again := book(t, `,"state":`+first.Get("state").Raw)
	if first.Get("status").Int() != 200 || alone.Get("status").Int() != 200 || again.Get("status").Int() != 409 || first.Get("rows").Exists() {
		t.Error(first, alone, again)
	}
}

func TestAHeldSandboxIsAskedForWhenItIsNotThere(t *testing.T) {
	held.clear()
	if answer := book(t, `,"held":"a"`); answer.Raw != "null" {
		t.Fatal(answer)
	}
	rows := book(t, `,"held":"a","rows":[]`).Get("rows").Raw
	for _, more := range []string{`,"held":"a"`, `,"held":"b","rows":` + rows} {
		if answer := book(t, more); answer.Get("status").Int() != 409 || answer.Get("rows").Raw != "[]" {
			t.Error(answer)
		}
	}
}

func TestTheShelfIsBoundedAndKeepsWhatWasUsedLast(t *testing.T) {
	for _, size := range []int{0, 1 << 20} {
		var s shelf
		var receiver sandbox.Receiver
		receiver.Memory.Resources.Put("a", strings.Repeat("x", size))
		s.keep("busy", &receiver)
		for i := range 2 * mostHeld {
			s.keep(strconv.Itoa(i), &receiver)
			if s.take("busy") == nil {
				t.Fatal("the busiest was dropped")
			}
			s.keep("busy", &receiver)
		}
		if len(s.items) > mostHeld || len(s.items)*size > mostHeldBytes || s.size != len(s.items)*receiver.Memory.Size() {
			t.Errorf("it holds %d sandboxes and %d bytes", len(s.items), s.size)
		}
	}
}
