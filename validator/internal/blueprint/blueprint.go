// Package blueprint lets the composer read the tables of package payload, which stay out of the public API.
package blueprint

// Blueprint is what the tables ask of one kind of message, in one use case.
type Blueprint struct {
	// Definition is the URL of its MessageDefinition, and HeaderProfile that of its MessageHeader's profile.
	Definition, HeaderProfile string
	// Least has each type of resource that the definition lists, with how many it needs.
	Least map[string]int
	// In reports whether the message is in a scope of applications.txt, such as "bookings except app7-booking".
	In func(scope string) bool
	// Lines gives the constraints that its Application and the test tool put on a type of resource.
	Lines func(resourceType string) []string
}

// Package payload sets these.
var (
	// For takes the end of a definition's URL, such as "booking-request". It gives nil if the use case has no such
	// message. The category and the use case may be empty.
	For func(definition, category, useCase string) *Blueprint
	// SystemOf gives the first BaRS code system that has a code.
	SystemOf func(code string) string
)
