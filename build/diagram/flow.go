package diagram

import "html/template"

// A Step is one box of a flow. A request may leave the flow there, by the exit.
type Step struct {
	Box
	Exit *Box
}

// A Flow is a column of steps, each with an optional exit to its right.
type Flow struct {
	Title string
	Steps []Step
	// Onward and Leaving label the arrows out of a step that has an exit.
	Onward, Leaving string
}

const (
	stepWidth = 186
	exitLeft  = 218
	stepGap   = 26
)

// SVG draws the flow.
func (f Flow) SVG() template.HTML {
	var c canvas
	top, bottom := 0, 0
	for i, step := range f.Steps {
		stepBottom := c.box(step.Box, 0, top, stepWidth)
		bottom = stepBottom
		if step.Exit != nil {
			c.across(stepWidth, exitLeft, top+20)
			c.label(f.Leaving, stepWidth+4, top+13)
			bottom = max(bottom, c.box(*step.Exit, exitLeft, top, width-exitLeft))
		}
		if i == len(f.Steps)-1 {
			break
		}
		top = max(stepBottom+stepGap, bottom+padding)
		c.down(stepWidth/2, stepBottom, top)
		if step.Exit != nil {
			c.label(f.Onward, stepWidth/2+8, stepBottom+15)
		}
	}
	return c.svg(f.Title, bottom)
}
