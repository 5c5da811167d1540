package source

// The limits of what paste.Read accepts.
const (
	MaxMessage  = 10 << 20 // bytes in one message
	MaxPaste    = 32 << 20 // bytes in all
	MaxMessages = 500
)

// MaxParts bounds the headers, options and arguments of a message, and the variables of a paste.
const MaxParts = 1000

// MaxLines bounds the lines of a log or a quotation, each of which costs memory to map.
const MaxLines = 1_000_000

// MaxWrapping bounds the fences, quotes and logs inside each other.
const MaxWrapping = 8

// TooManyLines refuses a text for passing MaxLines.
func TooManyLines(at Text) *Refusal {
	return Refuse(at, "there are more than 1,000,000 lines in this log or quotation")
}

// TooLarge refuses a message for passing MaxMessage.
func TooLarge(at Text) *Refusal { return Refuse(at, "this message is larger than the limit of 10 MB") }
