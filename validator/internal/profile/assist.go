package profile

import "barscheck/validator/internal/assist"

func init() {
	assist.Offer("definitions", func() string { return publishedTable + "\n" + unpublishedTable })
}
