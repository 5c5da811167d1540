package bars

import (
	"strings"

	"barscheck/validator/internal/assist"
)

func init() {
	assist.Offer("headers", func() string {
		names := strings.Join(idHeaders[:], " ") + " Accept Authorization Content-Type"
		for i := range operations {
			names += " " + strings.Join(operations[i].Headers, " ")
		}
		for _, h := range encodedHeaders {
			names += " " + h.name
		}
		return names
	})
}
