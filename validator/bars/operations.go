package bars

import "slices"

// The paths whose own checks the standard's failure tables give.
const (
	MetadataPath       = "/metadata"
	SlotPath           = "/Slot"
	DefinitionPath     = "/MessageDefinition"
	AppointmentPath    = "/Appointment"
	ServiceRequestPath = "/ServiceRequest"
	MessagePath        = "/$process-message"
)

// Operation is one verb on one path of the API.
type Operation struct {
	// Path may hold {id}, which stands for any one segment.
	Verb, Path string
	Title      string
	// Sample names a request for it in the scenario package. It is empty when there is none.
	Sample string
	// Stages lists the groups of rules that it has beyond those of every operation.
	Stages []string
}

// Name gives the verb and the path, as a verdict's Request does: "GET /Slot".
func (o *Operation) Name() string { return o.Verb + " " + o.Path }

var (
	readStages    = []string{"read"}
	messageStages = []string{"integrity", "message", "payload", "workflow", "conflict"}
)

var operations = []Operation{
	{"GET", MetadataPath, "Capabilities", "metadata", nil},
	{"GET", DefinitionPath, "Message definitions", "definitions", []string{"definition"}},
	{"GET", SlotPath, "A slot search", "slot", []string{"slot"}},
	{"POST", MessagePath, "A message", "referral.new", messageStages},

	{"GET", AppointmentPath, "A patient's appointments", "appointments", readStages},
	{"POST", AppointmentPath, "Creating an appointment", "", nil},
	{"GET", AppointmentPath + "/{id}", "Reading an appointment", "appointment", readStages},
	{"PUT", AppointmentPath + "/{id}", "Replacing an appointment", "", nil},
	{"PATCH", AppointmentPath + "/{id}", "Changing part of an appointment", "", nil},
	{"DELETE", AppointmentPath + "/{id}", "Deleting an appointment", "", nil},

	{"GET", ServiceRequestPath, "A patient's service requests", "servicerequests", readStages},
	{"POST", ServiceRequestPath, "Creating a service request", "", nil},
	{"GET", ServiceRequestPath + "/{id}", "Reading a service request", "servicerequest", readStages},
	{"PUT", ServiceRequestPath + "/{id}", "Replacing a service request", "", nil},
	{"PATCH", ServiceRequestPath + "/{id}", "Changing part of a service request", "", nil},
	{"DELETE", ServiceRequestPath + "/{id}", "Deleting a service request", "", nil},

	{"GET", "/DocumentReference", "A patient's pointers", "", nil},
	{"POST", "/DocumentReference", "Creating a pointer", "", nil},
	{"GET", "/DocumentReference/{id}", "Reading a pointer", "", nil},
	{"PUT", "/DocumentReference/{id}", "Replacing a pointer", "", nil},
	{"DELETE", "/DocumentReference/{id}", "Deleting a pointer", "", nil},

	{"GET", "/HealthcareService", "A search for services", "", nil},
	{"POST", "/HealthcareService", "Creating a service", "", nil},
	{"GET", "/HealthcareService/{id}", "Reading a service", "", nil},
	{"PUT", "/HealthcareService/{id}", "Replacing a service", "", nil},
	{"DELETE", "/HealthcareService/{id}", "Deleting a service", "", nil},

	{"GET", "/Endpoint", "A search for endpoints", "", nil},
	{"POST", "/Endpoint", "Creating an endpoint", "", nil},
	{"GET", "/Endpoint/{id}", "Reading an endpoint", "", nil},
	{"PUT", "/Endpoint/{id}", "Replacing an endpoint", "", nil},
	{"DELETE", "/Endpoint/{id}", "Deleting an endpoint", "", nil},

	{"GET", "/Endpoint/$template", "A search for templates", "", nil},
	{"POST", "/Endpoint/$template", "Creating a template", "", nil},
	{"PUT", "/Endpoint/{id}/$template", "Replacing a template", "", nil},
	{"DELETE", "/Endpoint/{id}/$template", "Deleting a template", "", nil},

	{"GET", "/Organization", "A search for organisations", "", nil},
	{"POST", "/Organization", "Creating an organisation", "", nil},
	{"GET", "/Organization/{id}", "Reading an organisation", "", nil},
	{"PUT", "/Organization/{id}", "Replacing an organisation", "", nil},
	{"DELETE", "/Organization/{id}", "Deleting an organisation", "", nil},
}

// Operations lists every operation that barscheck knows.
func Operations() []Operation { return slices.Clone(operations) }
