package paste

import "strings"

// languages are told by marks that their HTTP clients leave.
var languages = [...]struct {
	name  string
	marks []string
}{
	{"Python", []string{"import requests", "import http.client", "requests.post(", "requests.get(", "requests.request(", "httpx."}},
	{"Java or Kotlin", []string{"OkHttpClient", "HttpRequest.newBuilder", "HttpURLConnection", "Unirest.", "RestTemplate"}},
	{"C#", []string{"new HttpClient", "HttpRequestMessage", "RestClient", "using System"}},
	{"Go", []string{"package main", "http.NewRequest"}},
	{"PHP", []string{"<?php", "curl_init("}},
	{"Ruby", []string{"Net::HTTP"}},
	{"Swift", []string{"URLRequest("}},
	{"Rust", []string{"reqwest::"}},
	{"C", []string{"curl_easy_"}},
	{"JavaScript", []string{"axios", "XMLHttpRequest", "$.ajax(", "= require("}},
}

const pasteInstead = "Paste the request as raw HTTP or as a curl command: Postman and browsers can copy both"

// refuseCode names the language of the code at the cursor. It returns nil when it sees none.
func refuseCode(c cursor) *Error {
	near := c.Value[max(c.pos-1024, 0):min(len(c.Value), c.pos+longestGlance)]
	for _, language := range languages {
		for _, mark := range language.marks {
			if strings.Contains(near, mark) {
				return refuse(c.here(), "this looks like "+language.name+" code, which barscheck does not read. "+pasteInstead)
			}
		}
	}
	return nil
}

// isProse reports whether a line can be left out without losing part of a message.
func isProse(line string) bool {
	word, _ := firstWord(line)
	switch {
	case line == "", listed(methods, word), isVersion(word), startsOption(line), startsFamiliarHeader(line):
		return false
	case strings.ContainsAny(line[:1], `"'$@]&?<=`), strings.ContainsAny(line[len(line)-1:], `;(\^[`):
		return false
	}
	_, versioned := cutVersion(line)
	return !versioned && !strings.ContainsAny(line, "{}") && !strings.Contains(line, " = ")
}

func startsOption(line string) bool {
	name := strings.TrimLeft(line, "-")
	return name != line && name != "" && isLetter(rune(name[0]))
}

// labelLength returns the length of a label before a message on the same line, as in "Request body: {", or 0.
func labelLength(line string) int {
	for i := 1; i < min(len(line), 120) && strings.IndexByte(`"{<`, line[i-1]) < 0; i++ {
		if line[i-1] != ':' && line[i-1] != '=' || line[i-1] == '=' && i > 1 && line[i-2] == ' ' {
			continue
		}
		rest := line[skipBlanks(line, i):]
		isBody := (startsBody(rest) || startsEscapedBody(rest)) && !isOnlyPlaceholder(rest) && rest[0] != '['
		if (isBody || startsMessage(rest)) && !startsFamiliarHeader(line) {
			return len(line) - len(rest)
		}
	}
	return 0
}

// skipProse passes over a line that is no part of a message, or refuses it.
func (r *reader) skipProse(b *block) *Error {
	if !b.soughtFences {
		b.soughtFences = true
		b.hasFences = b.hasFences || strings.Contains(b.rest(), "```") || strings.Contains(b.rest(), "{code") ||
			strings.Contains(b.rest(), "{noformat}") || strings.Contains(b.rest(), "\n~~~")
	}
	at := b.cursor
	line := b.takeLine()
	if isStrayOption := startsOption(line.Value) && r.open != nil && r.open.isCommand; isStrayOption || !b.tolerant() && !isProse(line.Value) {
		return r.refuseLine(at, line.Value)
	}
	if r.leftOut == nil {
		r.leftOut = func() *Error { return r.refuseLine(at, line.Value) }
	}
	r.afterHeadersLabel = strings.HasSuffix(strings.ToLower(strings.TrimRight(line.Value, ":*_")), "headers")
	r.noteMentions(line)
	b.sawProse, b.proseEnd = true, b.pos
	if strings.HasSuffix(strings.TrimRight(line.Value, "*_"), ":") || b.inLog && !strings.Contains(line.Value, "/") {
		b.proseEnd = 0
	}
	if !b.hasFences {
		r.assume(line, "Lines that are no part of a message, such as this one, are left out.")
	}
	return nil
}

// noteMentions keeps the requests that a line names in backticks. One is read if the paste holds nothing else.
func (r *reader) noteMentions(line Text) {
	for len(r.mentions) < 2 {
		_, rest, _ := line.cut("`")
		code, after, closed := rest.cut("`")
		if !closed {
			return
		}
		if startsMessage(code.Value) || isURL(code.Value) && namesEndpoint(code.Value) {
			var text builder
			text.copy(code, oneLine)
			r.mentions = append(r.mentions, text.text())
		}
		line = after
	}
}

func (r *reader) refuseLine(at cursor, line string) *Error {
	word, _ := firstWord(line)
	_, versioned := cutVersion(line)
	switch {
	case startsOption(line) && r.open != nil && r.open.isCommand:
		return refuse(at.here(), `this option is cut off from its command. End the line above with \ in bash, ^ in cmd or a backtick in PowerShell`)
	case listed(methods, word) && strings.Contains(line, "?"):
		return refuse(at.here(), "this URL has a space in it, or words after it. Write %20 for a space")
	case listed(methods, word) || versioned:
		return refuse(at.here(), "this is not a request line of the form GET /metadata HTTP/1.1")
	case hasPrefixFold(word, "HTTP/"):
		return refuse(at.here(), "this is not a status line of the form HTTP/1.1 400 Bad Request")
	case strings.HasPrefix(word, `"`) && strings.Contains(line, `":`):
		return refuse(at.here(), "this looks like the middle of some JSON. Paste it from its opening {")
	case strings.HasPrefix(word, "@") && len(word) > 1 && !strings.Contains(line, "@ "):
		err := refuse(at.here(), "this is not a request. A comment option starts with #, as in # @given slot-busy")
		err.unrelated = true
		return err
	}
	if err := refuseCode(at); err != nil {
		return err
	}
	err := refuse(at.here(), "this is not a request or a response. "+whatToPaste)
	err.unrelated = true
	return err
}
