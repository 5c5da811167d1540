package shrink

import "slices"

// WebAssembly's opcodes.
const (
	unreachable    = 0x00
	nop            = 0x01
	block          = 0x02
	loop           = 0x03
	ifThen         = 0x04
	end            = 0x0B
	br             = 0x0C
	brIf           = 0x0D
	brTable        = 0x0E
	ret            = 0x0F
	call           = 0x10
	callIndirect   = 0x11
	drop           = 0x1A
	localGet       = 0x20
	localSet       = 0x21
	localTee       = 0x22
	globalGet      = 0x23
	globalSet      = 0x24
	i32Load        = 0x28
	i64Load        = 0x29
	i32Load16U     = 0x2F
	i64Load32U     = 0x35
	i32Store       = 0x36
	i64Store       = 0x37
	i64Store32     = 0x3E
	memorySize     = 0x3F
	memoryGrow     = 0x40
	i32Const       = 0x41
	i64Const       = 0x42
	f32Const       = 0x43
	f64Const       = 0x44
	i32Eqz         = 0x45
	i32Eq          = 0x46
	i32LtU         = 0x49
	i32GeU         = 0x4F
	i64Eqz         = 0x50
	i64Eq          = 0x51
	i64GtS         = 0x55
	i64GeU         = 0x5A
	i32Add         = 0x6A
	i32Sub         = 0x6B
	i32Mul         = 0x6C
	i64Add         = 0x7C
	i64Mul         = 0x7E
	i64Xor         = 0x85
	i64ShrU        = 0x88
	i64RotateRight = 0x8A
	i32Wrap        = 0xA7
	i64ExtendU     = 0xAD
	i64Extend32S   = 0xC4
	lastNumeric    = 0xC4
	prefixed       = 0xFC

	memoryCopy = 10 // These two follow prefixed.
	memoryFill = 11
	noResult   = 0x40
	typeI32    = 0x7F
)

// An instruction has at most one operand that matters here, n. The bytes of any others are kept in rest.
type instruction struct {
	op   byte
	n    int64
	rest string
}

type code []instruction

func op(opcode byte, n int) instruction { return instruction{op: opcode, n: int64(n)} }

func (i instruction) opens() bool    { return i.op >= block && i.op <= ifThen }
func (i instruction) isLoad() bool   { return i.op >= i32Load && i.op <= i64Load32U }
func (i instruction) isStore() bool  { return i.op >= i32Store && i.op <= i64Store32 }
func (i instruction) isSigned() bool { return i.op == i32Const || i.op == i64Const }

func (i instruction) isUnsigned() bool {
	return i.op == br || i.op == brIf || i.op == call || i.op >= localGet && i.op <= globalSet ||
		i.op == memorySize || i.op == memoryGrow || i.op == callIndirect || i.op == brTable || i.op == prefixed
}

func decode(in reader) code {
	c := make(code, 0, len(in)/2)
	for len(in) > 0 {
		i := instruction{op: in.byte()}
		switch {
		case i.opens():
			if result := in.take(1); result[0] != noResult {
				i.rest = string(result)
			}
		case i.isLoad() || i.isStore():
			i.rest = string(in.take(1)) // The alignment.
			i.n = int64(in.unsigned())
		case i.isSigned():
			i.n = in.signed()
		case i.isUnsigned():
			i.n = int64(in.unsigned())
			i.rest = string(in.take(restLength(i, in)))
		default:
			i.rest = string(in.take(restLength(i, in)))
		}
		c = append(c, i)
	}
	return c
}

func restLength(i instruction, in reader) int {
	switch {
	case i.op == brTable:
		before := len(in)
		for range i.n + 1 {
			in.unsigned()
		}
		return before - len(in)
	case i.op == callIndirect, i.op == prefixed && i.n == memoryFill:
		return 1
	case i.op == prefixed && i.n == memoryCopy:
		return 2
	case i.op == f32Const:
		return 4
	case i.op == f64Const:
		return 8
	}
	expect(i.op <= lastNumeric || i.op == prefixed && i.n < 8, "a known instruction")
	return 0
}

func (c code) appendTo(out []byte) []byte {
	for _, i := range c {
		out = append(out, i.op)
		switch {
		case i.opens() && i.rest == "":
			out = append(out, noResult)
		case i.isLoad() || i.isStore():
			out = appendUnsigned(append(out, i.rest...), int(i.n))
		case i.isSigned():
			out = appendSigned(out, i.n)
		case i.isUnsigned():
			out = append(appendUnsigned(out, int(i.n)), i.rest...)
		default:
			out = append(out, i.rest...)
		}
	}
	return out
}

// anything, as an operand in a pattern, matches every operand.
const anything = -1

func (c code) startsWith(pattern ...instruction) bool {
	return len(c) >= len(pattern) && slices.EqualFunc(c[:len(pattern)], pattern, func(i, want instruction) bool {
		return i.op == want.op && (want.n == anything || i.n == want.n)
	})
}

func (c code) index(pattern ...instruction) int {
	for at := range c {
		if c[at:].startsWith(pattern...) {
			return at
		}
	}
	return -1
}

func (c code) contains(pattern ...instruction) bool { return c.index(pattern...) >= 0 }

func (c code) endsWith(pattern ...instruction) bool {
	return len(c) >= len(pattern) && c[len(c)-len(pattern):].startsWith(pattern...)
}
