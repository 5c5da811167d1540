package source

// A Refusal says why a text cannot be read, and where.
type Refusal struct {
	Message string
	// Offset is a place in the document.
	Offset int
	// Unrelated is true when the text looks like no message at all, as against a faulty one.
	Unrelated bool
}

// Refuse makes a refusal at the start of a text.
func Refuse(at Text, message string) *Refusal {
	return &Refusal{Message: message, Offset: at.Whole().Start}
}
