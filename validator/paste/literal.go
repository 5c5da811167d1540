package paste

// IsLiteral reports whether the message is real traffic, in which nothing is a placeholder.
func (m *Message) IsLiteral() bool { return m.literal }
