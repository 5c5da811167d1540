package export

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/syntax"
)

// A layout says where a format in JSON keeps the parts that all have. The paths start at a request or a folder.
type layout struct {
	// key is the member that names a header, a parameter or a variable.
	key                              string
	items, method, url               string
	headers, variables, auth, script string
	query, pathValues                string
	// allScripts lists the names of members that hold a script, wherever they are.
	allScripts string
}

var (
	harLayout     = layout{key: "name", method: "method", url: "url", headers: "headers"}
	postmanLayout = layout{
		key: "key", items: "item", method: "request.method", url: "request.url.raw request.url request",
		headers: "request.header", variables: "variable", auth: "request.auth auth",
		query: "request.url.query", pathValues: "request.url.variable", allScripts: "exec",
	}
	insomniaLayout = layout{
		key: "name", method: "method", url: "url", headers: "headers", auth: "authentication", script: "preRequestScript",
		query: "parameters", pathValues: "pathParameters", allScripts: "preRequestScript afterResponseScript",
	}
	brunoLayout = layout{
		key: "name", items: "items", method: "request.method", url: "request.url",
		headers: "request.headers root.request.headers", variables: "request.vars.req root.request.vars.req",
		auth: "request.auth root.request.auth", script: "request.script.req root.request.script.req",
		pathValues: "request.params", allScripts: "req res tests",
	}
)

// find returns the first node at any of some paths.
func find(n *fhir.Node, paths string) *fhir.Node {
	for path := range strings.FieldsSeq(paths) {
		if found := n.Get(path); found != nil {
			return found
		}
	}
	return nil
}

// written returns a node as the file has it.
func (f *file) written(n *fhir.Node) source.Text { return f.text.Slice(int(n.Start), int(n.End)) }

// value returns a primitive without its escapes. It is empty for anything else.
func (f *file) value(n *fhir.Node) source.Text {
	switch {
	case n == nil || n.Kind == fhir.Object:
		return source.Text{}
	case len(n.Text()) > source.MaxMessage:
		f.refuse(source.TooLarge(f.written(n)))
		return source.Text{}
	case n.Kind != fhir.String:
		// A number has no quotes, so text cannot be written in its place.
		var b source.Builder
		b.Copy(f.written(n), source.Fixed)
		return b.Text()
	}
	t, _ := syntax.Unescape(&source.Cursor{Text: f.text, Pos: int(n.Start)}, '"', source.JSONString)
	return t
}

func isOff(n *fhir.Node) bool {
	return n.Child("disabled").Text() == "true" || n.Child("enabled").Text() == "false"
}

// A pair is a header, a parameter or a variable.
type pair struct{ name, value source.Text }

// pairs reads a list from its first item, without those that are switched off.
func (f *file) pairs(first *fhir.Node) (list []pair) {
	for n := first; n != nil && f.refused == nil; n = n.Sibling() {
		if n.Kind == fhir.String {
			// Postman also takes headers as lines of text.
			for c := (source.Cursor{Text: f.value(n)}); !c.Done() && len(list) <= source.MaxParts; {
				if name, value, found := c.TakeLine().Cut(":"); found && !strings.HasPrefix(name.Value, "//") {
					list = append(list, pair{name, value})
				}
			}
		} else if name := f.value(find(n, f.key+" id")); name.Value != "" && !isOff(n) {
			p := pair{name, source.Implied("", name.Whole().End)}
			if value := n.Child("value"); value != nil {
				p.value = f.value(value)
			}
			list = append(list, p)
		}
		if len(list) > source.MaxParts {
			f.refuse(source.Refuse(f.written(n), "this list has more than 1,000 headers, parameters or variables"))
		}
	}
	return list
}

// level reads what a request or a folder declares.
func (f *file) level(n *fhir.Node, parent *level) *level {
	l := &level{parent: parent, name: n.Child("name").Text(), headers: f.pairs(find(n, f.headers))}
	l.define(f.pairs(find(n, f.variables)))
	l.readScript(find(n, f.script).Text())
	for event := range n.All("event") {
		if event.Child("listen").Text() == "prerequest" && !isOff(event) {
			for line := range event.All("script.exec") {
				l.readScript(line.Text())
			}
		}
	}
	if auth := find(n, f.auth); auth != nil {
		if l.auth.kind = find(auth, "type mode").Text(); isOff(auth) {
			l.auth.kind = "none"
		}
		settings := find(auth, l.auth.kind)
		switch {
		case settings.Is(fhir.InList):
			l.auth.settings = f.pairs(settings)
		case settings != nil:
			auth = settings
			fallthrough
		default:
			for _, name := range [...]string{"token", "prefix", "key", "value", "in", "addTo", "placement"} {
				l.auth.settings = append(l.auth.settings, pair{source.Implied(name, 0), f.value(auth.Child(name))})
			}
		}
	}
	return l
}

// request reads the parts that every layout has.
func (f *file) request(n *fhir.Node, parent *level) *request {
	return &request{
		level: f.level(n, parent), origin: f.written(n), at: int(n.Start),
		method: f.value(find(n, f.method)), url: f.value(find(n, f.url)),
		query: f.pairs(find(n, f.query)), pathValues: f.pairs(find(n, f.pathValues)),
		addHeader: f.headerWriter(n),
	}
}

// walk reads the requests under a folder, in order. finish adds what is the format's own.
func (f *file) walk(folder *fhir.Node, parent *level, finish func(f *file, n *fhir.Node, q *request)) {
	for n := folder.Child(f.items); n != nil && f.refused == nil; n = n.Sibling() {
		if n.Child("request") == nil || n.Child(f.items) != nil {
			f.walk(n, f.level(n, parent), finish)
			continue
		}
		q := f.request(n, parent)
		finish(f, n, q)
		f.send(q)
	}
}

// findScripts notes the variables that any script in a file sets. The requests may be run in any order.
func (f *file) findScripts(n *fhir.Node, members []string) {
	var script strings.Builder
	for child := n.First; child != nil; child = child.Next {
		if child.First != nil {
			f.findScripts(child, members)
		} else if slices.Contains(members, child.Name) {
			script.WriteString(child.Text() + "\n")
		}
	}
	f.scripted.noteAssignments(script.String())
}

// headerWriter returns the way to add an item to a request's list of headers, or nil if it has no list.
func (f *file) headerWriter(request *fhir.Node) func(name, value string) (source.Edit, bool) {
	path, _, _ := strings.Cut(f.headers, " ")
	if outer, inner, nested := strings.Cut(path, "."); nested {
		request, path = request.Child(outer), inner
	}
	var last *fhir.Node
	for n := request.First; n != nil; n = n.Next {
		if n.Name == path && n.Is(fhir.InList) && (n.Kind == fhir.Object || n.Kind == fhir.EmptyList) {
			last = n
		}
	}
	if last == nil {
		return nil
	}
	text, at, gap, more := f.text, int(last.End), ", ", ""
	if last.Kind == fhir.EmptyList {
		at, gap = at-1, ""
	} else if c := (source.Cursor{Text: text, Pos: int(last.Start)}); c.AtLineStart() {
		gap = "," + c.Newline() + c.Indent()
	}
	if f.tool == bruno {
		more = `, "enabled": true`
	}
	key := f.key
	return func(name, value string) (source.Edit, bool) {
		value, _ = source.JSONString.Write(value, "", "")
		return text.Edit(at, at, gap+`{"`+key+`": "`+name+`", "value": "`+value+`"`+more+"}")
	}
}
