package rule

import (
	"cmp"

	"barscheck/validator/internal/jsontext"
	"barscheck/validator/outcome"
)

// MarshalJSON gives the verdict in the shape that wasm/verdict.ts declares.
func (v *Verdict) MarshalJSON() ([]byte, error) { return v.AppendJSON(nil), nil }

// AppendJSON appends the verdict as one line of JSON.
func (v *Verdict) AppendJSON(b []byte) []byte {
	w := &jsontext.Writer{Bytes: b}
	w.Object(func() {
		v.writeAnswer(w)
		v.writeMessage(w)
		jsontext.Objects(w.Key("findings"), v.Findings, func(f *Finding) { f.write(w) })
		w.Key("findingsCut").Int(v.FindingsCut)
		w.Key("errors").Int(v.Errors)
		writeAlternatives(w.Key("alternatives"), v.Alternatives)
		w.Key("assumptions").Strings(v.Assumptions...)
		if v.Reading != nil {
			w.Key("reading").Object(func() { v.Reading.write(w) })
		}
		if v.Detail != nil {
			v.Detail.write(w)
		}
	})
	return w.Bytes
}

func (v *Verdict) writeAnswer(w *jsontext.Writer) {
	decided := cmp.Or(v.Rule, &Rule{})
	w.Key("kind").String(string(v.Kind))
	writeTriple(w, v.Triple)
	w.Key("source").String(string(v.Source))
	w.Key("rule").StringOrNull(decided.ID)
	w.Key("workflow").StringOrNull(v.Workflow)
	w.Key("retry").String(string(v.Retry))
	w.Key("ok").Bool(v.Passed)
	w.Key("summary").String(v.Summary)
	w.Key("why").String(v.Why)
	w.Key("ours").Bool(decided.Ours)
	if v.Outcome == nil {
		w.Key("outcome").Raw("null")
	} else {
		resource, _ := v.Outcome.MarshalJSON() // It never fails.
		w.Key("outcome").Raw(string(resource))
	}
	if v.Response.Status == 0 {
		w.Key("response").String("")
	} else {
		w.Key("response").String(v.Response.String())
	}
}

func (v *Verdict) writeMessage(w *jsontext.Writer) {
	w.Key("standard").String(v.Standard)
	w.Key("form").String(v.Form)
	w.Key("request").String(v.Request)
	if v.Fragment {
		w.Key("fragment").Bool(true)
	}
	w.Optional("name", v.Name)
	w.Key("via").String(string(v.Via))
	w.Key("edition").String(string(v.Edition))
	w.Key("requestId").StringOrNull(v.RequestID)
	w.Key("correlationId").StringOrNull(v.CorrelationID)
	w.Key("line").Int(v.Line)
	w.Key("endLine").Int(v.EndLine)
}

func writeTriple(w *jsontext.Writer, t outcome.Triple) {
	w.Key("status").Int(t.Status)
	w.Key("code").StringOrNull(t.Code)
	w.Key("issueCode").StringOrNull(t.IssueCode)
}

func writeAlternatives(w *jsontext.Writer, alternatives []Alternative) {
	jsontext.Objects(w, alternatives, func(a *Alternative) {
		writeTriple(w, a.Triple)
		w.Key("when").String(a.When)
		w.Optional("endpoint", a.Endpoint)
	})
}

func (r Range) write(w *jsontext.Writer) {
	w.Key("line").Int(r.Line)
	w.Key("column").Int(r.Column)
	w.Key("endLine").Int(r.EndLine)
	w.Key("endColumn").Int(r.EndColumn)
}

func (f *Finding) write(w *jsontext.Writer) {
	w.Key("severity").String(string(f.Severity))
	w.Key("rule").String(f.Rule.ID)
	w.Key("message").String(f.Message)
	w.Key("expression").StringOrNull(f.Expression)
	f.Range.write(w)
	w.Optional("resource", f.Resource)
	if f.InExamples() {
		w.Key("inExamples").Bool(true)
	}
	if f.Fix != nil {
		w.Key("fix").Object(func() {
			w.Key("title").String(f.Fix.Title)
			w.Key("text").String(cmp.Or(f.Fix.decoded, f.Fix.Text))
			f.Fix.write(w)
			w.Key("safe").Bool(f.Fix.Safe)
		})
	}
}

func (d *Detail) write(w *jsontext.Writer) {
	jsontext.Objects(w.Key("trace"), d.Trace, func(s *Step) {
		w.Key("rule").String(s.Rule.ID)
		w.Key("title").String(s.Rule.Title)
		w.Key("stage").String(string(s.Stage))
		w.Key("result").String(string(s.Result))
	})
	jsontext.Objects(w.Key("givens"), d.Givens, func(g *Given) {
		w.Key("name").String(g.Name)
		w.Key("title").String(g.Title)
		w.Key("set").Bool(g.Set)
	})
	jsontext.Objects(w.Key("decoded"), d.Decoded, func(h *Decoded) {
		w.Key("name").String(h.Name)
		w.Key("value").String(h.Value)
		w.Key("line").Int(h.Line)
	})
}

func (r *Reading) write(w *jsontext.Writer) {
	w.Key("producer").String(r.Producer)
	jsontext.Objects(w.Key("scenarios"), r.Scenarios, func(s **Rule) {
		w.Key("rule").String((*s).ID)
		w.Key("title").String((*s).Title)
	})
	w.Key("next").String(r.Next)
	w.Key("backoff").Array(func() {
		for _, seconds := range r.Backoff {
			w.Int(seconds)
		}
	})
	w.Key("log").Strings(r.Log...)
	w.Key("contact").String(r.Contact)
	w.Key("endUser").String(r.EndUser)
	if c := r.Comparison; c != nil {
		w.Key("comparison").Object(func() {
			w.Key("expected").Object(func() { writeTriple(w, c.Expected) })
			w.Key("match").String(string(c.Match))
			w.Key("text").String(c.Text)
		})
	}
}

// MarshalJSON gives the group as the published catalogue has it.
func (g Group) MarshalJSON() ([]byte, error) {
	w := &jsontext.Writer{}
	w.Object(func() {
		w.Key("id").String(g.ID)
		w.Key("title").String(g.Title)
		w.Key("standard").String(g.Standard)
		w.Key("stage").StringOrNull(string(g.Stage))
		w.Key("endpoints").Strings(g.Endpoints...)
		jsontext.Objects(w.Key("rules"), g.Rules, func(r **Rule) { (*r).write(w) })
	})
	return w.Bytes, nil
}

func (r *Rule) write(w *jsontext.Writer) {
	w.Key("id").String(r.ID)
	w.Key("title").String(r.Title)
	w.Key("explanation").String(r.Explanation)
	w.Key("source").String(r.Source)
	w.Key("sourceUrls").Strings(r.SourceURLs()...)
	w.Key("ours").Bool(r.Ours)
	w.Key("severity").String(string(r.Level()))
	w.Key("strict").Bool(r.Strict)
	w.Key("given").StringOrNull(r.Given)
	w.Optional("counterpart", r.Counterpart)
	if r.Answer.Status == 0 {
		w.Key("answer").Raw("null")
	} else {
		w.Key("answer").Object(func() { writeTriple(w, r.Answer) })
	}
	jsontext.Objects(w.Key("variants"), r.Variants, func(v *Variant) {
		w.Key("edition").StringOrNull(string(v.Edition))
		w.Key("endpoint").StringOrNull(v.Endpoint)
		writeTriple(w, v.Answer)
	})
	writeAlternatives(w.Key("also"), r.Others(r.Answer, ""))
}
