package website

import (
	"cmp"
	"errors"
	"fmt"
	"html/template"
	"io/fs"
	"slices"
	"strconv"
	"strings"
)

// A page is one HTML page of the site.
type page struct {
	Address     string
	Title       string
	Description string
	// Nav is the page's name in the side navigation, and Top its name in the header, if it is there.
	Nav, Top string
	Section  string
	Order    int
	// Parent stands for this page in the navigation, when the page is not listed itself.
	Parent *page

	Body     template.HTML
	Headings []heading

	// source is the Markdown file, relative to content/. Its text starts at line firstLine.
	source    string
	markdown  []byte
	firstLine int
}

type heading struct{ ID, Text string }

// A section is a group of pages in the navigation.
type section struct {
	Title string
	Pages []*page
}

// readPages reads every Markdown file, in the order of the navigation.
func readPages(content fs.FS) ([]*page, error) {
	var pages []*page
	var faults []error
	err := fs.WalkDir(content, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".md") {
			return err
		}
		text, err := fs.ReadFile(content, name)
		if err != nil {
			return err
		}
		if p, err := parsePage(name, string(text)); err != nil {
			faults = append(faults, fmt.Errorf("content/%s: %w", name, err))
		} else {
			pages = append(pages, p)
		}
		return nil
	})
	slices.SortStableFunc(pages, func(a, b *page) int { return cmp.Compare(a.Order, b.Order) })
	return pages, errors.Join(append(faults, err)...)
}

func parsePage(source, text string) (*page, error) {
	text, opened := strings.CutPrefix(strings.ReplaceAll(text, "\r\n", "\n"), "---\n")
	matter, body, closed := strings.Cut(text, "\n---\n")
	if !opened || !closed {
		return nil, errors.New("a page starts with front matter between two --- lines; see docs/site.md")
	}
	p := &page{Address: pageAddress(source), source: source, markdown: []byte(body), firstLine: strings.Count(matter, "\n") + 4}
	var order string
	fields := map[string]*string{
		"title": &p.Title, "description": &p.Description, "nav": &p.Nav, "top": &p.Top, "section": &p.Section, "order": &order,
	}
	for line := range strings.SplitSeq(matter, "\n") {
		key, value, _ := strings.Cut(line, ":")
		field, known := fields[key]
		if !known {
			return nil, fmt.Errorf("%q is no front matter key: use title, description, section, order, nav or top", key)
		}
		*field = strings.TrimSpace(value)
		if unquoted, err := strconv.Unquote(*field); err == nil && (*field)[0] == '"' {
			*field = unquoted
		}
	}
	if p.Title == "" || p.Description == "" {
		return nil, errors.New("the front matter needs a title and a description")
	}
	if p.Section != "" || order != "" {
		var err error
		if p.Order, err = strconv.Atoi(order); err != nil {
			return nil, fmt.Errorf("order must be a whole number, not %q", order)
		}
	}
	p.Nav = cmp.Or(p.Nav, p.Title)
	return p, nil
}

// sectionsOf groups sorted pages. A section comes where its first page does.
func sectionsOf(pages []*page) []section {
	var sections []section
	for _, p := range pages {
		if p.Section == "" {
			continue
		}
		i := slices.IndexFunc(sections, func(s section) bool { return s.Title == p.Section })
		if i < 0 {
			i, sections = len(sections), append(sections, section{Title: p.Section})
		}
		sections[i].Pages = append(sections[i].Pages, p)
	}
	return sections
}

// neighbours finds the pages before and after p in the navigation.
func neighbours(sections []section, p *page) (previous, next *page) {
	var listed []*page
	for _, s := range sections {
		listed = append(listed, s.Pages...)
	}
	i := slices.Index(listed, p)
	if i > 0 {
		previous = listed[i-1]
	}
	if i >= 0 && i+1 < len(listed) {
		next = listed[i+1]
	}
	return previous, next
}
