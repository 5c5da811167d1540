package shrink

import (
	"bytes"
	"testing"
)

func TestJoin(t *testing.T) {
	const header, other = "\x00asm\x01\x00\x00\x00", "\x01\x02ab"
	// Two segments, out of order: "yz" at 5 and "x" at 1.
	const split = "\x0b\x0e\x02" + "\x00\x41\x05\x0b\x02yz" + "\x00\x41\x01\x0b\x01x"
	const joined = "\x0b\x0d\x01" + "\x00\x41\x00\x0b\x07\x00x\x00\x00\x00yz"
	got, err := Join([]byte(header + other + split))
	if err != nil || !bytes.Equal(got, []byte(header+other+joined)) {
		t.Errorf("got %q, %v", got, err)
	}
	for name, wasm := range map[string]string{
		"no header":         "\x00",
		"a cut section":     header + split[:9],
		"a passive segment": header + "\x0b\x04\x01\x01\x01x",
		"a data count":      header + "\x0c\x01\x02" + split,
	} {
		if _, err := Join([]byte(wasm)); err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
}

func TestKnows(t *testing.T) {
	for version, want := range map[string]bool{"go1.26": true, "go1.26.8": true, "go1.27.0": false, "go1.260": false, "devel": false} {
		if Knows(version) != want {
			t.Errorf("Knows(%q) is not %v", version, want)
		}
	}
}
