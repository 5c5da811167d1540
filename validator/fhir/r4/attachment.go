package r4

import (
	"encoding/base64"
	"math/bits"
	"strconv"
	"strings"

	"barscheck/validator/fhir"
)

// attachment checks an Attachment or a Binary against its own data.
func (c *checker) attachment(n *fhir.Node) {
	if kind := n.Child("contentType"); kind.Text() != "" && !isMediaType(kind.Text()) {
		c.needs(kind, "a media type, such as application/pdf", "")
	}
	data, size, hash := n.Child("data"), n.Child("size"), n.Child("hash")
	if data.Text() == "" || size == nil && hash == nil || c.Reported(data) {
		return
	}
	content := decodeBase64(data.Text())
	if length := strconv.Itoa(len(content)); size.Text() != "" && size.Text() != length {
		c.unmet(size, "is not the size of the data. It counts the bytes before Base64, so it needs "+length)
	}
	if hash.Text() != "" && string(decodeBase64(hash.Text())) != string(sha1Sum(content)) {
		c.unmet(hash, "is not the hash of the data. It needs the SHA-1 of the bytes before Base64, itself in Base64")
	}
}

func isMediaType(s string) bool {
	s, _, _ = strings.Cut(s, ";")
	kind, subtype, _ := strings.Cut(strings.TrimSpace(s), "/")
	return kind != "" && subtype != "" && !strings.ContainsAny(kind+subtype, " /")
}

// decodeBase64 gives as much as it can read. The format has been checked already.
func decodeBase64(text string) []byte {
	content, _ := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(text), ""))
	return content
}

// sha1Sum follows RFC 3174, and may write past the end of data. crypto/sha1 would bring Go's FIPS module into the download.
func sha1Sum(data []byte) []byte {
	length := len(data)
	data = append(append(data, 0x80), make([]byte, (55-length)&63)...)
	data = appendWords(data, uint32(length>>29), uint32(length<<3))
	h := [5]uint32{0x67452301, 0xEFCDAB89, 0x98BADCFE, 0x10325476, 0xC3D2E1F0}
	for ; len(data) > 0; data = data[64:] {
		var w [80]uint32
		a, b, c, d, e := h[0], h[1], h[2], h[3], h[4]
		for i := range w {
			if i < 16 {
				w[i] = uint32(data[4*i])<<24 | uint32(data[4*i+1])<<16 | uint32(data[4*i+2])<<8 | uint32(data[4*i+3])
			} else {
				w[i] = bits.RotateLeft32(w[i-3]^w[i-8]^w[i-14]^w[i-16], 1)
			}
			mixed := [...]uint32{(b&c | ^b&d) + 0x5A827999, (b ^ c ^ d) + 0x6ED9EBA1, (b&c | b&d | c&d) + 0x8F1BBCDC, (b ^ c ^ d) + 0xCA62C1D6}
			a, b, c, d, e = bits.RotateLeft32(a, 5)+mixed[i/20]+e+w[i], a, bits.RotateLeft32(b, 30), c, d
		}
		h = [5]uint32{h[0] + a, h[1] + b, h[2] + c, h[3] + d, h[4] + e}
	}
	return appendWords(nil, h[:]...)
}

func appendWords(b []byte, words ...uint32) []byte {
	for _, w := range words {
		b = append(b, byte(w>>24), byte(w>>16), byte(w>>8), byte(w))
	}
	return b
}
