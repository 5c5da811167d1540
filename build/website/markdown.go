package website

import (
	"bytes"
	"errors"
	"fmt"
	"html/template"
	"path"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/renderer"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"barscheck/validator/outcome"
)

// render turns a page's Markdown into its body, and adds its sections to the search index.
func (s *site) render(p *page) error {
	live := &liveExtension{site: s, page: p}
	markdown := goldmark.New(
		goldmark.WithExtensions(extension.Table, live),
		goldmark.WithParserOptions(parser.WithAutoHeadingID()),
	)
	var body bytes.Buffer
	err := markdown.Convert(p.markdown, &body)
	p.Body = template.HTML(scrollingTables.Replace(body.String()))
	return errors.Join(append(live.faults, err)...)
}

// A wide table scrolls in its own box, which the keyboard must be able to reach. Generated tables have a class.
var scrollingTables = strings.NewReplacer(
	"<table>", `<div class="scroll" tabindex="0" role="group" aria-label="Table"><table>`,
	"</tbody>\n</table>", "</tbody></table></div>",
)

// liveExtension is the goldmark extension for one page: it runs the page's directives and resolves its links.
type liveExtension struct {
	site   *site
	page   *page
	faults []error
}

func (e *liveExtension) Extend(markdown goldmark.Markdown) {
	markdown.Parser().AddOptions(parser.WithASTTransformers(util.Prioritized(e, 100)))
	markdown.Renderer().AddOptions(renderer.WithNodeRenderers(util.Prioritized(e, 100)))
}

// generated is a block whose HTML a fence has produced.
type generated struct {
	ast.BaseBlock
	html template.HTML
}

var kindGenerated = ast.NewNodeKind("Generated")

func (*generated) Kind() ast.NodeKind { return kindGenerated }

func (g *generated) Dump(source []byte, level int) { ast.DumpHelper(g, source, level, nil, nil) }

func (e *liveExtension) RegisterFuncs(registry renderer.NodeRendererFuncRegisterer) {
	registry.Register(kindGenerated, func(w util.BufWriter, _ []byte, node ast.Node, entering bool) (ast.WalkStatus, error) {
		if !entering {
			return ast.WalkContinue, nil
		}
		_, err := w.WriteString(string(node.(*generated).html))
		return ast.WalkContinue, err
	})
}

func (e *liveExtension) Transform(document *ast.Document, reader text.Reader, _ parser.Context) {
	source := reader.Source()
	e.site.indexPage(e.page, document, source)
	for _, node := range descendants(document) {
		var err error
		switch node := node.(type) {
		case *ast.Heading:
			err = e.noteHeading(node, source)
		case *ast.FencedCodeBlock:
			err = e.runFence(node, source)
		case *ast.Link:
			node.Destination = []byte(resolveLink(e.page.source, string(node.Destination)))
		case *ast.CodeSpan:
			linkErrorCode(node, source)
		case *ast.HTMLBlock, *ast.RawHTML:
			err = errors.New("pages hold no HTML: put it in backticks to show it")
		}
		if err != nil {
			line := e.page.firstLine + bytes.Count(source[:max(node.Pos(), 0)], []byte("\n"))
			e.faults = append(e.faults, fmt.Errorf("content/%s:%d: %w", e.page.source, line, err))
		}
	}
}

func (e *liveExtension) noteHeading(node *ast.Heading, source []byte) error {
	switch node.Level {
	case 1:
		return errors.New("the title in the front matter is the page's only first-level heading: start at ##")
	case 2:
		e.page.Headings = append(e.page.Headings, heading{headingID(node), plainText(node, source)})
	}
	return nil
}

func (e *liveExtension) runFence(node *ast.FencedCodeBlock, source []byte) error {
	f := fence{page: e.page, body: string(node.Lines().Value(source))}
	if node.Info != nil {
		f.name, f.argument, _ = strings.Cut(string(node.Info.Value(source)), " ")
	}
	html, err := e.site.runFence(f)
	node.Parent().ReplaceChild(node.Parent(), node, &generated{html: html})
	return err
}

// resolveLink turns "rule:ID", "code:NAME" and the names of other Markdown files into addresses.
func resolveLink(from, destination string) string {
	if id, ok := strings.CutPrefix(destination, "rule:"); ok {
		return ruleAddress(id)
	}
	if name, ok := strings.CutPrefix(destination, "code:"); ok {
		return codeAddress(name)
	}
	file, _, _ := strings.Cut(destination, "#")
	if strings.HasSuffix(file, ".md") && !strings.Contains(file, ":") {
		return pageAddress(path.Join(path.Dir(from), file)) + destination[len(file):]
	}
	return destination
}

// linkErrorCode links a code span that is exactly an error code to that code's page.
func linkErrorCode(span *ast.CodeSpan, source []byte) {
	name := plainText(span, source)
	parent := span.Parent()
	if _, known := outcome.Lookup(name); !known || parent.Kind() == ast.KindLink || parent.Kind() == ast.KindHeading {
		return
	}
	link := ast.NewLink()
	link.Destination = []byte(codeAddress(name))
	parent.ReplaceChild(parent, span, link)
	link.AppendChild(link, span)
}

// descendants lists the nodes first, so that the tree can then be changed.
func descendants(node ast.Node) []ast.Node {
	var nodes []ast.Node
	for child := node.FirstChild(); child != nil; child = child.NextSibling() {
		nodes = append(append(nodes, child), descendants(child)...)
	}
	return nodes
}

func plainText(node ast.Node, source []byte) string {
	var plain strings.Builder
	for _, descendant := range descendants(node) {
		if words, ok := descendant.(*ast.Text); ok {
			plain.Write(words.Value(source))
			if words.SoftLineBreak() {
				plain.WriteByte(' ')
			}
		} else if descendant.Type() == ast.TypeBlock {
			plain.WriteByte(' ')
		}
	}
	return strings.Join(strings.Fields(plain.String()), " ")
}

func headingID(node *ast.Heading) string {
	id, _ := node.AttributeString("id")
	name, _ := id.([]byte)
	return string(name)
}
