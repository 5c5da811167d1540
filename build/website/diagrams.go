package website

import (
	"errors"
	"html/template"
	"slices"
	"strconv"
	"strings"

	"barscheck/build/diagram"
	"barscheck/validator/bars"
	"barscheck/validator/rule"
)

// A figure is a diagram and its text equivalent.
type figure struct {
	Flow         diagram.Flow
	Introduction string
	Sentences    []string
}

func (s *site) diagramFence(f fence) (template.HTML, error) {
	words := strings.Fields(f.argument)
	switch {
	case slices.Equal(words, []string{"path"}):
		return s.execute("diagram", s.catalogue.pathFigure(barsStops))
	case slices.Equal(words, []string{"path", "careconnect"}):
		return s.execute("diagram", s.catalogue.pathFigure(careConnectStops))
	case len(words) == 2 && words[0] == "workflows":
		words = append(words, string(rule.Edition2023))
		fallthrough
	case len(words) == 3 && words[0] == "workflows":
		workflows, err := selectWorkflows(append(words[1:], "core"))
		if err != nil {
			return "", err
		}
		return s.execute("diagram", workflowFigure(workflows, words[1], words[2]))
	}
	return "", errors.New(`a diagram is "path", "path careconnect" or "workflows EVENT [EDITION]"`)
}

// A stop is a place on a request's path. One with a stage can refuse the request.
type stop struct {
	name, does string
	stage      rule.Stage
}

var barsStops = []stop{
	{"Sender", "Sends the request with its two IDs.", ""},
	{"National API", "Checks the token and the headers, and finds the target. A direct request skips it.", rule.AtAPI},
	{"On the way", "The receiver may be down, or too slow.", rule.OnTheWay},
	{"Receiver", "Checks access, the headers, then the search or the message.", rule.AtReceiver},
}

var careConnectStops = []stop{
	{"Consumer", "Sends the request with its Ssp headers and a JWT.", ""},
	{"Spine Secure Proxy", "Checks the headers and that the two systems may talk, then calls the provider.", rule.AtSSP},
	{"Provider", "Checks the JWT, then the search or the appointment.", rule.AtProvider},
}

func (c *catalogue) pathFigure(stops []stop) figure {
	f := figure{
		Flow:         diagram.Flow{Title: "The path of a request", Onward: "passes", Leaving: "fails"},
		Introduction: "The first check that fails gives the answer, and nothing after it is reached.",
	}
	for _, stop := range stops {
		step := diagram.Step{Box: diagram.Box{Name: stop.name, Details: []string{stop.does}}}
		sentence := stop.name + ". " + stop.does
		if statuses, prefixes := c.refusalsAt(stop.stage); stop.stage != "" {
			step.Exit = &diagram.Box{Name: strings.Join(statuses, " "), Tone: "fail"}
			sentence += " A failure here is a " + orList(statuses)
			if len(prefixes) > 0 {
				step.Exit.Details = []string{orList(prefixes) + " codes"}
				sentence += ", with a code that starts " + orList(prefixes)
			}
			sentence += "."
		}
		f.Flow.Steps, f.Sentences = append(f.Flow.Steps, step), append(f.Sentences, sentence)
	}
	f.Flow.Steps = append(f.Flow.Steps, diagram.Step{Box: diagram.Box{Name: "Accepted", Details: []string{"A 2xx response."}, Tone: "pass"}})
	f.Sentences = append(f.Sentences, "A request that passes every check is accepted with a 2xx response.")
	return f
}

// refusalsAt lists the statuses, and the prefixes of the codes, that a stage's rules answer with.
func (c *catalogue) refusalsAt(stage rule.Stage) (statuses, prefixes []string) {
	for _, r := range c.Rules {
		if r.Group.Stage != stage || r.Answer.Status < 400 {
			continue
		}
		statuses = append(statuses, strconv.Itoa(r.Answer.Status))
		if prefix, _, _ := strings.Cut(r.Answer.Code, "_"); r.Group.Standard == bars.Name {
			prefixes = append(prefixes, prefix)
		}
	}
	slices.Sort(statuses)
	return slices.Compact(statuses), slices.Compact(slices.Sorted(slices.Values(prefixes)))
}

func workflowFigure(workflows []bars.Workflow, event, edition string) figure {
	f := figure{
		Flow:         diagram.Flow{Title: "How a receiver reads a " + event, Onward: "no", Leaving: "yes"},
		Introduction: "These are the Core workflows of the " + edition + " edition. The first that matches wins.",
	}
	for _, w := range workflows {
		f.Flow.Steps = append(f.Flow.Steps, diagram.Step{
			Box:  diagram.Box{Name: selector(&w), Details: strings.Split(w.Conditions(), "; ")},
			Exit: &diagram.Box{Name: w.Name, Tone: "pass"},
		})
		f.Sentences = append(f.Sentences, selector(&w)+"; "+w.Conditions()+": "+w.Title()+" ("+w.Name+").")
	}
	const otherwise = "Refused, unless a row of an Application accepts it."
	f.Flow.Steps = append(f.Flow.Steps, diagram.Step{Box: diagram.Box{Name: "No Core workflow", Details: []string{otherwise}, Tone: "fail"}})
	f.Sentences = append(f.Sentences, "Anything else matches no Core workflow. "+otherwise)
	return f
}

func orList(words []string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " or " + words[len(words)-1]
}
