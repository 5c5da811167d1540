package export

import (
	"cmp"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
)

// readPostman reads version 2.0 or 2.1 of a collection, as it is exported or as Postman's API wraps it.
func (f *file) readPostman(root *fhir.Node) {
	root = cmp.Or(root.Child("collection"), root)
	f.findScripts(root, strings.Fields(f.allScripts))
	f.walk(root, f.level(root, nil), (*file).finishPostman)
}

func (f *file) finishPostman(n *fhir.Node, q *request) {
	f.joinURL(n.Get("request.url"), q)
	keepsBody := !scan.Listed("GET HEAD COPY PURGE UNLOCK", cmp.Or(q.method.Value, "GET"))
	for outer := n; outer != nil; outer = outer.Parent {
		behaviour := outer.Child("protocolProfileBehavior")
		keepsBody = keepsBody || behaviour.Child("disableBodyPruning").Text() == "true"
		for _, name := range [...]string{"accept", "content-type"} {
			if behaviour.Get("disabledSystemHeaders."+name).Text() == "true" {
				q.withheld += name + " "
			}
		}
	}
	body := n.Get("request.body")
	if !keepsBody || isOff(body) {
		return
	}
	if q.mode = body.Child("mode").Text(); q.mode == "raw" || q.mode == "" {
		q.mode, q.body = cmp.Or(body.Get("options.raw.language").Text(), "text"), f.value(body.Child("raw"))
	}
}

// joinURL makes the URL of its parts, which are what Postman sends. The member "raw" is only for show.
func (f *file) joinURL(url *fhir.Node, q *request) {
	if url.Child("host") == nil && url.Child("query") == nil {
		return
	}
	address, query, hasQuery := q.url.Cut("?")
	if url.Child("host") != nil {
		var b source.Builder
		last := f.value(url.Child("host")).Slice(0, 0)
		if protocol := url.Child("protocol").Text(); protocol != "" {
			b.Join(protocol+"://", last)
		}
		for _, part := range [...]struct{ name, first, between string }{{"host", "", "."}, {"port", ":", ":"}, {"path", "/", "/"}} {
			joint := part.first
			for n := url.Child(part.name); n != nil; n = n.Sibling() {
				value := f.value(cmp.Or(n.Child("value"), n))
				if !strings.HasPrefix(value.Value, joint) {
					b.Join(joint, value.Slice(0, 0))
				}
				b.Copy(value, source.URLPart)
				joint = part.between
			}
		}
		address = b.Text()
	}
	if q.url = address; hasQuery && url.Child("query") == nil {
		var b source.Builder
		b.Copy(address, source.Plain)
		b.Join("?", query.Slice(0, 0))
		b.Copy(query, source.Plain)
		q.url = b.Text()
	}
}
