package client

import (
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/syntax"
)

// A program is an HTTP client that is run from a shell.
type program struct {
	// name is the Form of its messages. commands lists the words that run it, in lower case.
	name, commands string
	// isCommonWord is true when those words are usual in prose, so that they count only as they are and with arguments.
	isCommonWord bool
	read         func(*call) *source.Refusal
}

var webCmdlet = &program{name: "PowerShell", commands: "invoke-restmethod invoke-webrequest irm iwr", read: (*call).readWebCmdlet}

var programs = []*program{
	{name: "curl", commands: "curl", read: (*call).readCurl},
	{name: "wget", commands: "wget", read: (*call).readWget},
	{name: "HTTPie", commands: "http https", isCommonWord: true, read: (*call).readHTTPie},
	{name: "Postman CLI", commands: "postman", isCommonWord: true, read: (*call).readPostman},
	webCmdlet,
}

// programOf returns the HTTP client that a word runs, or nil.
func programOf(word string) *program {
	if len(word) > 200 || syntax.HasScheme(word) {
		return nil
	}
	name := strings.ToLower(strings.Trim(word[strings.LastIndexAny(word, `/\`)+1:], `"'`))
	name = strings.TrimSuffix(name, ".exe")
	for _, p := range programs {
		if scan.Listed(p.commands, name) && (!p.isCommonWord || word == name) {
			return p
		}
	}
	return nil
}
