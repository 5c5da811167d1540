package website

import (
	"html/template"
	"io/fs"
	"os"
	"regexp"
	"strings"

	"barscheck/validator"
	"barscheck/validator/outcome"
)

var partyNames = map[outcome.Party]string{
	outcome.API: "API", outcome.Receiver: "Receiver", outcome.SSP: "Spine Secure Proxy", outcome.Provider: "Provider",
}

var retryNames = map[outcome.Retry]string{
	outcome.Delivered: "Delivered", outcome.RetryUnchanged: "Retry",
	outcome.RetryWithNewToken: "Retry with a new token", outcome.DoNotRetry: "Do not retry",
}

var notInSlug = regexp.MustCompile(`[^a-z0-9]+`)

func (s *site) readTemplates() error {
	files := os.DirFS(s.Checkout)
	icon, err := fs.ReadFile(files, "site/icon.svg")
	if err != nil {
		return err
	}
	s.Assets.Icon = s.addHashed(assetsFolder+"icon.svg", icon)
	s.templates, err = template.New("").Option("missingkey=error").Funcs(template.FuncMap{
		"version":     func() string { return validator.Version },
		"slug":        func(title string) string { return notInSlug.ReplaceAllString(strings.ToLower(title), "-") },
		"ruleAddress": ruleAddress,
		"codeAddress": codeAddress,
		"hasPage":     func(code string) bool { return s.catalogue.code(code) != nil },
		"party":       func(p outcome.Party) string { return partyNames[p] },
		"retry":       func(r outcome.Retry) string { return retryNames[r] },
		"breakable":   breakable,
		"selector":    selector,
	}).ParseFS(files, "site/templates/*.html")
	return err
}

func (s *site) execute(name string, data any) (template.HTML, error) {
	var html strings.Builder
	err := s.templates.ExecuteTemplate(&html, name, data)
	return template.HTML(html.String()), err
}

// breakable lets a long query wrap between its parameters.
func breakable(text string) template.HTML {
	return template.HTML(strings.ReplaceAll(template.HTMLEscapeString(text), "&amp;", "<wbr>&amp;"))
}
