package website

import (
	"bytes"
	"compress/flate"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"html/template"
	"strings"
)

// standIn is replaced by the site's own address in the browser: see site/page/snippets.ts.
const standIn = "https://barscheck.example/"

// snippetFence gives the markup that embeds a recipe's request in another page.
func (s *site) snippetFence(f fence) (template.HTML, error) {
	e, err := s.recipeExample("", f.body)
	if err != nil {
		return "", err
	}
	var markup string
	switch f.argument {
	case "script":
		markup = fmt.Sprintf("<script src=\"%sembed/bars-check.js\" async></script>\n\n<bars-check>\n<script type=\"text/plain\">\n%s\n</script>\n</bars-check>",
			standIn, strings.TrimSpace(e.text))
	case "iframe":
		fragment, err := shareFragment(strings.TrimSpace(e.text))
		if err != nil {
			return "", err
		}
		markup = fmt.Sprintf("<iframe title=\"Check a BaRS request\" width=\"100%%\" height=\"640\" allow=\"clipboard-write\"\n  src=\"%sembed/%s\"></iframe>",
			standIn, fragment)
	default:
		return "", errors.New("a snippet is script or iframe")
	}
	return s.execute("code-block", highlight("html", markup))
}

// shareFragment writes version 1 of the format in site/share/link.ts.
func shareFragment(text string) (string, error) {
	var deflated bytes.Buffer
	writer, err := flate.NewWriter(&deflated, flate.BestCompression)
	if err != nil {
		return "", err
	}
	err = errors.Join(json.NewEncoder(writer).Encode(map[string]string{"text": text}), writer.Close())
	return "#v1=" + base64.RawURLEncoding.EncodeToString(deflated.Bytes()), err
}
