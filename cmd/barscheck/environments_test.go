package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestEnvironmentsAndFoldersOfExports(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"postman/bars.json":                     `{"info": {"schema": "2.1"}, "item": [{"name": "Capabilities", "request": "{{base}}/{{path}}"}]}`,
		"postman/test.postman_environment.json": `{"values": [{"key": "path", "value": "Nowhere"}]}`,
		"bruno/bruno.json":                      `{"name": "BaRS"}`,
		"bruno/collection.bru":                  "headers {\n  X-Request-Id: {{$guid}}\n}\n",
		"bruno/environments/Test.bru":           "vars {\n  id: 7\n}\n",
		"bruno/reads/folder.bru":                "headers {\n  X-Correlation-Id: {{id}}\n}\n",
		"bruno/reads/one.bru":                   "meta {\n  name: Definitions\n}\nget {\n  url: {{base}}/MessageDefinition?context=2000099999\n}\n",
	} {
		if err := os.MkdirAll(filepath.Dir(name), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct {
		args   string
		status int
		says   string
	}{
		{"postman --env postman/test.postman_environment.json", 1, "/Nowhere"},
		{"postman/test.postman_environment.json", 2, "with --env"},
		{"postman --env postman/bars.json", 2, "--env: postman/bars.json: the environment cannot be used"},
		{"postman --env absent", 2, "--env: cannot read absent"},
		{"bruno", 0, "200 OK\nDefinitions\n"},
		{"bruno --env bruno/environments/Test.bru", 1, `X-Correlation-Id is "7"`},
	} {
		status, out, err := runWith(t.Context(), strings.NewReader(""), strings.Fields("check "+c.args)...)
		if status != c.status || !strings.Contains(out+err, c.says) {
			t.Errorf("%s: want %d and %q, got %d:\n%s%s", c.args, c.status, c.says, status, out, err)
		}
	}
}
