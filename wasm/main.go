//go:build wasip1

// The bridge is the engine as a WASI reactor. engine.ts writes a call into the buffer that reserve gives
// it, and reads the result from the address that the call returns.
package main

import (
	"runtime"
	"unsafe"

	"barscheck/validator/bridge"
)

// keep is the size past which a buffer is let go after use, so that one large paste does not hold memory.
const keep = 1 << 20

var input, output []byte

func main() {}

//go:wasmexport reserve
func reserve(size int32) unsafe.Pointer {
	if len(input) < int(size) || len(input) > keep {
		input = make([]byte, max(size, keep/8))
	}
	return unsafe.Pointer(unsafe.SliceData(input))
}

// call reads a name, arguments as JSON, and a text, which lie end to end in the input. None is copied,
// so nothing that outlives the call may keep any part of them.
//
//go:wasmexport call
func call(nameEnd, argumentsEnd, textEnd int32) unsafe.Pointer {
	all := unsafe.String(unsafe.SliceData(input), textEnd)
	if cap(output) > keep {
		output = nil
	}
	output = bridge.Call(output[:0], all[:nameEnd], all[nameEnd:argumentsEnd], all[argumentsEnd:])
	// No collector runs between calls, so a large tree would still be there when the next was made.
	if textEnd > keep {
		input = nil
		runtime.GC()
	}
	return unsafe.Pointer(unsafe.SliceData(output))
}

//go:wasmexport resultLength
func resultLength() int32 { return int32(len(output)) }
