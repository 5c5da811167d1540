package main

import (
	"strings"
	"testing"
)

func TestTheFlagAndTheCommentChooseThePublishedProxy(t *testing.T) {
	const withoutIDs = "GET /Slot HTTP/1.1\nAuthorization: Bearer made-up-token\n"
	for _, c := range []struct{ comment, flag, want string }{
		{"", "auto", "400 SEND_BAD_REQUEST invalid"},
		{"", "apigee", "400 BAD_REQUEST invalid"},
		{"# @via apigee\n", "direct", "400 BAD_REQUEST invalid"},
	} {
		_, out, _ := runWith(t.Context(), strings.NewReader(c.comment+withoutIDs), "check", "--via", c.flag, "-")
		if verdict, _, _ := strings.Cut(out, "\n"); !strings.Contains(verdict, c.want) {
			t.Errorf("%q with --via %s: got %q, want %s", c.comment, c.flag, out, c.want)
		}
	}
}
