package reader

import "barscheck/validator/internal/source"

// A Form is one kind of thing that a paste can hold.
type Form struct {
	// Starts reports whether the form starts at the block's cursor. line is a glance at the line there.
	Starts func(r *Reader, b *Block, line source.Text) bool
	// StartsText does instead for a form that is told by its first bytes, so that one on a single long line
	// is not searched for a line end. These forms are tried before all others.
	StartsText func(rest string) bool
	// Read reads the form, and must move the cursor on unless it refuses. It gives a message to Reader.Add.
	// A form that only wraps other text, such as a log, gives that to Reader.ReadBlock.
	Read func(r *Reader, b *Block) *source.Refusal
	// IsNoise is true for a form, such as a comment, of which nothing is ever sent. See Reader.Noise.
	IsNoise bool
	// Signs tell the readers of other forms where to stop.
	Signs Signs
}

// A Sign is what a line of one form means to the message above it.
type Sign uint8

const (
	// StartsMessage is plainly the start of a message. It ends headers, and even a body that has not closed.
	StartsMessage Sign = iota
	// Heading is the title of a section. It ends headers, even those with a name and its value on separate lines.
	Heading
	// EndsHeaders is neither a header nor the start of a body.
	EndsHeaders
	// NeverBody is not the start of a body, nor stray text after one.
	NeverBody
	// RarelyBody is like NeverBody, but can start the body of a request that has a Content-Type.
	RarelyBody
	signCount
)

// Signs holds a form's test for each sign that its lines can give.
type Signs [signCount]func(line string) bool

// Shows reports whether a line gives one of the signs, in any form.
func (r *Reader) Shows(line string, wanted ...Sign) bool {
	for _, s := range wanted {
		for _, f := range r.forms {
			if test := f.Signs[s]; test != nil && test(line) {
				return true
			}
		}
	}
	return false
}

// EndsHeaders reports whether a line under some headers belongs to something else.
func (r *Reader) EndsHeaders(line string) bool {
	return r.Shows(line, EndsHeaders, Heading, StartsMessage)
}

// ByLine makes the Starts of a form that is told by its first line alone.
func ByLine(starts func(line string) bool) func(*Reader, *Block, source.Text) bool {
	return func(_ *Reader, _ *Block, line source.Text) bool { return starts(line.Value) }
}

// LineOf returns the line of the paste on which a text starts.
func (r *Reader) LineOf(t source.Text) int {
	line, _ := r.document.Position(t.Whole().Start)
	return line
}
