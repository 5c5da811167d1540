package capture

import (
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
)

// A role says what follows a cue.
type role uint8

const (
	ignored role = iota
	// announcement is a method and a URL. The same request may then be logged again, in more detail.
	announcement
	// request starts a request. Its line may hold the method and the URL.
	request
	method
	address
	basePath
	path
	query
	status
	// statusAgain repeats the status, if that has been logged.
	statusAgain
	sentHeaders
	// headerPairs is the request's headers, each written as Name=value.
	headerPairs
	receivedHeaders
	sentBody
	receivedBody
)

// A cue is the words with which a tool starts a line.
type cue struct {
	words string
	role  role
	// opens is how the next line must start for the cue to show its dialect, or always.
	// Without it, the cue counts only after one that has.
	opens string
}

const always = "*"

// dialects lists the cues of each tool. The first that fits a line is taken.
var dialects = [...][]cue{
	aspNetCore: {
		{"Request starting HTTP/", announcement, always},
		{"Request:", ignored, "Protocol: "},
		{"Request and Response:", ignored, always},
		{"Protocol: HTTP/", request, "Method: "},
		{"Method:", method, ""},
		{"Scheme:", ignored, ""},
		{"PathBase:", basePath, ""},
		{"Path:", path, ""},
		{"QueryString:", query, ""},
		{"Response:", ignored, "StatusCode: "},
		{"StatusCode:", status, ""},
		{"RequestBody:", sentBody, ""},
		{"RequestBodyStatus:", ignored, ""},
		{"ResponseBody:", receivedBody, ""},
		{"Duration:", ignored, ""},
	},
	{ // .NET's HttpClient
		{"Start processing HTTP request ", announcement, always},
		{"Sending HTTP request ", request, always},
		{"Received HTTP response ", status, always},
		{"End processing HTTP request ", statusAgain, always},
		{"Request Headers:", sentHeaders, ""},
		{"Response Headers:", receivedHeaders, ""},
	},
	{ // HAPI
		{"Client request:", request, always},
		{"Client request headers:", sentHeaders, ""},
		{"Client request body:", sentBody, ""},
		{"Client response:", status, always},
		{"Client response headers:", receivedHeaders, ""},
		{"Client response body:", receivedBody, ""},
	},
	{ // REST Assured, which logs a response as raw HTTP
		{"Request method:", request, "Request URI:"},
		{"Request URI:", address, ""},
		{"Proxy:", ignored, ""},
		{"Request params:", ignored, ""},
		{"Query params:", ignored, ""},
		{"Form params:", ignored, ""},
		{"Path params:", ignored, ""},
		{"Headers:", headerPairs, ""},
		{"Cookies:", ignored, ""},
		{"Multiparts:", ignored, ""},
		{"Body:", sentBody, ""},
	},
	dotNetObjects: {
		{"Method: ", request, ""},
		{"StatusCode: ", status, ""},
	},
}

const (
	// aspNetCore lists headers under the fields of a message, with no title.
	aspNetCore = 0
	// dotNetObjects is the ToString of HttpRequestMessage and HttpResponseMessage, which may follow any words.
	dotNetObjects = 4
)

// A match is a cue that was found, and the offset in its line of what follows it.
type match struct {
	role         role
	dialect, end int
}

const everyDialect = 1<<len(dialects) - 1

// findCue looks at the line at the cursor. seen has a bit for each dialect that has shown itself.
func findCue(c source.Cursor, seen uint) (match, bool) {
	line := c.Glance().Value
	if strings.HasSuffix(line, ", Headers:") && strings.Contains(line, ", Version: ") {
		for _, q := range dialects[dotNetObjects] {
			if i := strings.Index(line, q.words); i >= 0 {
				return match{q.role, dotNetObjects, i + len(q.words)}, true
			}
		}
	}
	for d, cues := range dialects[:dotNetObjects] {
		for _, q := range cues {
			if strings.HasPrefix(line, q.words) && (seen>>d&1 == 1 || q.opens == always ||
				q.opens != "" && strings.HasPrefix(c.Value[scan.SkipSpace(c.Value, c.Pos+len(line)):], q.opens)) {
				return match{q.role, d, len(q.words)}, true
			}
		}
	}
	return match{}, false
}

// What tools write in place of a value that they hide, in place of a body that is empty, and after a body of which they kept a part.
var (
	maskedValues = []string{"[Redacted]", "[REDACTED]", "*", "***", "[ BLACKLISTED ]", "[BLACKLISTED]"}
	emptyMarks   = []string{"<none>", "(none)"}
	cutMarks     = []string{"[Truncated by ", "[Only partially consumed by app]", "[Not consumed by app]", "<Decoder failure>", "[truncated]", "(truncated)"}
)

// joinedEntries start the entries that a single-line formatter makes of several lines.
var joinedEntries = []string{"Request: Protocol: ", "Request and Response: ", "Response: StatusCode: ", "Request Headers: ", "Response Headers: "}
