package export

import (
	"strconv"
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
)

const (
	// deepestVariable bounds the variables within variables, and so ends one that names itself.
	deepestVariable = 20
	// pieceCost is the work counted for one variable or escape, which is about the memory that its place takes.
	pieceCost = 32
)

// define adds variables. Later ones win.
func (l *level) define(variables []pair) {
	for _, p := range variables {
		l.set(p.name.Value, p.value.Value)
	}
}

func (l *level) set(name, value string) {
	if l.values == nil {
		l.values = map[string]string{}
	}
	l.values[name] = value
}

// variableName takes the name out of {{name}}, or out of Insomnia's {{ _.name }} and {{ _['name'] }}.
func variableName(reference string) string {
	name := strings.Trim(reference, "{} ")
	if strings.HasPrefix(name, "_[") {
		return strings.Trim(name[1:], `[]'"`)
	}
	return strings.TrimPrefix(name, "_.")
}

// valueOf returns a variable's value, or "" if that is unknown. Tools export a secret as an empty value.
func (f *file) valueOf(name string, l *level) string {
	if f.scripted[name] {
		return ""
	}
	outer, isGiven := f.environment.values[name]
	for ; l != nil; l = l.parent {
		// In Bruno, only the collection's own variables give way to the environment's.
		if value, ok := l.values[name]; ok && (!isGiven || f.tool == bruno && l.parent != nil) {
			return value
		}
	}
	return outer
}

func (f *file) spend(work int, at source.Text) {
	if f.work += work; f.work > 2*source.MaxPaste && f.refused == nil {
		f.refuse(source.Refuse(at, "with its variables and folders filled in, this file is larger than the limit of 64 MB"))
	}
}

// fill replaces each variable whose value is known. A finding in the value points at the variable's use.
func (f *file) fill(t source.Text, l *level) source.Text { return f.fillTo(deepestVariable, t, l) }

func (f *file) fillTo(depth int, t source.Text, l *level) source.Text {
	if f.spend(len(t.Value), t); depth == 0 || !strings.Contains(t.Value, "{{") {
		return t
	}
	var b source.Builder
	start := 0
	for i := 0; i+1 < len(t.Value) && f.refused == nil; i++ {
		if t.Value[i] != '{' || t.Value[i+1] != '{' {
			continue
		}
		f.spend(pieceCost, t)
		end := scan.PlaceholderEnd(t.Value, i)
		if value := f.valueOf(variableName(t.Value[i:end]), l); end > i && value != "" {
			reference := t.Slice(i, end)
			b.Copy(t.Slice(start, i), source.Plain)
			b.Put(f.fillTo(depth-1, source.Implied(value, reference.Whole().Start), l).Value, reference, source.Plain)
			start, i = end, end-1
		}
	}
	b.Copy(t.From(start), source.Plain)
	return b.Text()
}

// effects is what the scripts that run before a request do to it, as far as their words show.
type effects uint8

const (
	hasScript effects = 1 << iota
	setsHeaders
	setsBody
)

var scriptWords = [...]struct {
	words  []string
	effect effects
}{
	{[]string{"request.headers.add", "request.headers.upsert", "request.headers.append", ".addHeader(", ".upsertHeader(", "req.setHeader"}, setsHeaders},
	{[]string{"request.body.update(", "request.body.raw = ", "request.body = ", "req.setBody("}, setsBody},
}

func (l *level) readScript(script string) {
	if script = strings.TrimSpace(script); script == "" {
		return
	}
	l.script |= hasScript
	l.assigns.noteAssignments(script)
	for line := range strings.Lines(script) {
		for _, row := range scriptWords {
			for _, word := range row.words {
				if before, _, found := strings.Cut(line, word); found && !strings.HasPrefix(strings.TrimSpace(before), "//") {
					l.script |= row.effect
				}
			}
		}
	}
}

// noteAssignments finds the names in calls such as pm.environment.set("id", …) and bru.setVar("id", …).
func (set *names) noteAssignments(script string) {
	for {
		_, rest, found := strings.Cut(script, ".set")
		if !found {
			return
		}
		end := scan.SkipWhile(rest, 0, scan.IsLetter)
		script = rest[end:]
		if end > 0 && !strings.Contains(rest[:end], "Var") || !strings.HasPrefix(script, "(") {
			continue
		}
		if script = strings.TrimSpace(script[1:]); scan.HasAnyPrefix(script, `"`, "'", "`") {
			name, _, _ := strings.Cut(script[1:min(len(script), scan.LongestPlaceholder)], script[:1])
			set.add(name)
		}
	}
}

// names is a set of variables.
type names map[string]bool

func (set *names) add(name string) {
	if *set == nil {
		*set = names{}
	}
	(*set)[name] = true
}

// renamed gives a name of its own to each value of a variable that is made afresh, by the tool or by a script that runs
// before the request. Otherwise a correlation ID such as {{$guid}} would tie all the requests together.
func (f *file) renamed(value source.Text, q *request) source.Text {
	if !scan.IsOnlyPlaceholder(value.Value) {
		return value
	}
	name := variableName(value.Value)
	isFresh := scan.HasAnyPrefix(value.Value, "{{$", "{%")
	for l := q.level; l != nil; l = l.parent {
		isFresh = isFresh || l.assigns[name]
	}
	if f.renewals == nil {
		f.renewals = map[string]int{}
	}
	if isFresh {
		f.renewals[name]++
	}
	if f.renewals[name] < 2 {
		return value
	}
	var b source.Builder
	b.Put("{{"+strings.Trim(name, "% ")+" #"+strconv.Itoa(f.renewals[name])+"}}", value, source.Plain)
	return b.Text()
}
