package paste

import (
	"barscheck/validator/paste/internal/capture"
	"barscheck/validator/paste/internal/client"
	"barscheck/validator/paste/internal/export"
	"barscheck/validator/paste/internal/rawhttp"
	"barscheck/validator/paste/internal/reader"
)

// forms lists all that a paste can hold. The first that starts at a place reads it, and a line that starts none is prose.
var forms = []*reader.Form{
	export.Form(nil),
	capture.JSONLog,
	capture.HeaderList,
	rawhttp.BodyAlone,
	capture.Progress,
	reader.Separator,
	reader.Comment,
	reader.Fence,
	capture.Trace,
	reader.Handler,
	capture.Quotation,
	capture.Dump,
	capture.Log,
	capture.Record,
	capture.EscapedBody,
	capture.Panel,
	rawhttp.Response,
	capture.AccessLog,
	rawhttp.Request,
	client.Fetch,
	client.Command,
	reader.FileVariable,
	reader.Label,
	rawhttp.HeaderLines,
}
