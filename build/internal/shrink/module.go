package shrink

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// The parts of WebAssembly's binary format that are read here.
const (
	headerLength     = 8
	customSection    = 0
	importSection    = 2
	functionSection  = 3
	exportSection    = 7
	codeSection      = 10
	dataSection      = 11
	dataCountSection = 12
	activeSegment    = 0
)

// A module is a WebAssembly file, less its custom sections, with its data as one image of memory.
type module struct {
	header   []byte
	order    []byte
	sections map[byte][]byte
	memory   []byte
}

func readModule(in reader) *module {
	m := &module{header: in.take(headerLength), sections: map[byte][]byte{}}
	for len(in) > 0 {
		id, section := in.byte(), in.sized()
		expect(id != dataCountSection, "no count of data segments")
		if id != customSection {
			m.order, m.sections[id] = append(m.order, id), section
		}
	}
	in = m.sections[dataSection]
	for range in.unsigned() {
		expect(bytes.Equal(in.take(2), []byte{activeSegment, i32Const}), "an active segment")
		address := int(in.signed())
		expect(in.byte() == end, "a constant address")
		data := in.sized()
		m.memory = append(m.memory, make([]byte, max(0, address+len(data)-len(m.memory)))...)
		copy(m.memory[address:], data)
	}
	return m
}

// Go's linker writes tens of thousands of data segments, to leave out runs of zeros. Compression removes short
// runs better, and the segments' headers do not compress at all. So only a run as long as this is left out.
var gap = make([]byte, 4096)

func (m *module) encode() []byte {
	var segments []byte
	count := 0
	for rest := m.memory; len(rest) > 0; count++ {
		data, after, _ := bytes.Cut(rest, gap)
		segments = appendSigned(append(segments, activeSegment, i32Const), int64(len(m.memory)-len(rest)))
		segments, rest = appendSized(append(segments, end), data), bytes.TrimLeft(after, "\x00")
	}
	m.sections[dataSection] = append(appendUnsigned(nil, count), segments...)
	out := slices.Clone(m.header)
	for _, id := range m.order {
		out = appendSized(append(out, id), m.sections[id])
	}
	return out
}

// addFunction declares one more function of the first type, which is that of Go's own.
func (m *module) addFunction() {
	types := reader(m.sections[functionSection])
	count := types.unsigned()
	m.sections[functionSection] = slices.Concat(appendUnsigned(nil, count+1), []byte(types), []byte{0})
}

// A reader is the bytes that are still to be read. It panics when they run out.
type reader []byte

func (r *reader) take(n int) []byte {
	taken := (*r)[:n:n]
	*r = (*r)[n:]
	return taken
}

func (r *reader) byte() byte { return r.take(1)[0] }

func (r *reader) sized() reader { return r.take(r.unsigned()) }

func (r *reader) unsigned() int {
	value, n := binary.Uvarint(*r)
	expect(n > 0, "a number")
	r.take(n)
	return int(value)
}

func (r *reader) signed() (value int64) {
	for shift := 0; ; shift += 7 {
		b := int64(r.byte())
		if b < 0x80 {
			return value | (b<<57>>57)<<shift
		}
		value |= (b & 0x7F) << shift
	}
}

func appendSigned(out []byte, value int64) []byte {
	for ; value < -0x40 || value >= 0x40; value >>= 7 {
		out = append(out, byte(value)|0x80)
	}
	return append(out, byte(value)&0x7F)
}

func appendUnsigned(out []byte, value int) []byte { return binary.AppendUvarint(out, uint64(value)) }

func appendSized(out, data []byte) []byte { return append(appendUnsigned(out, len(data)), data...) }
