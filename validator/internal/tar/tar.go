// Package tar lists the files of a tar archive that is in memory. The standard library's reader would bring fmt,
// reflect and os into the download.
package tar

import (
	"cmp"
	"strconv"
	"strings"
)

const block = 512

// Is reports whether some bytes start as an archive does.
func Is(data string) bool {
	return len(data) >= block && data[257:262] == "ustar" && strings.Contains(data[:block], "\x00")
}

// Walk visits each ordinary file until visit gives false. It reports whether the archive was sound that far.
func Walk(data string, visit func(name, content string) bool) bool {
	longName := ""
	for data != "" && data[0] != 0 {
		if !Is(data) {
			return false
		}
		header, rest := data[:block], data[block:]
		size, err := strconv.ParseInt(strings.Trim(header[124:136], " \x00"), 8, 32)
		if err != nil || size < 0 || int(size) > len(rest) {
			return false
		}
		content := rest[:size]
		data = rest[min(len(rest), (int(size)+block-1)/block*block):]
		switch header[156] {
		case 'L': // GNU's name for the next entry
			longName = field(content)
			continue
		case 'x': // PAX's records for the next entry
			_, longName, _ = strings.Cut(content, " path=")
			longName, _, _ = strings.Cut(longName, "\n")
			continue
		case '0', 0:
			name := field(header[:100])
			if prefix := field(header[345:500]); prefix != "" && header[262] == 0 {
				name = prefix + "/" + name
			}
			if !visit(cmp.Or(longName, name), content) {
				return true
			}
		}
		longName = ""
	}
	// Blocks of zeros end an archive, so one that has none was cut short.
	return data != ""
}

func field(padded string) string {
	text, _, _ := strings.Cut(padded, "\x00")
	return text
}
