// Package shrink rewrites a WebAssembly file from Go's linker so that it is smaller, and quicker to compile and run.
//
// The program does what it did, with three exceptions. A panic or a crash is a trap at once, and prints nothing, where
// the engine's host would drop the text unread. A program that recovers, or starts a goroutine, is refused. And
// runtime.Caller, the tracer and GODEBUG's checks do not work.
package shrink

import (
	"bytes"
	"errors"
	"slices"
	"strings"
)

// Release is the release of Go whose code and runtime tables this package knows. Before changing it, compare
// cmd/internal/obj/wasm, and the runtime's _func, moduledata, gogo, gcStart, uses of funcname and callers of the
// traps, with what is assumed here.
const Release = "go1.26"

var errLayout = errors.New("the WebAssembly file is not laid out as Go's linker has done until now: see build/internal/shrink")

// Knows reports whether Rewrite can be trusted with a file that this version of Go has linked.
func Knows(version string) bool {
	return strings.HasPrefix(version+".", Release+".")
}

// Join only joins the file's data segments, which is right for any version of Go.
func Join(wasm []byte) ([]byte, error) {
	return edit(wasm, func(*module) {})
}

// Rewrite also rewrites the code, and the runtime's tables that describe it.
func Rewrite(wasm []byte) ([]byte, error) {
	var refusal error
	out, err := edit(wasm, func(m *module) {
		table := readFuncTable(m.memory)
		p := readProgram(m, table)
		p.rewrite(m)
		p.compareByWords()
		p.prune(table.otherData())
		refusal = p.refusal()
		table.write()
		p.startWith(table.fillIn)
		m.sections[codeSection] = p.encode()
	})
	if err = errors.Join(err, refusal); err != nil {
		return nil, err
	}
	return out, nil
}

// edit turns any read beyond a table's end, and any failed expectation, into an error.
func edit(wasm []byte, change func(*module)) (out []byte, err error) {
	defer func() {
		if cause, failed := recover().(error); failed {
			out, err = nil, errors.Join(errLayout, cause)
		}
	}()
	m := readModule(slices.Clip(bytes.Clone(wasm)))
	change(m)
	return m.encode(), nil
}

func expect(ok bool, what string) {
	if !ok {
		panic(errors.New("expected " + what))
	}
}
