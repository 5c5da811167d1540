package tar_test

import (
	standard "archive/tar"
	"maps"
	"strings"
	"testing"

	"barscheck/validator/internal/tar"
)

func TestWalkReadsWhatTheStandardLibraryWrites(t *testing.T) {
	want := map[string]string{
		"package/a.json": "{}", "package/empty.json": "", "package/block.json": strings.Repeat("x", 512),
		"package/" + strings.Repeat("long/", 25) + "b.json": strings.Repeat("y", 513),
	}
	for _, format := range []standard.Format{standard.FormatUSTAR, standard.FormatPAX, standard.FormatGNU} {
		var archive strings.Builder
		w := standard.NewWriter(&archive)
		_ = w.WriteHeader(&standard.Header{Name: "package/link.json", Typeflag: standard.TypeSymlink, Linkname: "a.json", Format: format})
		for name, content := range want {
			if err := w.WriteHeader(&standard.Header{Name: name, Size: int64(len(content)), Format: format}); err != nil {
				t.Fatal(err)
			}
			_, _ = w.Write([]byte(content))
		}
		_ = w.Close()
		got := map[string]string{}
		keep := func(name, content string) bool { got[name] = content; return true }
		if !tar.Walk(archive.String(), keep) || !maps.Equal(got, want) {
			t.Errorf("%v: got %q", format, got)
		}
		for end := range archive.Len() - 1024 {
			if tar.Walk(archive.String()[:end], keep) {
				t.Fatalf("%v: the first %d bytes pass for a whole archive", format, end)
			}
		}
	}
}
