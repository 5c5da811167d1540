package sandbox

import (
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"barscheck/validator/bars"
	"barscheck/validator/internal/issued"
	"barscheck/validator/state"
)

// isStored reports whether the operation searches, reads or writes records.
func (x *exchange) isStored() bool {
	return slices.Contains(x.operation.Stages, "lookup") || slices.Contains(x.operation.Stages, "read")
}

// suffix keeps templates apart from Endpoints. It is "/$template" for them, and otherwise empty.
func (x *exchange) suffix() string {
	if i := strings.Index(x.operation.Path, "/$"); i > 0 {
		return x.operation.Path[i:]
	}
	return ""
}

// key names the record that the operation has just written, or else the one in its path.
func (x *exchange) key() string {
	if x.verdict != nil && x.verdict.Receipt != nil {
		return x.verdict.Receipt.Record + x.suffix()
	}
	return issued.Find(x.memory, x.operation.ResourceType()+"/"+state.UUID(x.id)) + x.suffix()
}

func (x *exchange) lacksRecord() bool { return x.isStored() && x.id != "" && x.isMissing(x.key()) }

func (x *exchange) tag(version string) {
	if version != "" {
		x.headers = append(x.headers, [2]string{"ETag", `W/"` + version + `"`})
	}
}

// writeREST gives the body that the OpenAPI description has for an operation of that shape.
func (x *exchange) writeREST() {
	switch {
	case x.Method == "GET" && x.id == "":
		x.writeSearch()
		return
	case x.Method == "DELETE":
		x.writeNote("The " + x.operation.ResourceType() + " has been deleted.")
		return
	}
	key := x.key()
	x.tag(gjson.Get(x.read(key), "meta.versionId").Str)
	if x.Method == "POST" || x.verdict.Status == 201 {
		x.headers = append(x.headers, [2]string{"Location", key})
	}
	if x.Method != "GET" && x.operation.Holder == bars.RecordLocator {
		x.writeNote("The pointer has been stored as " + key + ".")
	} else {
		x.writeAsAsked(key)
	}
}
