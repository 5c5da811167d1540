package shrink

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strings"
)

var le = binary.LittleEndian

// The start of the runtime's pcHeader, for 64-bit pointers.
const tableMagic = "\xF1\xFF\xFF\xFF\x00\x00\x01\x08"

// Positions in the runtime's moduledata, in words.
const (
	namesWord    = 1
	pcTablesWord = 10
	recordsWord  = 13
	indexWord    = 16
	findWord     = 19
	textWord     = 22
	funcDataWord = 40
	endWord      = 41
)

// A record is the runtime's _func.
type record struct {
	Entry, Name, Args, DeferReturn, PCSP, PCFile, PCLine, PCDataCount, Unit, StartLine uint32
	ID, Flags, _, FuncDataCount                                                        uint8
}

// Indexes and flags from internal/abi.
const (
	stackMapIndex = 1
	stackObjects  = 2
	assemblyFlag  = 4
	absent        = ^uint32(0)
)

// The bytes for each function: in the index, in its record as it is written here, and in the search table. A search
// walks the index from where that table says, so only the first of a function's 16 buckets need be filled in.
const (
	indexSize  = 8
	recordSize = 44 + 4*(stackMapIndex+1) + 4*(stackObjects+1)
	searchSize = 16 * 20
)

// An info is what the runtime is told about one function.
type info struct {
	record
	name string
	// The size of the frame, and the index of the map of live pointers, at each program counter.
	frame, stackMap []int
	funcData        []uint32
}

// A funcTable is Go's pclntab.
type funcTable struct {
	memory     []byte
	moduleData int
	infos      []*info
	// Where each piece of function data starts, in order, and then where the last one ends.
	pieces []uint32
}

func (t *funcTable) word(n int) int { return int(le.Uint64(t.memory[t.moduleData+8*n:])) }

func (t *funcTable) slice(word int) []byte { return t.memory[t.word(word):][:t.word(word+1)] }

func readFuncTable(memory []byte) *funcTable {
	header := bytes.Index(memory, []byte(tableMagic))
	expect(header > 0, "the table of functions")
	names := uint64(header) + le.Uint64(memory[header+32:])
	t := &funcTable{memory: memory, moduleData: bytes.Index(memory, le.AppendUint64(le.AppendUint64(nil, uint64(header)), names))}
	expect(t.moduleData > 0 && t.word(indexWord) == t.word(recordsWord), "the module's data")
	records := t.slice(recordsWord)
	for n := range t.word(indexWord+1) - 1 {
		t.infos = append(t.infos, t.readInfo(records[le.Uint32(records[indexSize*n+4:]):]))
	}
	t.pieces = append(t.pieces, uint32(t.word(findWord)-t.word(funcDataWord)))
	slices.Sort(t.pieces)
	t.pieces = slices.Compact(t.pieces)
	expect(int(t.pieces[len(t.pieces)-1]) == t.word(findWord)-t.word(funcDataWord), "function data just before the search table")
	return t
}

func (t *funcTable) readInfo(in reader) *info {
	f := &info{}
	_, err := binary.Decode(in.take(binary.Size(f.record)), le, &f.record)
	expect(err == nil, "a function's record")
	name, _, _ := bytes.Cut(t.slice(namesWord)[f.Name:], []byte{0})
	f.name, f.frame = string(name), t.readValues(f.PCSP)
	for n := range f.PCDataCount {
		if at := le.Uint32(in.take(4)); n == stackMapIndex {
			f.stackMap = t.readValues(at)
		}
	}
	for range f.FuncDataCount {
		at := le.Uint32(in.take(4))
		if f.funcData = append(f.funcData, at); at != absent {
			t.pieces = append(t.pieces, at)
		}
	}
	return f
}

// readValues reads a table of changes of value and lengths of run.
func (t *funcTable) readValues(at uint32) (values []int) {
	in := reader(t.slice(pcTablesWord)[at:])
	for value := -1; at != 0; {
		change := in.unsigned()
		if change == 0 && values != nil {
			break
		}
		value += -(change & 1) ^ change>>1
		values = append(values, slices.Repeat([]int{value}, in.unsigned())...)
	}
	return values
}

// encodeValues makes the last run longer than it need be, so that more functions can share a table.
func encodeValues(values []int) (out []byte) {
	for previous := -1; len(values) > 0; {
		run := slices.IndexFunc(values, func(value int) bool { return value != values[0] })
		if run < 0 {
			run = len(values) | 0x7F
		}
		out = appendUnsigned(binary.AppendVarint(out, int64(values[0]-previous)), run)
		previous, values = values[0], values[min(run, len(values)):]
	}
	return append(out, 0)
}

