package export

import (
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/syntax"
)

// readBrunoCollection reads a collection that was exported as one JSON file.
func (f *file) readBrunoCollection(root *fhir.Node) {
	f.findScripts(root, strings.Fields(f.allScripts))
	top := f.level(root, nil)
	top.name = ""
	// The file does not say which of several environments is in use.
	if only := root.Child("environments"); only.Sibling() == nil {
		top.define(f.pairs(only.Child("variables")))
	}
	f.walk(root, top, func(f *file, n *fhir.Node, q *request) {
		body := n.Get("request.body")
		q.mode = body.Child("mode").Text()
		q.body = f.value(body.Child(q.mode))
	})
}

// readBru reads the one request of a .bru file.
func (f *file) readBru(*fhir.Node) {
	blocks := f.bruBlocks()
	method, block := bruCall(blocks)
	if method == "" {
		f.refuse(source.Refuse(f.text, "this Bruno file holds settings but no HTTP request. Check a request's own file, or the whole folder"))
		return
	}
	f.scripted.noteAssignments(f.scripts + bruScripts(blocks))
	for _, p := range f.bruPairs(blocks["vars:post-response"]) {
		f.scripted.add(p.name.Value)
	}
	call := f.bruPairs(block)
	q := &request{
		level: f.bruLevel(blocks, f.folders), origin: f.text, method: source.Implied(method, 0), url: lookUp(call, "url"),
		pathValues: f.bruPairs(blocks["params:path"]), mode: lookUp(call, "body").Value,
	}
	q.body, q.auth = blocks["body:"+q.mode], f.bruAuth(blocks, lookUp(call, "auth").Value)
	if f.folders == nil {
		q.note = "Only this file was read, so headers and variables from its folder or collection are not counted."
	}
	if headers, ok := blocks["headers"]; ok {
		newline := (&source.Cursor{Text: f.text}).Newline()
		q.addHeader = func(name, value string) (source.Edit, bool) {
			return headers.Edit(len(headers.Value), len(headers.Value), "  "+name+": "+value+newline)
		}
	}
	f.send(q)
}

// bruBlocks returns what each block holds. A block ends at a bracket in the same column as its name.
func (f *file) bruBlocks() map[string]source.Text {
	blocks := map[string]source.Text{}
	c := source.Cursor{Text: f.text}
	for c.Pos = scan.SkipSpace(c.Value, 0); !c.Done(); c.Pos = scan.SkipSpace(c.Value, c.Pos) {
		indent := c.Indent()
		line := c.TakeLine()
		name, opening, _ := strings.Cut(line.Value, " ")
		closing := "}"
		if opening == "[" {
			closing = "]"
		} else if opening != "{" || len(blocks) == source.MaxParts {
			f.refuse(source.Refuse(line, "this line is outside any block of the Bruno file. Each line of a body must be indented, with its closing brace"))
			return nil
		}
		for start := c.Pos; ; c.TakeLine() {
			if c.Done() {
				f.refuse(source.Refuse(line, "this block of the Bruno file is not closed. The file may have been cut short"))
				return nil
			}
			if strings.HasPrefix(c.Rest(), indent) && strings.HasPrefix(c.Rest()[len(indent):], closing) {
				blocks[name] = c.Slice(start, c.Pos)
				c.Pos += len(indent) + 1
				break
			}
		}
	}
	return blocks
}

// bruPairs reads lines of "name: value", without those that a tilde switches off.
func (f *file) bruPairs(block source.Text) (list []pair) {
	inList := false
	for c := (source.Cursor{Text: block}); !c.Done(); {
		var b source.Builder
		b.Copy(c.TakeLine(), source.OneLine)
		line := b.Text()
		name, value, found := line.Cut(":")
		if strings.HasPrefix(line.Value, `"`) {
			name, value, found = line.From(1).Cut(`":`)
		}
		if value = value.Trim(); value.Value == "'''" {
			inner, _, _ := c.From(c.Pos).Cut("'''")
			value = c.Take(len(inner.Value)).Trim()
			c.TakeLine()
		}
		// A request's tags are a list, and a line that starts with @ describes the next.
		if !found && !inList && line.Value != "" && line.Value[0] != '@' && line.Value[0] != '~' {
			f.refuse(source.Refuse(line, `this line of the Bruno file is not "name: value". If it is the end of the line above, join the two`))
			return nil
		}
		inList = value.Value == "[" || inList && line.Value != "]"
		if found && !strings.HasPrefix(name.Value, "~") {
			list = append(list, pair{name.Trim(), value})
		}
		if len(list) > source.MaxParts {
			f.refuse(source.Refuse(line, "this block has more than 1,000 headers, parameters or variables"))
			return nil
		}
	}
	return list
}

// bruCall finds the block that is named after a method.
func bruCall(blocks map[string]source.Text) (method string, block source.Text) {
	for method := range strings.FieldsSeq(syntax.Methods) {
		if block, ok := blocks[strings.ToLower(method)]; ok {
			return method, block
		}
	}
	return "", block
}

func bruScripts(blocks map[string]source.Text) string {
	return blocks["script:pre-request"].Value + blocks["script:post-response"].Value + blocks["tests"].Value
}

func (f *file) bruLevel(blocks map[string]source.Text, parent *level) *level {
	l := &level{parent: parent, name: lookUp(f.bruPairs(blocks["meta"]), "name").Value, headers: f.bruPairs(blocks["headers"])}
	l.define(f.bruPairs(blocks["vars:pre-request"]))
	l.readScript(blocks["script:pre-request"].Value)
	return l
}

func (f *file) bruAuth(blocks map[string]source.Text, kind string) auth {
	return auth{kind, f.bruPairs(blocks["auth:"+kind])}
}
