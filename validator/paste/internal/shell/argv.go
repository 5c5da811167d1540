package shell

import (
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/variable"
)

// splitArguments follows Microsoft's "Parsing C command-line arguments".
func (s *Shell) splitArguments() ([]variable.Term, *source.Refusal) {
	var words []variable.Term
	for s.Pos = scan.SkipSpace(s.Value, 0); !s.Done(); s.Pos = scan.SkipSpace(s.Value, s.Pos) {
		if len(words) > source.MaxParts {
			return nil, TooManyWords(s.Here())
		}
		if strings.HasPrefix(s.Rest(), "'") {
			return nil, source.Refuse(s.Here(), "cmd does not take single quotes round an argument. Use double quotes, and \\\" inside them")
		}
		var b source.Builder
		start := s.Pos
		found, err := s.smartQuoted(&b)
		if !found {
			err = s.argument(&b)
		}
		if err != nil {
			return nil, err
		}
		words = append(words, variable.Term{Text: b.Text(), Source: s.Slice(start, s.Pos)})
	}
	return words, nil
}

func (s *Shell) argument(b *source.Builder) *source.Refusal {
	opening, q := s.Here(), source.ArgvBare
	for !s.Done() {
		rest := s.Rest()
		slashes := len(rest) - len(strings.TrimLeft(rest, `\`))
		switch {
		case slashes > 0 && strings.HasPrefix(rest[slashes:], `"`):
			for range slashes / 2 {
				b.Put(`\`, s.Take(2), q)
			}
			if slashes%2 == 1 {
				b.Put(`"`, s.Take(2), q)
			}
		case q == source.ArgvQuoted && strings.HasPrefix(rest, `""`):
			b.Put(`"`, s.Take(2), q)
		case s.Accept(`"`):
			q = source.ArgvBare + source.ArgvQuoted - q
			b.Copy(s.Here(), q)
		case q == source.ArgvBare && !scan.IsLineEnd(rest[0]) && scan.SkipSpace(rest[:min(len(rest), 3)], 0) > 0:
			return nil
		default:
			b.Copy(s.Take(max(slashes, 1)), q)
		}
	}
	if q == source.ArgvQuoted {
		return Unclosed(opening)
	}
	return nil
}
