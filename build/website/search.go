package website

import (
	"strings"

	"github.com/yuin/goldmark/ast"
)

// A searchEntry is one place that a search can lead to. site/page/ranking.ts reads the list.
type searchEntry struct {
	Title   string `json:"title"`
	Context string `json:"context"`
	URL     string `json:"url"`
	Keys    string `json:"keys"`
	Text    string `json:"text"`
	// Weight is added to the score of any match.
	Weight int `json:"weight,omitempty"`
}

func (s *site) index(entry searchEntry) {
	entry.URL = strings.TrimPrefix(entry.URL, "/")
	s.searchIndex = append(s.searchIndex, entry)
}

// indexPage adds an entry for the top of the page and one for each heading.
func (s *site) indexPage(p *page, document ast.Node, source []byte) {
	if p.Address == notFoundAddress {
		return
	}
	entry := searchEntry{Title: p.Title, Context: p.Section, URL: p.Address, Text: p.Description}
	for block := document.FirstChild(); block != nil; block = block.NextSibling() {
		text := plainText(block, source)
		if h, ok := block.(*ast.Heading); ok {
			s.index(entry)
			entry = searchEntry{Title: text, Context: p.Title, URL: p.Address + "#" + headingID(h)}
		} else {
			entry.Text = strings.TrimSpace(entry.Text + " " + text)
		}
	}
	s.index(entry)
}
