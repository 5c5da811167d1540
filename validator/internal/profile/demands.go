package profile

import "strings"

// Shipped lists the lines of a profile that barscheck ships, without those of its base.
func Shipped(url string) []string { return strings.Split(shipped.section(url), "\n") }

// Demands gives the paths that some lines always require, and the values that they always fix, as path and value.
func Demands(lines []string) (required []string, fixed [][2]string) {
	for _, line := range lines {
		var k constraint
		line, _, _ = strings.Cut(line, " -- ")
		switch paths, err := k.read(line); {
		case err != nil || k.condition != nil:
		case k.least > 0:
			required = append(required, paths...)
		case k.test == equals || k.test == has:
			fixed = append(fixed, [2]string{paths[0], k.value})
		}
	}
	return required, fixed
}
