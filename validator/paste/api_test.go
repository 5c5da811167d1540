package paste_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"reflect"
	"regexp"
	"slices"
	"testing"

	"barscheck/validator/paste"
)

// The comment on an alias is all that go doc shows of its type.
func TestEachAliasListsItsMembers(t *testing.T) {
	types := map[string]any{
		"Document": new(paste.Document), "Message": new(paste.Message), "Kind": new(paste.Kind), "Header": new(paste.Header),
		"Param": new(paste.Param), "Directive": new(paste.Directive), "Note": new(paste.Note), "Text": new(paste.Text),
		"Span": new(paste.Span), "Edit": new(paste.Edit),
	}
	file, err := parser.ParseFile(token.NewFileSet(), "paste.go", nil, parser.ParseComments)
	if err != nil {
		t.Fatal(err)
	}
	for _, declaration := range file.Decls {
		d, ok := declaration.(*ast.GenDecl)
		if !ok || d.Tok != token.TYPE {
			continue
		}
		name := d.Specs[0].(*ast.TypeSpec).Name.Name
		if types[name] == nil {
			t.Fatalf("add %s to this test", name)
		}
		var listed []string
		for _, match := range regexp.MustCompile(`(?m)^\t(\w+)`).FindAllStringSubmatch(d.Doc.Text(), -1) {
			listed = append(listed, match[1])
		}
		slices.Sort(listed)
		if got := members(reflect.TypeOf(types[name])); !slices.Equal(got, listed) {
			t.Errorf("%s has %v, but its comment lists %v", name, got, listed)
		}
	}
}

func members(pointer reflect.Type) (names []string) {
	for i := range pointer.NumMethod() {
		names = append(names, pointer.Method(i).Name)
	}
	if pointer.Elem().Kind() == reflect.Struct {
		for _, field := range reflect.VisibleFields(pointer.Elem()) {
			if field.IsExported() {
				names = append(names, field.Name)
			}
		}
	}
	slices.Sort(names)
	return names
}
