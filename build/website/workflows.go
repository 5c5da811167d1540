package website

import (
	"fmt"
	"html/template"
	"slices"
	"strings"

	"barscheck/validator/bars"
	"barscheck/validator/rule"
)

type workflowRow struct {
	*bars.Workflow
	Example *example
}

// workflowsFence makes a table of the workflow rows. Its arguments narrow it: an event, and core or applications.
func (s *site) workflowsFence(f fence) (template.HTML, error) {
	workflows, err := selectWorkflows(strings.Fields(f.argument))
	if err != nil {
		return "", err
	}
	var rows []workflowRow
	for _, w := range workflows {
		example, err := s.recipeExample(w.Title(), workflowRecipe(&w))
		if err != nil {
			return "", fmt.Errorf("the sample of %s: %w", w.Name, err)
		}
		rows = append(rows, workflowRow{&w, example})
	}
	return s.execute("workflows", rows)
}

// workflowRecipe sets the row's own reason and statuses in the sample that has the workflow's name.
func workflowRecipe(w *bars.Workflow) string {
	steps := []string{"from " + w.Name}
	if w.Gate == bars.AmbulanceReferral && w.Name == "referral.new" {
		steps[0] = "from referral.ambulance"
	}
	if w.Gate == bars.ReferralFrom999 {
		steps = []string{"from referral.new", `set ServiceRequest.category.coding[1].code "a3t1"`, `set ServiceRequest.category.coding[1].display "999 to CAS Referral"`}
	}
	if w.Edition == rule.Edition2026 {
		steps = append(steps, "edition 2026")
	}
	if len(w.Reasons) > 0 {
		steps = append(steps, fmt.Sprintf("set MessageHeader.reason.coding.code %q", w.Reasons[len(w.Reasons)-1]))
	}
	for _, need := range w.Needs {
		// In the samples, the focus is the first Encounter, and any Task is requested.
		if need.Subject != bars.EveryTask {
			steps = append(steps, fmt.Sprintf("set %s.status %q", need.Subject.ResourceType(), need.Statuses[0]))
		}
	}
	return strings.Join(append(steps, "want 200 "+w.Name), "\n")
}

func selectWorkflows(words []string) ([]bars.Workflow, error) {
	workflows := bars.Workflows()
	for _, word := range words {
		workflows = slices.DeleteFunc(workflows, func(w bars.Workflow) bool {
			switch word {
			case "core":
				return w.Gate != bars.Core
			case "applications":
				return w.Gate == bars.Core
			case "2023", "2026":
				return w.Edition != "" && string(w.Edition) != word
			}
			return w.Event != word
		})
		if len(workflows) == 0 {
			return nil, fmt.Errorf("no workflow is left by %q: give an event, an edition, core or applications", word)
		}
	}
	return workflows, nil
}

// selector words what a row asks of the message's header: "Reason new, category referral".
func selector(w *bars.Workflow) string {
	words := "Any reason"
	if len(w.Reasons) > 0 {
		words = "Reason " + strings.Join(w.Reasons, " or ")
	}
	if w.Category != "" {
		words += ", category " + w.Category
	}
	return words
}
