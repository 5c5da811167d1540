package bars

import (
	"strings"

	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

// slotsPath is how the standard's own heading spells SlotPath.
const slotsPath = "/Slots"

// matchPath compares a pattern with the end of a path, since any base path may come first. It gives the
// segment that stands for {id}.
func matchPath(pattern, path string) (id string, ok bool) {
	before, after, takesID := strings.Cut(pattern, "/{id}")
	if !takesID {
		return "", strings.HasSuffix(path, before)
	}
	path, ok = strings.CutSuffix(path, after)
	slash := strings.LastIndexByte(path, '/')
	return path[slash+1:], ok && slash > 0 && slash+1 < len(path) && strings.HasSuffix(path[:slash], before)
}

// resourceOf is the part of a pattern before any {id}, which picks a rule's variant.
func resourceOf(pattern string) string {
	resource, _, _ := strings.Cut(pattern, "/{id}")
	return resource
}

// locate finds the pattern of a path, or "". One that ends in a name wins over one that ends in {id}.
func locate(path string) (pattern, id string) {
	if path = strings.TrimRight(path, "/"); strings.HasSuffix(path, slotsPath) {
		path = strings.TrimSuffix(path, "s")
	}
	for i := range operations {
		candidate := operations[i].Path
		switch segment, ok := matchPath(candidate, path); {
		case ok && !strings.HasSuffix(candidate, "{id}"):
			return candidate, segment
		case ok:
			pattern, id = candidate, segment
		}
	}
	return pattern, id
}

// operationAt is nil when the pattern does not take the verb.
func operationAt(verb, pattern string) *Operation {
	for i := range operations {
		if o := &operations[i]; o.Verb == verb && o.Path == pattern {
			return o
		}
	}
	return nil
}

func verbsAt(pattern string) (verbs []string) {
	for i := range operations {
		if operations[i].Path == pattern {
			verbs = append(verbs, operations[i].Verb)
		}
	}
	return verbs
}

// lastSegment gives the offsets in the target of the path's last segment, without its slash.
func (q *request) lastSegment() (start, end int) {
	path, _, _ := strings.Cut(q.Target.Value, "?")
	path = strings.TrimRight(path, "/")
	return strings.LastIndexByte(path, '/') + 1, len(path)
}

func (q *request) atLastSegment(message string) rule.Finding {
	start, end := q.lastSegment()
	if start == end {
		return rule.Finding{Message: message, Span: q.Start}
	}
	return rule.Finding{Message: message, Span: q.Target.Span(start, end)}
}

func (q *request) renameLastSegment(path string) *rule.Fix {
	start, end := q.lastSegment()
	return rule.NewFix("Change it to " + path)(q.Target.Edit(start, end, path[1:])).SafeIf(true)
}

func findUnknownPath(t *transaction, r *rule.Report) {
	if t.pattern != "" {
		return
	}
	known := []string{MetadataPath, SlotPath, DefinitionPath, AppointmentPath, ServiceRequestPath, MessagePath, pointerPath, servicePath, endpointPath}
	start, end := t.lastSegment()
	meant := phrase.Nearest("/"+t.Target.Value[start:end], known)
	f := t.atLastSegment("The path " + phrase.Quote(t.Path()) + " is not a BaRS endpoint." + phrase.Suggestion(meant))
	if meant == "" {
		f.Message += " It must end in one such as " + phrase.List(known, "or") + "."
	} else {
		f.Fix = t.renameLastSegment(meant)
	}
	r.Fault(f)
}

func findWrongVerb(t *transaction, r *rule.Report) {
	if t.pattern != "" && t.operation == nil {
		takes := t.pattern + " takes " + phrase.List(verbsAt(t.pattern), "or") + "."
		if withID := t.pattern + "/{id}"; operationAt(t.Method, withID) != nil {
			takes += " " + t.Method + " needs an id: " + withID + "."
		}
		r.Fault(rule.Finding{Message: "The verb is " + phrase.Quote(t.Method) + ". " + takes, Span: t.Start, Diagnostics: takes})
	}
}
