package probe

import (
	"slices"
	"strings"

	"barscheck/validator/bars"
	"barscheck/validator/scenario"
)

// A collection is the operations on one kind of record, by FHIR's names for them: "create", "read" and so on.
type collection struct {
	operations map[string]bars.Operation
	// sampleID is the id that its samples give the record.
	sampleID string
}

// collections reads the table of operations. A path belongs with those that differ from it only by {id}.
func collections() ([]*collection, error) {
	var all []*collection
	for _, create := range bars.Operations() {
		if create.Verb != "POST" || !isRuled(create) {
			continue
		}
		c := &collection{operations: map[string]bars.Operation{}}
		for _, o := range bars.Operations() {
			if strings.Replace(o.Path, "/{id}", "", 1) != create.Path || o.Sample == "" {
				continue
			}
			if c.operations[o.Interaction()] = o; o.Path != create.Path {
				drafts, err := scenario.Drafts("from " + o.Sample)
				if err != nil {
					return nil, err
				}
				c.sampleID = uuid.FindString(drafts[0].Start)
			}
		}
		all = append(all, c)
	}
	return all, nil
}

func (c *collection) resourceType() string {
	create := c.operations["create"]
	return create.ResourceType()
}

// faults gives every write a request to refuse, since a rule's own scenario shows it on one operation only.
func (c *collection) faults() []exercise {
	var exercises []exercise
	add := func(o bars.Operation, fault, steps string) {
		exercises = append(exercises, exercise{name: o.Title + ", " + fault, recipe: "from " + o.Sample + "\n" + steps})
	}
	for _, interaction := range []string{"create", "update", "patch", "delete"} {
		o, exists := c.operations[interaction]
		switch {
		case !exists:
		case interaction == "create":
			add(o, "with no elements", `body {"resourceType": "`+c.resourceType()+`"}`)
			if slices.Contains(o.Stages, "integrity") {
				add(o, "twice with the same IDs", "###\nagain")
			}
		case interaction == "delete":
			add(o, "with no request ID", "no-header X-Request-Id")
		default:
			add(o, "with another type of resource", `body {"resourceType": "Basic", "id": "`+c.sampleID+`"}`)
		}
	}
	return exercises
}
