package careconnect

import (
	"strings"

	"barscheck/validator/internal/assist"
)

func init() {
	assist.Offer("careConnectHeaders", func() string { return strings.Join(proxyHeaders[:], " ") })
}
