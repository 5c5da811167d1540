module barscheck

go 1.26

require (
	github.com/alecthomas/chroma/v2 v2.27.0
	github.com/evanw/esbuild v0.28.2
	github.com/tidwall/gjson v1.21.2
	github.com/tidwall/sjson v1.2.12
	github.com/yuin/goldmark v1.8.7
)

require (
	github.com/dlclark/regexp2/v2 v2.2.1 // indirect
	github.com/tidwall/match v1.2.0 // indirect
	github.com/tidwall/pretty v1.3.1 // indirect
	golang.org/x/sys v0.0.0-20220715151400-c0bba94af5f8 // indirect
)

// gjson links this in for its @pretty and @ugly modifiers. Later versions import encoding/json, which adds
// about a sixth to the WebAssembly download.
replace github.com/tidwall/pretty => github.com/tidwall/pretty v1.1.0
