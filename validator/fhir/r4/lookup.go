package r4

// RequiredCodes lists a value set to which R4 has a required binding, by the last part of its URL, as
// "SYSTEM CODE CODE | SYSTEM CODE". It is "" for any other.
func RequiredCodes(name string) string { return lineOf(valueSetTable, name) }
