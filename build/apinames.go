package main

import (
	"cmp"
	"context"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"
)

// publicAPI is what another module can import from this one.
type publicAPI struct {
	packages []*types.Package
	// listedAs maps each name of a type, with its package's path, to the one name that the list uses for it.
	// So a type that has moved or been renamed, and has left an alias, keeps its lines.
	listedAs map[string]string
}

// loadAPI reads the module in the working folder. The lines already listed settle what a type is called.
func loadAPI(ctx context.Context, listed []string) (*publicAPI, error) {
	paths, err := output(ctx, nil, "go", "list", "-f", `{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}}{{end}}`, "./...")
	if err != nil {
		return nil, err
	}
	exports, err := output(ctx, nil, "go", slices.Concat([]string{"list", "-deps", "-export", "-f", "{{.ImportPath}} {{.Export}}"}, strings.Fields(paths))...)
	if err != nil {
		return nil, err
	}
	files := map[string]string{}
	for line := range strings.Lines(exports) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		files[path] = file
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(files[path]) })

	api := &publicAPI{listedAs: map[string]string{}}
	namesOf := map[types.Type][]*types.TypeName{}
	for path := range strings.FieldsSeq(paths) {
		p, err := compiled.Import(path)
		if err != nil {
			return nil, err
		}
		if isPublic(p) {
			api.packages = append(api.packages, p)
		}
		for _, object := range exported(p) {
			if name, ok := object.(*types.TypeName); ok {
				t := types.Unalias(name.Type())
				if named, ok := t.(*types.Named); ok && name.Type().(interface{ TypeParams() *types.TypeParamList }).TypeParams() != nil {
					t = named.Origin()
				}
				namesOf[t] = append(namesOf[t], name)
			}
		}
	}
	for _, names := range namesOf {
		best := slices.MinFunc(names, func(a, b *types.TypeName) int { return cmp.Compare(rank(a, listed), rank(b, listed)) })
		for _, name := range names {
			api.listedAs[fullName(name)] = fullName(best)
		}
	}
	return api, nil
}

// rank orders the names of one type, with the best for the list first.
func rank(name *types.TypeName, listed []string) int {
	start := "pkg " + name.Pkg().Path() + ", type " + name.Name() + " "
	declares := func(line string) bool { return strings.HasPrefix(line, start) && !strings.HasPrefix(line, start+"=") }
	switch {
	case slices.ContainsFunc(listed, declares):
		return 0
	case !isPublic(name.Pkg()):
		return 3
	case name.IsAlias():
		return 2
	}
	return 1
}

func isPublic(p *types.Package) bool {
	return !slices.Contains(strings.Split(p.Path(), "/"), "internal")
}

func fullName(object types.Object) string { return object.Pkg().Path() + "." + object.Name() }

func exported(p *types.Package) (objects []types.Object) {
	for _, name := range p.Scope().Names() {
		if token.IsExported(name) {
			objects = append(objects, p.Scope().Lookup(name))
		}
	}
	return objects
}

var typeName = regexp.MustCompile(`([\w/.-]+\.)?\b[A-Z]\w*`)

// respell gives each type in some text its listed name. A bare name belongs to the package at path.
func (api *publicAPI) respell(text, path string) string {
	text = strings.ReplaceAll(text, "...", "…")
	text = typeName.ReplaceAllStringFunc(text, func(name string) string {
		return strings.TrimPrefix(cmp.Or(api.listedAs[name], api.listedAs[path+"."+name], name), path+".")
	})
	return strings.ReplaceAll(text, "…", "...")
}

// lines has a sorted line for each package, name, field and method, in the manner of Go's api/go1.txt.
func (api *publicAPI) lines() (lines []string) {
	for _, p := range api.packages {
		lines = append(lines, "pkg "+p.Path())
		add := func(what, spelling string) {
			lines = append(lines, strings.TrimSpace("pkg "+p.Path()+", "+what+" "+api.respell(spelling, p.Path())))
		}
		for _, object := range exported(p) {
			switch object := object.(type) {
			case *types.Const:
				add("const "+object.Name(), spell(object.Type()))
			case *types.Var:
				add("var "+object.Name(), spell(object.Type()))
			case *types.Func:
				add("func "+object.Name(), strings.TrimPrefix(spell(object.Type()), "func"))
			case *types.TypeName:
				if api.listedAs[fullName(object)] == fullName(object) {
					describeType(object, add)
				} else {
					add("type "+object.Name()+" =", fullName(object))
				}
			}
		}
	}
	slices.Sort(lines)
	return lines
}

func describeType(object *types.TypeName, add func(what, spelling string)) {
	name, t := object.Name(), types.Unalias(object.Type())
	shape := spell(t.Underlying())
	if _, ok := t.Underlying().(*types.Struct); ok {
		shape = "struct"
		if types.Comparable(t) {
			add("type "+name+" struct, comparable", "")
		}
	}
	if named, ok := t.(*types.Named); ok && named.TypeParams() != nil {
		shape = spellTypeParams(named.TypeParams()) + " " + shape
	}
	add("type "+name, shape)
	for _, field := range fieldsOf(t, nil) {
		// A promoted field may be hidden by another of its name.
		if found, _, _ := types.LookupFieldOrMethod(t, true, nil, field.Name()); found == field {
			add("field "+name+"."+field.Name(), spell(field.Type()))
		}
	}
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if m := method.Obj(); m.Exported() {
			receiver := name
			if types.NewMethodSet(t).Lookup(nil, m.Name()) == nil {
				receiver = "*" + name
			}
			add("method ("+receiver+") "+m.Name(), strings.TrimPrefix(spell(m.Type()), "func"))
		}
	}
}

// fieldsOf lists a struct's public fields, with those of the structs that it embeds.
func fieldsOf(t types.Type, within []*types.Struct) (fields []*types.Var) {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	s, ok := t.Underlying().(*types.Struct)
	if !ok || slices.Contains(within, s) {
		return nil
	}
	for field := range s.Fields() {
		if field.Exported() {
			fields = append(fields, field)
		}
		if field.Embedded() {
			fields = append(fields, fieldsOf(field.Type(), append(within, s))...)
		}
	}
	return fields
}

// spell writes a type without the names of its parameters, on which no caller depends.
func spell(t types.Type) string {
	signature, ok := t.(*types.Signature)
	if !ok {
		return types.TypeString(t, nil)
	}
	each := func(tuple *types.Tuple) (spellings []string) {
		for v := range tuple.Variables() {
			spellings = append(spellings, spell(v.Type()))
		}
		return spellings
	}
	params, results := each(signature.Params()), strings.Join(each(signature.Results()), ", ")
	if last := len(params) - 1; signature.Variadic() {
		params[last] = "..." + strings.TrimPrefix(params[last], "[]")
	}
	if signature.Results().Len() > 1 {
		results = "(" + results + ")"
	}
	return strings.TrimSpace("func" + spellTypeParams(signature.TypeParams()) + "(" + strings.Join(params, ", ") + ") " + results)
}

func spellTypeParams(list *types.TypeParamList) string {
	if list == nil {
		return ""
	}
	var spellings []string
	for param := range list.TypeParams() {
		spellings = append(spellings, param.String()+" "+spell(param.Constraint()))
	}
	return "[" + strings.Join(spellings, ", ") + "]"
}
