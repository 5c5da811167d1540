package shrink

import "slices"

// opposites has the place of each comparison's opposite, in WebAssembly's order: =, ≠, then <, >, ≤ and ≥, each
// signed and unsigned.
var opposites = [...]byte{1, 0, 8, 9, 6, 7, 4, 5, 2, 3}

// simplify shortens the last few instructions of c, if they are a long way of saying something.
func simplify(c code) code {
	n := len(c)
	last := c[n-1]
	switch {
	case last.op == end && c.endsWith(op(ifThen, 0), op(br, anything), last) && c[n-2].n > 0:
		to := int(c[n-2].n) - 1
		return append(c[:n-3], op(brIf, to))
	case last.op == ifThen && c.endsWith(op(i32Eqz, 0), op(i32Eqz, 0), last):
		return append(c[:n-3], last)
	case last.op == i64Eqz && c.endsWith(op(i64ExtendU, 0), last):
		return simplify(append(c[:n-2], op(i32Eqz, 0)))
	case last.op == i32Eqz && n > 1 && c[n-2].op >= i64Eq && c[n-2].op <= i64GeU:
		return append(c[:n-2], op(i64Eq+opposites[c[n-2].op-i64Eq], 0))
	case last.op == i64Extend32S && c.endsWith(op(i64Const, anything), last):
		return append(c[:n-2], op(i64Const, int(int32(c[n-2].n))))
	case last.op == i32Wrap && c.endsWith(op(i64ExtendU, 0), last):
		return c[:n-2]
	case last.op == i32Wrap && c.endsWith(op(i64Const, anything), last):
		return append(c[:n-2], op(i32Const, int(int32(c[n-2].n))))
	case last.op == i32Wrap && c.endsWith(op(i64ExtendU, 0), op(i64Const, anything), op(i64Add, 0), last):
		return append(c[:n-4], op(i32Const, int(int32(c[n-3].n))), op(i32Add, 0))
	case last.isLoad():
		return foldOffset(c, n-1)
	case last.isStore():
		return foldOffset(c, valueStart(c[:n-1]))
	}
	return c
}

// foldOffset moves a place in the frame, if that is the address that ends at c[at], into the last instruction.
func foldOffset(c code, at int) code {
	if !c[:at].endsWith(op(localGet, spLocal), op(i32Const, anything), op(i32Add, 0)) || c[at-2].n < 0 {
		return c
	}
	c[len(c)-1].n += c[at-2].n
	return slices.Delete(c, at-2, at)
}

// valueStart finds where the working out of c's last value starts. It gives 0 for anything but plain arithmetic.
func valueStart(c code) int {
	wanted := 1
	for at, i := range slices.Backward(c) {
		switch {
		case i.op == localGet || i.op == globalGet || i.isSigned():
			if wanted--; wanted == 0 {
				return at
			}
		case i.op == i32Add || i.op >= i64Add && i.op <= i64RotateRight:
			wanted++
		case !i.isLoad() && i.op != i32Wrap && i.op != i64ExtendU:
			return 0
		}
	}
	return 0
}
