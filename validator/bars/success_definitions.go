package bars

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/internal/success"
	"barscheck/validator/rule"
)

var capabilityChecks = []successCheck{
	{Rule: rule.Rule{
		ID: "success-capability-empty", Title: "The CapabilityStatement offers nothing", Source: "FHIR R4, the constraints",
		Explanation: "A sender reads it to learn what it may send. FHIR's constraint cpb-1 wants at least one of rest, messaging and document.",
	}, Find: func(a *answered, r *rule.Report) {
		if a.Root.Child("rest") == nil && a.Root.Child("messaging") == nil && a.Root.Child("document") == nil {
			r.Fault(a.Body.At(a.Root, "The CapabilityStatement has no rest and no messaging, so it offers nothing."))
		}
	}},
	{Rule: rule.Rule{
		ID: "success-capability-version", Title: "The CapabilityStatement is not for FHIR R4", Source: sourceOpenAPI,
		Explanation: "BaRS uses FHIR R4, whose version is 4.0.1. The version of BaRS goes in CapabilityStatement.version.",
	}, Find: func(a *answered, r *rule.Report) {
		if version := a.Root.Child("fhirVersion"); version != nil && !strings.HasPrefix(version.Text(), "4.0.") {
			r.Fault(a.Body.At(version, "CapabilityStatement.fhirVersion "+success.Is(version)+`. BaRS needs "4.0.1".`))
		}
	}},
}

var successDefinitionChecks = []successCheck{
	{Rule: rule.Rule{
		ID: "success-definition-service", Title: "A definition is for another service", Source: sourceOpenAPI,
		Explanation: "context names the service whose definitions are wanted. Another service may want other resources in a message.",
	}, Applies: when(success.HasRequest), Find: func(a *answered, r *rule.Report) {
		asked := success.Services(a.request.query)
		for _, definition := range a.definitions() {
			named := slices.Concat(inContext(definition, contextCode, serviceSystem), inContext(definition, contextValue, serviceSystem))
			if asked != nil && named != nil && !slices.ContainsFunc(named, func(n *fhir.Node) bool { return slices.Contains(asked, n.Text()) }) {
				r.Fault(a.Body.At(named[0], "The service in useContext "+success.Is(named[0])+", but the request is for "+phrase.Quote(asked[0])+"."))
			}
		}
	}},
	{Rule: rule.Rule{
		ID: "success-definition-context", Title: "A definition does not name its service in both forms, or names no use case", Severity: rule.Warning, Source: sourceTKW,
		Explanation: "The tool with which NHS England assures a receiver looks in useContext for the service id twice: as the code of one item, and as the value of another. It also looks for a use case, such as a1t1.",
	}, Find: findMissingContexts},
	{Rule: rule.Rule{
		ID: "success-definition-focus", Title: "The definitions lack a resource that their Application sends", Severity: rule.Warning, Source: sourceTKW,
		Explanation: "The tool with which NHS England assures a receiver wants Task and Condition in the focus of an Application 5 referral, and Procedure and Communication in that of an Application 6 referral.",
	}, Find: findMissingFocus},
}

const (
	contextCode, contextValue = "useContext.code", "useContext.valueCodeableConcept.coding"
	useCaseCodes              = "https://fhir.nhs.uk/CodeSystem/usecases-categories-bars"
)

// definitions lists the MessageDefinitions of a search, or one that is alone.
func (a *answered) definitions() []*fhir.Node {
	if a.Is("MessageDefinition") {
		return []*fhir.Node{a.Root}
	} else if a.Lists != "MessageDefinition" {
		return nil
	}
	return a.Matches()
}

// inContext lists the codes of a system among the Codings at a path.
func inContext(definition *fhir.Node, path, system string) (codes []*fhir.Node) {
	for code := range definition.All(path + ".code") {
		if strings.EqualFold(code.Parent.Child("system").Text(), system) {
			codes = append(codes, code)
		}
	}
	return codes
}

func findMissingContexts(a *answered, r *rule.Report) {
	for _, definition := range a.definitions() {
		var lacking []string
		for _, wanted := range []struct{ path, system, name string }{
			{contextCode, serviceSystem, "the service id as a code"}, {contextValue, serviceSystem, "the service id as a value"}, {contextValue, useCaseCodes, "a use case"},
		} {
			if inContext(definition, wanted.path, wanted.system) == nil {
				lacking = append(lacking, wanted.name)
			}
		}
		if lacking != nil {
			r.Fault(a.Body.At(definition.Nearest("useContext"), "MessageDefinition.useContext lacks "+phrase.List(lacking, "and")+", which "+sourceTKW+", wants."))
		}
	}
}

// focusWanted lists the resources that an Application's referral must offer to take.
var focusWanted = []struct {
	application string
	resources   []string
}{{"5", []string{"Task", "Condition"}}, {"6", []string{"Procedure", "Communication"}}}

// findMissingFocus takes an Application's definitions of requests together, since that of a cancellation lists little.
func findMissingFocus(a *answered, r *rule.Report) {
	for _, wanted := range focusWanted {
		var first *fhir.Node
		lacking := slices.Clone(wanted.resources)
		for _, definition := range a.definitions() {
			isIn := slices.ContainsFunc(inContext(definition, contextValue, useCaseCodes), func(n *fhir.Node) bool { return success.Application(n.Text()) == wanted.application })
			if !isIn || definition.Get("eventCoding.code").Text() != "servicerequest-request" {
				continue
			}
			if first == nil && !strings.HasSuffix(definition.Child("url").Text(), "-cancelled") {
				first = definition
			}
			for code := range definition.All("focus.code") {
				lacking = slices.DeleteFunc(lacking, func(name string) bool { return name == code.Text() })
			}
		}
		if first != nil && len(lacking) > 0 {
			r.Fault(a.Body.At(first.Nearest("focus"), "MessageDefinition.focus lacks "+phrase.List(lacking, "and")+", which "+sourceTKW+", wants for Application "+wanted.application+"."))
		}
	}
}
