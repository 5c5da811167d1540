package r4

import "barscheck/validator/internal/assist"

func init() {
	assist.Offer("structures", func() string { return structureTable })
	assist.Offer("valueSets", func() string { return valueSetTable })
}
