package fhir

import (
	"strings"
	"testing"
)

func TestPathsAgreeWithEachNodesOwn(t *testing.T) {
	entry := `{"resource":{"resourceType":"Patient","a":[1,null],"b":[null,2],"c":1,"d":[],"c":2,"e":{"f":[{"g":1}]}}}`
	root, err := Parse(`{"resourceType":"Bundle","entry":[` + strings.Repeat(entry+",", 20) + `null]}`)
	if err != nil {
		t.Fatal(err)
	}
	all := []*Node{root}
	for i := 0; i < len(all); i++ {
		for n := all[i].First; n != nil; n = n.Next {
			all = append(all, n)
		}
	}
	for _, step := range []int{1, 3, 50} {
		nodes := []*Node{nil, all[5]}
		for i := 0; i < len(all); i += step {
			nodes = append(nodes, all[i])
		}
		paths, entries := Paths(nodes)
		for i, n := range nodes {
			if paths[i] != n.Path() || entries[i] != n.Entry() {
				t.Errorf("got %q in %q, want %q in %q", paths[i], entries[i], n.Path(), n.Entry())
			}
		}
	}
}
