package website

import (
	"html/template"
	"strings"

	"github.com/alecthomas/chroma/v2"
	"github.com/alecthomas/chroma/v2/lexers"
)

// highlight colours code with the editor's four classes. A language that chroma does not know stays plain.
func highlight(language, code string) template.HTML {
	plain := template.HTML(template.HTMLEscapeString(code))
	// chroma's HTTP lexer drops text that does not start with a request line.
	lexer := lexers.Get(language)
	if language == "" || language == "http" || lexer == nil {
		return plain
	}
	tokens, err := chroma.Coalesce(lexer).Tokenise(nil, code)
	if err != nil {
		return plain
	}
	var html strings.Builder
	for token := range tokens.Stdlib() {
		text := template.HTMLEscapeString(token.Value)
		if class := syntaxClass(token.Type); class != "" {
			text = `<span class="` + class + `">` + text + "</span>"
		}
		html.WriteString(text)
	}
	return template.HTML(strings.TrimSuffix(html.String(), "\n"))
}

func syntaxClass(kind chroma.TokenType) string {
	switch {
	case kind == chroma.NameTag:
		return "syntax-name"
	case kind.InSubCategory(chroma.LiteralString):
		return "syntax-string"
	case kind.InCategory(chroma.Keyword):
		return "syntax-keyword"
	case kind.InCategory(chroma.Comment):
		return "syntax-comment"
	}
	return ""
}

func isLanguage(name string) bool { return name == "" || lexers.Get(name) != nil }
