package shrink

import "slices"

// compareByWords replaces memeqbody, with which Go compares strings a byte at a time. Its parameters are two
// addresses and a length. The last word that it reads may start before a short string, but never before memory does,
// since Go keeps nothing in the first page.
func (p *program) compareByWords() {
	const a, b, length = 0, 1, 2
	move := func(local int, by ...instruction) code {
		return slices.Concat(code{op(localGet, local)}, by, code{op(i64Add, 0), op(localSet, local)})
	}
	load := instruction{op: i64Load, rest: "\x00"}
	difference := code{op(localGet, a), op(i32Wrap, 0), load, op(localGet, b), op(i32Wrap, 0), load, op(i64Xor, 0)}
	answer := func(n int) code { return code{op(ifThen, 0), op(i64Const, n), op(ret, 0), op(end, 0)} }
	f := p.functions[p.find("memeqbody")]
	same := append(code{op(localGet, a), op(localGet, b), op(i64Eq, 0)}, answer(1)...)
	expect(f.code.startsWith(same...), "memeqbody to compare its addresses first")
	f.code = slices.Concat(same, code{op(localGet, length), op(i64Eqz, 0)}, answer(1),
		code{op(loop, 0)}, move(length, op(i64Const, -8)),
		code{op(localGet, length), op(i64Const, 0), op(i64GtS, 0), op(ifThen, 0)},
		difference, code{op(i64Eqz, 0), op(i32Eqz, 0)}, answer(0),
		move(a, op(i64Const, 8)), move(b, op(i64Const, 8)), code{op(br, 1), op(end, 0), op(end, 0)},
		// The length is now 0 or less: it is how far the last word must step back. Those bytes are shifted out.
		move(a, op(localGet, length)), move(b, op(localGet, length)), difference,
		code{op(localGet, length), op(i64Const, -8), op(i64Mul, 0), op(i64ShrU, 0), op(i64Eqz, 0), op(i64ExtendU, 0), op(end, 0)})
}
