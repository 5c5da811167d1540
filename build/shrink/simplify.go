package shrink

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
	case last.op == i32Wrap && c.endsWith(op(i64ExtendU, 0), last):
		return c[:n-2]
	case last.op == i32Wrap && c.endsWith(op(i64Const, anything), last):
		return append(c[:n-2], op(i32Const, int(int32(c[n-2].n))))
	case last.op == i32Wrap && c.endsWith(op(i64ExtendU, 0), op(i64Const, anything), op(i64Add, 0), last):
		return append(c[:n-4], op(i32Const, int(int32(c[n-3].n))), op(i32Add, 0))
	case last.isLoad() && c[:n-1].endsWith(op(localGet, spLocal), op(i32Const, anything), op(i32Add, 0)) && c[n-3].n >= 0:
		last.n += c[n-3].n
		return append(c[:n-3], last)
	}
	return c
}
