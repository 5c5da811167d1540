// Rewrite reads a WebAssembly file, and writes what the build would make of it.
package main

import (
	"io"
	"log"
	"os"

	"barscheck/build/internal/shrink"
)

func main() {
	wasm, err := io.ReadAll(os.Stdin)
	if err == nil {
		wasm, err = shrink.Rewrite(wasm)
	}
	if err == nil {
		_, err = os.Stdout.Write(wasm)
	}
	if err != nil {
		log.Fatal(err)
	}
}
