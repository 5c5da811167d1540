package capture

import (
	"strings"

	"github.com/tidwall/gjson"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/reader"
	"barscheck/validator/paste/internal/syntax"
)

// JSONLog is a log whose entries are JSON objects, as from .NET's JSON console and Serilog's formatters.
var JSONLog = &reader.Form{StartsText: startsJSONEntry, Read: readJSONLog}

func startsJSONEntry(s string) bool {
	return strings.HasPrefix(s, "{") &&
		scan.HasAnyPrefix(s[scan.SkipSpace(s, 1):], `"EventId":`, `"Timestamp":`, `"@t":`, `"@timestamp":`)
}

func readJSONLog(r *reader.Reader, b *reader.Block) *source.Refusal {
	var text source.Builder
	for ; startsJSONEntry(b.Rest()); b.Pos = scan.SkipSpace(b.Value, b.Pos) {
		if text.PieceCount() > source.MaxLines {
			return source.TooManyLines(b.Here())
		}
		nest := syntax.Nesting{Text: b.Rest()}
		nest.ClosedAt(len(nest.Text))
		entry := b.Take(nest.Pos)
		if len(entry.Value) > source.MaxMessage {
			return source.TooLarge(entry)
		}
		if !syntax.IsValidJSON(entry.Value) {
			return source.Refuse(entry, "this log entry is cut short or is not valid JSON")
		}
		words := member(entry, "Message @m RenderedMessage message")
		if words.Value == "" {
			words = render(member(entry, "@mt MessageTemplate"), entry)
		}
		text.Copy(words, source.Plain)
		text.Join("\n", words)
		if _, known := findCue(source.Cursor{Text: words}, everyDialect); known {
			// The entry's other members repeat the parts of its message.
			r.Noise(entry)
		} else if !strings.Contains(words.Value, "resourceType") && !strings.Contains(words.Value, "<Bundle") {
			if body, found := syntax.LoggedBody(entry); found {
				text.Copy(body, source.Plain)
				text.Join("\n", body)
			}
		}
	}
	return r.ReadBlock(&reader.Block{Cursor: source.Cursor{Text: text.Text()}, InLog: true, SoughtFences: true})
}

// member returns the first member of an object that has one of some names.
func member(object source.Text, names string) source.Text {
	found := object.Slice(0, 0)
	gjson.Parse(object.Value).ForEach(func(name, value gjson.Result) bool {
		if name.Str != "" && scan.Listed(names, name.Str) {
			found = syntax.JSONText(object, value)
		}
		return found.Value == ""
	})
	return found
}

// render fills in the first few {Name} holes of one of Serilog's templates.
func render(template, entry source.Text) source.Text {
	if properties := member(entry, "Properties"); strings.HasPrefix(properties.Value, "{") {
		entry = properties
	}
	var text source.Builder
	for range 8 {
		before, rest, _ := template.Cut("{")
		hole, after, closed := rest.Cut("}")
		name, _, _ := strings.Cut(strings.TrimLeft(hole.Value, "@$"), ":")
		value := member(entry, name)
		if !closed || value.Value == "" || len(text.SoFar()) > len(entry.Value) {
			break
		}
		text.Copy(before, source.Fixed)
		text.Copy(value, source.Plain)
		template = after
	}
	text.Copy(template, source.Fixed)
	return text.Text()
}

// addEntry adds a line of a log. It gives back the line ends that a single-line formatter has turned into spaces.
func addEntry(text *source.Builder, entry source.Text) {
	s := entry.Value
	object := strings.Index(s[:min(len(s), source.LongestGlance)], ", Headers: { ")
	if object < 0 && !scan.HasAnyPrefix(s, joinedEntries...) {
		text.Copy(entry, source.Margined)
		return
	}
	from, inBody := 0, false
	for i := max(object+len(", H"), 0); i < len(s) && text.PieceCount() <= source.MaxLines; i++ {
		if s[i] != ' ' {
			continue
		}
		word, _ := scan.FirstWord(s[i+1 : min(len(s), i+80)])
		name, isName := strings.CutSuffix(word, ":")
		isName = isName && scan.IsToken(name) && !scan.Listed("Headers Response", name) || object >= 0 && (word == "{" || word == "}")
		if isBody := scan.Listed("RequestBody ResponseBody", name); isName && (!inBody || isBody || scan.Listed("RequestBodyStatus Duration", name)) {
			text.Copy(entry.Slice(from, i), source.OneLine)
			text.Put("\n", entry.Slice(i, i+1), source.Fixed)
			from, inBody = i+1, isBody || word == "}"
		}
	}
	text.Copy(entry.From(from), source.OneLine)
}
