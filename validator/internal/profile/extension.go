package profile

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

// extension holds an extension to its own definition, which applies wherever it is used.
func (c *Checker) extension(n *fhir.Node) {
	url := n.Child("url")
	if !strings.Contains(url.Text(), ":") || c.Survey.Reported(url) || c.Survey.Reported(n) {
		return
	}
	d, modifier := c.Set.definition(url.Text()), n.Name == "modifierExtension"
	switch {
	case d == nil && modifier:
		c.misused(url, rule.Warning, nil, quoted(url), "barscheck does not have this modifier extension. A receiver that does not know it must not act on the element.")
		return
	case d == nil:
		return
	case d.kind != "Extension":
		c.misused(url, rule.Error, nil, quoted(url), d.title()+" is not the definition of an extension.")
		return
	case d.modifier && !modifier:
		c.misused(url, rule.Error, nil, quoted(url), d.title()+" changes the meaning of its element, so it belongs in modifierExtension.")
	case modifier && !d.modifier:
		c.misused(url, rule.Error, nil, quoted(url), d.title()+" is not a modifier, so it belongs in extension.")
	default:
		c.context(n, d)
	}
	for _, k := range d.root.constraints {
		if k.counts() && k.most < unbounded && c.countAfter(n, url.Text(), k) {
			break
		}
	}
	c.parts(n, &d.root, d)
	c.definition(n, d)
}

// countAfter reports the first extension that is one too many of its kind, if that comes after n.
func (c *Checker) countAfter(n *fhir.Node, url string, k *constraint) bool {
	count := 0
	for ; n != nil && !c.exhausted(n); n = n.Sibling() {
		if n.Child("url").Text() != url {
			continue
		}
		if count++; count > k.most {
			c.wrong(k, n, r4.Label(n)+" ("+k.owner.name+") is given too often.", "allows "+phrase.Count(k.most, "use")+" on an element", nil)
			return true
		}
	}
	return false
}

func (c *Checker) misused(url *fhir.Node, severity rule.Severity, fix *rule.Fix, found, demand string) {
	if c.Survey.ReportedWithin(url) {
		return
	}
	f := c.Body.At(url, found+" "+demand).With(fix).WithDiagnostics(r4.Label(url.Parent) + " does not conform. " + demand)
	if f.Severity = severity; severity == rule.Error {
		c.Survey.MarkReported(url)
	}
	c.Out.Add(&badExtension, f)
}

func (c *Checker) context(n *fhir.Node, d *definition) {
	host, url := n.Parent, n.Child("url")
	if d.contexts != nil && !slices.ContainsFunc(d.contexts, func(context string) bool { return isAt(host, context) }) {
		if typeOf(host) != nil {
			c.misused(url, rule.Error, nil, r4.Label(host)+" has this extension.", d.title()+" may be used only on "+phrase.List(d.contexts, "or")+".")
		}
		return
	}
	for _, k := range d.conditions {
		if c.evaluate(k.expression, host) == no && !c.Survey.ReportedWithin(host) {
			c.misused(url, rule.Error, nil, r4.Label(host)+" has this extension.", d.title()+" may be used only where "+k.value+".")
		}
	}
}

// isAt reports whether an element is what a context names: a type, a path from a type, or an extension's URL.
func isAt(n *fhir.Node, context string) bool {
	switch {
	case n == nil:
		return false
	case context == "Element" || context == n.Type(): // HL7 puts extensions with the context Element on resources too.
		return true
	case strings.Contains(context, ":"):
		url, part, _ := strings.Cut(context, "#")
		if part != "" && n.Child("url").Text() == part {
			n = n.Parent
		}
		return isExtension(n.Name) && n.Child("url").Text() == url
	case context == "Resource" || context == "DomainResource":
		return n.Type() != ""
	}
	if dot := strings.LastIndexByte(context, '.'); dot >= 0 {
		name := strings.TrimPrefix(n.Name, "_")
		stem := strings.TrimSuffix(context[dot+1:], "[x]")
		if (name == stem || isChoiceOf(name, stem)) && isAt(n.Parent, context[:dot]) {
			return true
		}
	}
	return isA(n, context)
}

// parts checks that each part of a complex extension is one that its definition has.
func (c *Checker) parts(n *fhir.Node, s *step, d *definition) {
	at := slices.IndexFunc(s.steps, func(next *step) bool { return next.name == "extension" })
	if at < 0 || s.steps[at].slices == nil || d.missingBase != "" {
		return
	}
	defined := s.steps[at].slices
	for part := n.Child("extension"); part != nil; part = part.Sibling() {
		url := part.Child("url")
		if i := slices.IndexFunc(defined, func(slice *step) bool { return slice.url == url.Text() }); i >= 0 {
			c.parts(part, defined[i], d)
			continue
		}
		if url.Text() == "" || strings.Contains(url.Text(), ":") {
			continue
		}
		var names []string
		for _, slice := range defined {
			names = append(names, slice.url)
		}
		meant := phrase.Nearest(url.Text(), names)
		if strings.EqualFold(meant, url.Text()) && strings.HasPrefix(d.url, "https://fhir.nhs.uk/") && !d.own {
			c.misused(url, rule.Warning, c.Body.Replace(url, meant), quoted(url), d.title()+` spells it "`+meant+
				`". The Applications' tables differ in case, but HL7's validator refuses a part that is not defined.`)
			continue
		}
		c.misused(url, rule.Error, c.setTo(url, meant), quoted(url), d.title()+" has no such part. It has "+phrase.List(names, "and")+".")
	}
}
