package main

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
)

// The parts of WebAssembly's binary format that joinSegments reads.
const (
	headerLength     = 8
	dataSection      = 11
	dataCountSection = 12
	activeSegment    = 0x00
	i32Const         = 0x41
	end              = 0x0B
)

var errLayout = errors.New("the WebAssembly file is not laid out as Go's linker has done until now: see build/segments.go")

// joinSegments makes one data segment of the tens of thousands that Go's linker writes to leave out runs
// of zeros. Compression removes those runs better, and the segments' headers do not compress at all.
func joinSegments(wasm []byte) ([]byte, error) {
	if len(wasm) < headerLength {
		return nil, errLayout
	}
	out, in := bytes.Clone(wasm[:headerLength]), bytes.NewReader(wasm[headerLength:])
	for in.Len() > 0 {
		id, _ := in.ReadByte() // There is one.
		section, err := readSized(in)
		if err == nil && id == dataSection {
			section, err = oneSegment(bytes.NewReader(section))
		}
		if err != nil || id == dataCountSection {
			return nil, errLayout
		}
		out = appendSized(append(out, id), section)
	}
	return out, nil
}

func oneSegment(in *bytes.Reader) ([]byte, error) {
	var memory []byte
	count, err := binary.ReadUvarint(in)
	for ; count > 0 && err == nil; count-- {
		kind, _ := in.ReadByte() // A short section fails below.
		opcode, _ := in.ReadByte()
		// An address is signed, but none is negative, and a positive one reads the same either way.
		address, addressErr := binary.ReadUvarint(in)
		last, _ := in.ReadByte()
		data, dataErr := readSized(in)
		if kind != activeSegment || opcode != i32Const || last != end || addressErr != nil || dataErr != nil {
			return nil, errLayout
		}
		memory = append(memory, make([]byte, max(0, int(address)+len(data)-len(memory)))...)
		copy(memory[address:], data)
	}
	return appendSized([]byte{1, activeSegment, i32Const, 0, end}, memory), err
}

func readSized(in *bytes.Reader) ([]byte, error) {
	size, err := binary.ReadUvarint(in)
	if err != nil || size > uint64(in.Len()) {
		return nil, errLayout
	}
	data := make([]byte, size)
	_, err = io.ReadFull(in, data)
	return data, err
}

func appendSized(out, data []byte) []byte {
	return append(binary.AppendUvarint(out, uint64(len(data))), data...)
}
