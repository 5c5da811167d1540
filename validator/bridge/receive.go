package bridge

import (
	"github.com/tidwall/gjson"

	"barscheck/validator/internal/jsontext"
	"barscheck/validator/sandbox"
	"barscheck/validator/state"
)

// receive answers as a sandbox, whose memory comes in one of two ways. With no `held`, the whole `state` comes
// with the request and goes back with the answer. With it, the engine keeps the memory under that name and gives
// back the rows that changed. If it does not have the memory, and none came, the result is null.
func receive(w *jsontext.Writer, in map[string]gjson.Result, body string) error {
	name, stored := in["held"].Str, in["state"].Str
	receiver, err := new(sandbox.Receiver), error(nil)
	switch kept := held.take(name); {
	case stored != "":
		err = receiver.Memory.UnmarshalJSON([]byte(stored))
	case in["rows"].Exists():
		err = receiver.Memory.ReadRows(readRows(in["rows"]))
	case kept != nil:
		receiver = kept
	case name != "":
		w.Raw("null")
		return nil
	}
	if err != nil {
		return err
	}
	change := receiver.Memory.Begin()
	answer := receiver.Answer(readRequest(in, body))
	w.Object(func() {
		writeAnswer(w, answer)
		switch {
		case name != "" && stored != "":
			writeRows(w, receiver.Memory.Rows())
		case name != "":
			writeRows(w, change.Rows())
		case answer.Changed:
			whole, _ := receiver.Memory.MarshalJSON() // It never fails.
			w.Key("state").String(string(whole))
		}
	})
	if change.End(); name != "" {
		held.keep(name, receiver)
	}
	return nil
}

func readRequest(in map[string]gjson.Result, body string) sandbox.Request {
	request := sandbox.Request{Method: in["method"].Str, Host: in["host"].Str, Target: in["target"].Str, Body: body, TooLong: in["tooLong"].Type == gjson.True}
	request.Unread, request.Base = sandbox.BodyFault(in["unread"].Str), in["base"].Str
	for _, header := range in["headers"].Array() {
		if pair := header.Array(); len(pair) == 2 {
			request.Headers = append(request.Headers, [2]string{pair[0].Str, pair[1].Str})
		}
	}
	return request
}

func writeAnswer(w *jsontext.Writer, answer sandbox.Answer) {
	w.Key("status").Int(answer.Status)
	w.Key("headers").Array(func() {
		for _, header := range answer.Headers {
			w.Strings(header[:]...)
		}
	})
	w.Key("body").String(answer.Body)
	w.Key("wait").Int(int(answer.Wait.Milliseconds()))
	w.Key("gzip").Bool(answer.Gzip)
}

func readRows(list gjson.Result) (rows []state.Row) {
	for _, row := range list.ForEach {
		rows = append(rows, state.Row{ID: int(row.Get("0").Int()), Text: row.Get("1").Str})
	}
	return rows
}

func writeRows(w *jsontext.Writer, rows []state.Row) {
	w.Key("rows").Array(func() {
		for _, row := range rows {
			w.Array(func() {
				w.Int(row.ID)
				w.StringOrNull(row.Text)
			})
		}
	})
}
