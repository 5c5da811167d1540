// Package diagram draws the site's diagrams as inline SVG. They are narrow enough to read on a phone, and
// take their colours from site/styles/diagram.css, since the Content-Security-Policy allows no inline style.
package diagram

import (
	"fmt"
	"html"
	"html/template"
	"strings"
)

const (
	width      = 360
	padding    = 8
	lineHeight = 16
	// SVG does not wrap text. This is a character's width at 12px in the widest common system font, in bold.
	characterWidth = 7.4
)

// A Box is a name with lines of detail under it.
type Box struct {
	Name    string
	Details []string
	// Tone is "pass", "fail", "idle", or empty for the accent colour.
	Tone string
}

type canvas struct{ strings.Builder }

// box draws a box and returns the y of its lower edge.
func (c *canvas) box(b Box, x, y, w int) int {
	var text strings.Builder
	baseline := y + padding - 4
	write := func(words, class string) {
		for _, line := range wrap(words, int(float64(w-2*padding)/characterWidth)) {
			baseline += lineHeight
			fmt.Fprintf(&text, `<text x="%d" y="%d" class="%s">%s</text>`, x+padding, baseline, class, html.EscapeString(line))
		}
	}
	write(b.Name, "name")
	for _, detail := range b.Details {
		write(detail, "")
	}
	bottom := baseline + padding + 4
	fmt.Fprintf(c, `<rect x="%d" y="%d" width="%d" height="%d" rx="5" class="%s"/>%s`, x, y, w, bottom-y, b.Tone, text.String())
	return bottom
}

func (c *canvas) down(x, from, to int) {
	fmt.Fprintf(c, `<path d="M%d %dV%dm-4 -6l4 6l4 -6"/>`, x, from, to)
}

func (c *canvas) across(from, to, y int) {
	fmt.Fprintf(c, `<path d="M%d %dH%dm-6 -4l6 4l-6 4"/>`, from, y, to)
}

func (c *canvas) label(text string, x, y int) {
	fmt.Fprintf(c, `<text x="%d" y="%d" class="label">%s</text>`, x, y, html.EscapeString(text))
}

func (c *canvas) svg(title string, height int) template.HTML {
	return template.HTML(fmt.Sprintf(`<svg viewBox="-1 -1 %d %d" role="img" aria-label="%s">%s</svg>`,
		width+2, height+2, html.EscapeString(title), c.String()))
}

// wrap breaks text at spaces, and a word that is too long after a hyphen or a full stop.
func wrap(text string, columns int) []string {
	var lines []string
	for len(text) > columns {
		at := strings.LastIndex(text[:columns+1], " ")
		if at <= 0 {
			at = strings.LastIndexAny(text[:columns], "-.") + 1
		}
		if at <= 0 {
			break
		}
		lines, text = append(lines, text[:at]), strings.TrimLeft(text[at:], " ")
	}
	if text == "" {
		return lines
	}
	return append(lines, text)
}
