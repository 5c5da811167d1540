package sandbox

import (
	"slices"
	"strings"

	"github.com/tidwall/gjson"
)

type element struct{ name, value gjson.Result }

// elements are the members of a JSON object, in the order in which they were written.
type elements []element

func elementsOf(json string) (list elements) {
	if object := gjson.Parse(json); object.IsObject() {
		for name, value := range object.ForEach {
			list = append(list, element{name, value})
		}
	}
	return list
}

func (list elements) get(name string) gjson.Result {
	if i := slices.IndexFunc(list, func(e element) bool { return e.name.Str == name }); i >= 0 {
		return list[i].value
	}
	return gjson.Result{}
}

func (list elements) write(w *exchange, except ...string) {
	for _, e := range list {
		if !slices.Contains(except, e.name.Str) {
			w.Key(e.name.Raw[1 : len(e.name.Raw)-1])
			w.copy(e.value)
		}
	}
}

// choices are the elements with a choice of type, in the resources that take a PATCH.
var choices = []string{"quantity", "occurrence", "asNeeded"}

// stem is the same for each type of a choice.
func (e element) stem() string {
	for _, stem := range choices {
		if strings.HasPrefix(e.name.Str, stem) {
			return stem
		}
	}
	return e.name.Str
}

// patched replaces each element that the patch has, whole and in its place. A null removes one.
func (list elements) patched(patch elements) (result elements) {
	changes := map[string]elements{}
	for _, e := range patch {
		changes[e.stem()] = append(changes[e.stem()], e)
	}
	for _, e := range slices.Concat(list, patch) {
		change, isChanged := changes[e.stem()]
		if !isChanged {
			result = append(result, e)
			continue
		}
		result = append(result, slices.DeleteFunc(change, func(e element) bool { return e.value.Type == gjson.Null })...)
		changes[e.stem()] = nil
	}
	return result
}
