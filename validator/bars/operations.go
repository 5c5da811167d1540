package bars

import (
	"slices"
	"strings"
)

// The paths whose own checks the standard's failure tables give.
const (
	MetadataPath       = "/metadata"
	SlotPath           = "/Slot"
	DefinitionPath     = "/MessageDefinition"
	AppointmentPath    = "/Appointment"
	ServiceRequestPath = "/ServiceRequest"
	MessagePath        = "/$process-message"
)

const (
	pointerPath  = "/DocumentReference"
	servicePath  = "/HealthcareService"
	endpointPath = "/Endpoint"
	templatePath = "/Endpoint/$template"
)

// Holder is the one who keeps the data that an operation reads or writes.
type Holder string

// The holders. Only a receiver is found by NHSD-Target-Identifier.
const (
	Receiver Holder = "receiver"
	// RecordLocator keeps pointers, and stands in for their receiver.
	RecordLocator Holder = "record locator"
	// Catalogue is the Endpoint Catalogue, which is part of the API.
	Catalogue Holder = "catalogue"
)

// Operation is one verb on one path of the API.
type Operation struct {
	// Path may hold {id}, which stands for any one segment.
	Verb, Path string
	Title      string
	// Sample names a request for it in the scenario package. It is empty when there is none.
	Sample string
	// Status is that of its success.
	Status int
	Holder Holder
	// Headers are those that it should have, besides Accept and the two IDs.
	Headers []string
	// Stages lists the groups of rules that it has beyond those of every operation.
	Stages []string
}

// Name gives the verb and the path, as a verdict's Request does: "GET /Slot".
func (o *Operation) Name() string { return o.Verb + " " + o.Path }

// ResourceType is the first segment of the path: "Endpoint" for /Endpoint/$template.
func (o *Operation) ResourceType() string {
	resourceType, _, _ := strings.Cut(o.Path[1:], "/")
	return resourceType
}

const useContextHeader = "use-context"

var (
	identity     = []string{organisationHeader, softwareHeader, practitionerHeader}
	routed       = append([]string{targetHeader}, identity...)
	routedWrite  = []string{targetHeader, organisationHeader, softwareHeader, useContextHeader}
	organisation = []string{organisationHeader}
	contextOnly  = []string{useContextHeader}

	readStages    = []string{"read"}
	messageStages = []string{"integrity", "message", "payload", "workflow", "conflict"}
	// A write to a receiver can be a duplicate, as a message can.
	receiverWrite  = []string{"lookup", "integrity", "resource", "record"}
	receiverDelete = []string{"lookup", "integrity", "record"}
	search         = []string{"lookup"}
	write          = []string{"lookup", "resource", "record"}
	byID           = []string{"lookup", "record"}
)

