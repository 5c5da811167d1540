package sandbox

import (
	"barscheck/validator"
	"barscheck/validator/outcome"
)

// describe writes what every CapabilityStatement starts with.
func (x *exchange) describe(fhirVersion string) {
	x.text("name", "Barscheck", "status", "active")
	x.time("date", x.options.Now)
	x.text("kind", "instance")
	x.object("software", "name", "barscheck", "version", validator.Version)
	role := "receiver"
	if x.verdict.Source == outcome.API {
		role = "BaRS API"
	}
	x.object("implementation", "description", "A made-up "+role+" for testing. It passes nothing on.")
	x.text("fhirVersion", fhirVersion)
}

// offer makes the part of a CapabilityStatement that offers a resource.
func (x *exchange) offer(resourceType string, interactions ...string) func() {
	return func() {
		x.text("type", resourceType)
		var items []func()
		for _, code := range interactions {
			items = append(items, func() { x.text("code", code) })
		}
		x.list("interaction", items...)
	}
}
