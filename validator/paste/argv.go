package paste

import "strings"

// splitArguments follows Microsoft's "Parsing C command-line arguments".
func (s *shell) splitArguments() ([]value, *Error) {
	var words []value
	for s.pos = skipSpace(s.Value, 0); !s.done(); s.pos = skipSpace(s.Value, s.pos) {
		if len(words) > maxParts {
			return nil, tooManyWords(s.here())
		}
		if strings.HasPrefix(s.rest(), "'") {
			return nil, refuse(s.here(), "cmd does not take single quotes round an argument. Use double quotes, and \\\" inside them")
		}
		var b builder
		start := s.pos
		found, err := s.smartQuoted(&b)
		if !found {
			err = s.argument(&b)
		}
		if err != nil {
			return nil, err
		}
		words = append(words, value{Text: b.text(), source: s.slice(start, s.pos)})
	}
	return words, nil
}

func (s *shell) argument(b *builder) *Error {
	opening, q := s.here(), argvBare
	for !s.done() {
		rest := s.rest()
		slashes := len(rest) - len(strings.TrimLeft(rest, `\`))
		switch {
		case slashes > 0 && strings.HasPrefix(rest[slashes:], `"`):
			for range slashes / 2 {
				b.put(`\`, s.take(2), q)
			}
			if slashes%2 == 1 {
				b.put(`"`, s.take(2), q)
			}
		case q == argvQuoted && strings.HasPrefix(rest, `""`):
			b.put(`"`, s.take(2), q)
		case s.accept(`"`):
			q = argvBare + argvQuoted - q
			b.copy(s.here(), q)
		case q == argvBare && !isLineEnd(rest[0]) && skipSpace(rest[:min(len(rest), 3)], 0) > 0:
			return nil
		default:
			b.copy(s.take(max(slashes, 1)), q)
		}
	}
	if q == argvQuoted {
		return unclosed(opening)
	}
	return nil
}