// A pool holds each of its items once.
type pool struct {
	data []byte
	at   map[string]uint32
}

func newPool(start ...byte) *pool { return &pool{start, map[string]uint32{}} }

func (p *pool) add(item []byte, alignment int) uint32 {
	at, ok := p.at[string(item)]
	if !ok || int(at)%alignment != 0 {
		p.data = append(p.data, make([]byte, -len(p.data)&(alignment-1))...)
		at = uint32(len(p.data))
		p.data, p.at[string(item)] = append(p.data, item...), at
	}
	return at
}

func (p *pool) addValues(values []int) uint32 {
	if values == nil {
		return 0
	}
	return p.add(encodeValues(values), 1)
}

// standIn keeps as much of a name as the runtime acts on: it tells its own goroutines by their package, and finds
// reflect's stubs by name.
func standIn(name string) string {
	switch {
	case name == "reflect.makeFuncStub" || name == "reflect.methodValueCall":
		return name
	case strings.HasPrefix(name, "runtime."):
		return "runtime.f"
	}
	return "main.f"
}

// write keeps what collection and stack growth need. Names, files, lines, inlined calls and the layout of arguments
// serve stack traces, the deferred calls serve panics, and safe points serve signals, which WebAssembly does not have.
func (t *funcTable) write() {
	names, pcTables, funcData := newPool(0), newPool(0), newPool()
	oldData := t.memory[t.word(funcDataWord):t.word(findWord)]
	records := append(make([]byte, indexSize*len(t.infos)), t.slice(recordsWord)[indexSize*len(t.infos):][:indexSize]...)
	for n, f := range t.infos {
		first := le.Uint32(t.memory[t.word(findWord)+n*searchSize:])
		expect(f.Entry == t.infos[0].Entry+uint32(n) && first == uint32(n), "functions that are numbered in order")
		r := record{
			Args: f.Args, ID: f.ID, Flags: f.Flags,
			Name: names.add([]byte(standIn(f.name)+"\x00"), 1), PCSP: pcTables.addValues(f.frame),
			PCDataCount: stackMapIndex + 1, FuncDataCount: stackObjects + 1,
		}
		records, _ = binary.Append(records, le, r) // Its size is fixed.
		records = le.AppendUint32(le.AppendUint32(records, 0), pcTables.addValues(f.stackMap))
		for kind := range stackObjects + 1 {
			at := absent
			if kind < len(f.funcData) && f.funcData[kind] != absent {
				piece, _ := slices.BinarySearch(t.pieces, f.funcData[kind])
				alignment := 4
				if kind == stackObjects {
					alignment = 8
				}
				at = funcData.add(oldData[t.pieces[piece]:t.pieces[piece+1]], alignment)
			}
			records = le.AppendUint32(records, at)
		}
	}
	clear(t.memory[t.word(namesWord):t.word(pcTablesWord)]) // The tables of files lie between these two.
	replace(t.slice(namesWord), names.data)
	replace(t.slice(pcTablesWord), pcTables.data)
	replace(t.slice(recordsWord), records)
	replace(oldData, funcData.data)
	clear(t.memory[t.word(findWord):t.word(endWord)])
}

// fillIn is a loop for the three columns that only count upwards, which write leaves out because brotli cannot
// count: each function's place in the index, its number in its record, and where a search for it starts.
func (t *funcTable) fillIn(n int) code {
	line := func(start, step int) code {
		return code{op(localGet, n), op(i32Const, step), op(i32Mul, 0), op(i32Const, start), op(i32Add, 0)}
	}
	store := code{{op: i32Store, rest: "\x02"}}
	index, firstRecord, number := t.word(indexWord), indexSize*(len(t.infos)+1), line(int(t.infos[0].Entry), 1)
	return slices.Concat(code{op(loop, 0)},
		line(index, indexSize), number, store,
		line(index+4, indexSize), line(firstRecord, recordSize), store,
		line(index+firstRecord, recordSize), number, store,
		line(t.word(findWord), searchSize), line(0, 1), store,
		line(1, 1), code{op(localTee, n), op(i32Const, len(t.infos)), op(i32LtU, 0), op(brIf, 0), op(end, 0)})
}

// otherData is the memory on each side of the table.
func (t *funcTable) otherData() (before, after []byte) {
	return t.memory[:t.word(0)], t.memory[t.word(endWord)&^3:]
}

func replace(old, data []byte) {
	expect(len(data) <= len(old), "a table to shrink")
	clear(old[copy(old, data):])
}
