package payload

import (
	"slices"
	"strconv"
	"strings"

	"barscheck/validator/internal/assist"
)

func init() {
	assist.Offer("applications", func() string { return applicationTable })
	assist.Offer("scopes", func() (lines string) {
		for i := range scopeNames {
			name := &scopeNames[i]
			lines += name.word + "\t" + strconv.Itoa(int(name.scope)) + "\t" + name.title + "\n"
		}
		return lines
	})
	assist.Offer("codeSystems", func() (lines string) {
		for i := range codeSystems {
			url, codes := codeSystemBase+codeSystems[i].name, codeSystems[i].codes
			if url == useCaseSystem {
				codes = UseCases()
			}
			lines += strings.Join(slices.Concat([]string{url}, codes), "\t") + "\n"
		}
		return lines
	})
}