var operations = []Operation{
	{"GET", MetadataPath, "Capabilities", "metadata", 200, Receiver, identity, nil},
	{"GET", DefinitionPath, "Message definitions", "definitions", 200, Receiver, routed, []string{"definition"}},
	{"GET", SlotPath, "A slot search", "slot", 200, Receiver, routed, []string{"slot"}},
	{"POST", MessagePath, "A message", "referral.new", 200, Receiver, routed, messageStages},

	{"GET", AppointmentPath, "A patient's appointments", "appointments", 200, Receiver, routed, readStages},
	{"POST", AppointmentPath, "Creating an appointment", "appointment.create", 200, Receiver, routedWrite, receiverWrite},
	{"GET", AppointmentPath + "/{id}", "Reading an appointment", "appointment", 200, Receiver, routed, readStages},
	{"PUT", AppointmentPath + "/{id}", "Replacing an appointment", "appointment.replace", 200, Receiver, routedWrite, receiverWrite},
	{"PATCH", AppointmentPath + "/{id}", "Changing part of an appointment", "appointment.change", 200, Receiver, routedWrite, receiverWrite},
	{"DELETE", AppointmentPath + "/{id}", "Deleting an appointment", "appointment.delete", 200, Receiver, routedWrite, receiverDelete},

	{"GET", ServiceRequestPath, "A patient's service requests", "servicerequests", 200, Receiver, routed, readStages},
	{"POST", ServiceRequestPath, "Creating a service request", "servicerequest.create", 200, Receiver, routedWrite, receiverWrite},
	{"GET", ServiceRequestPath + "/{id}", "Reading a service request", "servicerequest", 200, Receiver, routed, readStages},
	{"PUT", ServiceRequestPath + "/{id}", "Replacing a service request", "servicerequest.replace", 200, Receiver, routedWrite, receiverWrite},
	{"PATCH", ServiceRequestPath + "/{id}", "Changing part of a service request", "servicerequest.change", 200, Receiver, routedWrite, receiverWrite},
	{"DELETE", ServiceRequestPath + "/{id}", "Deleting a service request", "servicerequest.delete", 200, Receiver, routedWrite, receiverDelete},

	{"GET", pointerPath, "A patient's pointers", "pointers", 200, RecordLocator, organisation, search},
	{"POST", pointerPath, "Creating a pointer", "pointer.create", 201, RecordLocator, contextOnly, write},
	{"GET", pointerPath + "/{id}", "Reading a pointer", "pointer", 200, RecordLocator, nil, byID},
	{"PUT", pointerPath + "/{id}", "Replacing a pointer", "pointer.replace", 200, RecordLocator, contextOnly, write},
	{"DELETE", pointerPath + "/{id}", "Deleting a pointer", "pointer.delete", 200, RecordLocator, contextOnly, byID},

	{"GET", servicePath, "A search for services", "services", 200, Catalogue, organisation, search},
	{"POST", servicePath, "Creating a service", "service.create", 200, Catalogue, organisation, write},
	{"GET", servicePath + "/{id}", "Reading a service", "service", 200, Catalogue, organisation, byID},
	{"PUT", servicePath + "/{id}", "Replacing a service", "service.replace", 200, Catalogue, organisation, write},
	{"DELETE", servicePath + "/{id}", "Deleting a service", "service.delete", 200, Catalogue, organisation, byID},

	{"GET", endpointPath, "A search for endpoints", "endpoints", 200, Catalogue, organisation, search},
	{"POST", endpointPath, "Creating an endpoint", "endpoint.create", 200, Catalogue, organisation, write},
	{"GET", endpointPath + "/{id}", "Reading an endpoint", "endpoint", 200, Catalogue, organisation, byID},
	{"PUT", endpointPath + "/{id}", "Replacing an endpoint", "endpoint.replace", 200, Catalogue, organisation, write},
	{"DELETE", endpointPath + "/{id}", "Deleting an endpoint", "endpoint.delete", 200, Catalogue, organisation, byID},

	{"GET", templatePath, "A search for templates", "templates", 200, Catalogue, organisation, search},
	{"POST", templatePath, "Creating a template", "template.create", 200, Catalogue, organisation, write},
	{"PUT", endpointPath + "/{id}/$template", "Replacing a template", "template.replace", 200, Catalogue, organisation, write},
	{"DELETE", endpointPath + "/{id}/$template", "Deleting a template", "template.delete", 200, Catalogue, organisation, byID},

	// Version 1.4.0 of the API has dropped these, so only their headers are checked.
	{"GET", "/Organization", "A search for organisations", "", 200, Catalogue, organisation, nil},
	{"POST", "/Organization", "Creating an organisation", "", 200, Catalogue, organisation, nil},
	{"GET", "/Organization/{id}", "Reading an organisation", "", 200, Catalogue, organisation, nil},
	{"PUT", "/Organization/{id}", "Replacing an organisation", "", 200, Catalogue, organisation, nil},
	{"DELETE", "/Organization/{id}", "Deleting an organisation", "", 200, Catalogue, organisation, nil},
}

// Operations lists every operation that barscheck knows.
func Operations() []Operation { return slices.Clone(operations) }

// OperationFor finds the operation of a request, and the {id} in its path. Any base path may come first.
// It reports false for an unknown path or a wrong verb.
func OperationFor(verb, path string) (o Operation, id string, ok bool) {
	pattern, id := locate(path)
	if found := operationAt(verb, pattern); found != nil {
		return *found, id, true
	}
	return o, "", false
}
