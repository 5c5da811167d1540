// Package coding undoes a body's Content-Encoding.
package coding

import (
	"compress/gzip"
	"errors"
	"io"
	"strings"

	"barscheck/validator/paste"
)

// ErrUnknown is for an encoding other than gzip.
var ErrUnknown = errors.New("the encoding is not gzip")

// Unpack reads a body in an encoding. It stops one byte past paste.MaxMessage, so the caller can tell that it is too long.
func Unpack(encoding string, body io.Reader) (_ io.Reader, err error) {
	switch strings.ToLower(encoding) {
	case "", "identity":
	case "gzip", "x-gzip":
		body, err = gzip.NewReader(body)
	default:
		err = ErrUnknown
	}
	return io.LimitReader(body, paste.MaxMessage+1), err
}
