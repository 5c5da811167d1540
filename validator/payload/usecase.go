package payload

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

var noUseCase = rule.Rule{
	ID: "payload-use-case-missing", Title: "The message names no use case",
	Explanation: "A receiver tells from the use case, such as a1t1 for 111 to ED, whether it offers the service and " +
		"which Application's rules hold. It is a coding in ServiceRequest.category or Appointment.serviceCategory.",
	Source: applicationSource, Answer: r4.Refusal("required"), Strict: true,
}

var wrongUseCase = rule.Rule{
	ID: "payload-use-case", Title: "The use case is unknown, or does not suit the message",
	Explanation: "The use case must be a code of the BaRS use-case code system, in lower case, and belong to an " +
		"Application that has this kind of message.",
	Source: "BaRS CodeSystem usecases-categories-bars; each Application's use cases", Answer: r4.Refusal("value"), Strict: true,
}

const useCaseSystem = codeSystemBase + "usecases-categories-bars"

const unknownUseCase = "That is no BaRS use case. Each names its Application and a number, such as a1t1 or a4t1."

type application struct {
	useCases []string
	payloads scope
}

var applications = [...]application{
	{[]string{"a1t1", "a1t2", "a1t3", "a1t4", "a1t5", "a1t6", "a1t7", "a1t8", "a1t9", "a1t10", "a1t11", "a1t12"}, app1Booking | app1Referral | didNotAttend},
	{[]string{"a2t1", "a2t2", "a2t3", "a2t4", "a2t5", "a2t6"}, app2Booking | app2Referral | didNotAttend},
	{[]string{"a3t1"}, app3Referral},
	{[]string{"a4t1", "a4t2", "a4t3", "a4t4"}, app4Request | app4Interim | app4Full},
	{[]string{"a5t1", "a5t2", "a5t3", "referraltopharmacy"}, app5Referral},
	{[]string{"a6t1", "a6t2", "a6t3"}, app6Referral | app6Response},
	{[]string{"a7t1"}, app7Booking},
	{[]string{"a8t1", "a8t2", "a8t3"}, app8Referral},
}

func applicationOf(code string) *application {
	for i := range applications {
		if slices.Contains(applications[i].useCases, code) {
			return &applications[i]
		}
	}
	return nil
}

func categoryName(request *fhir.Node) string {
	if request.Type() == "Appointment" {
		return "serviceCategory"
	}
	return "category"
}

// findUseCase finds the coding in the use-case system or, failing that, one that seems meant to be.
func findUseCase(request *fhir.Node) (found *fhir.Node, a *application) {
	for category := request.Child(categoryName(request)); category != nil; category = category.Sibling() {
		for coding := category.Child("coding"); coding != nil; coding = coding.Sibling() {
			own := applicationOf(tidy(coding.Child("code").Text()))
			if coding.Child("system").Text() == useCaseSystem {
				return coding, own
			}
			if own != nil {
				found, a = coding, own
			}
		}
	}
	return found, a
}

func tidy(code string) string { return strings.ToLower(strings.TrimSpace(code)) }

func (m *message) checkUseCase() {
	name := categoryName(m.request)
	system, code := m.useCase.Child("system"), m.useCase.Child("code")
	switch {
	case m.request == nil || m.ReportedWithin(m.useCase):
	case m.useCase == nil:
		// Application 7 has the kind of service in place of a use case.
		if m.payloads&app7Booking != 0 && m.request.Child(name) != nil || m.event.code == "booking-response" ||
			m.cancelled && name == "serviceCategory" || m.ReportedOnPath(m.request, name+".coding.system") {
			return
		}
		text := m.request.Type() + "." + name + " has no use case. Add a coding with the system " + useCaseSystem + " and a code such as a1t1."
		m.MarkAbsenceReported(m.request, name)
		m.out.Add(&noUseCase, m.body.At(m.request.Nearest(name), text).WithDiagnostics(text))
	case system == nil || code == nil:
		text := r4.Label(m.useCase) + " needs both the system " + useCaseSystem + " and the code of a use case."
		m.MarkReported(m.useCase)
		m.out.Add(&noUseCase, m.body.At(m.useCase, text).WithDiagnostics(text))
	case system.Text() != useCaseSystem:
		m.useCaseFault(system, `A use case needs the system "`+useCaseSystem+`".`, m.body.Replace(system, useCaseSystem))
	case m.application == nil:
		m.useCaseFault(code, unknownUseCase, nil)
	case code.Text() != tidy(code.Text()):
		m.useCaseFault(code, "The code of a use case is in lower case.", m.body.Replace(code, tidy(code.Text())))
	case m.category != "" && (m.category == "validation") != (m.application.payloads&app4Request != 0):
		m.useCaseFault(code, "That use case is not for a "+m.category+". Validation has the use cases of Application 4, and no others.", nil)
	case name == "category" && m.application.payloads == app7Booking:
		m.useCaseFault(code, "That use case is for bookings only.", nil)
	case name == "serviceCategory" && m.application.payloads&bookings == 0:
		m.useCaseFault(code, "That use case has no bookings. Applications 1, 2 and 7 have them.", nil)
	}
	for coding := range m.request.All(name + ".coding") {
		other := coding.Child("code")
		if coding != m.useCase && other != nil && coding.Child("system").Text() == useCaseSystem && applicationOf(other.Text()) == nil && !m.Reported(other) {
			m.useCaseFault(other, unknownUseCase, nil)
		}
	}
}

func (m *message) useCaseFault(n *fhir.Node, needs string, fix *rule.Fix) {
	m.MarkReported(n)
	f := m.body.At(n, r4.Label(n)+" is "+phrase.Quote(n.Text())+". "+needs)
	m.out.Add(&wrongUseCase, f.WithDiagnostics(r4.Label(n)+" does not give a use case for this message. "+needs).With(fix))
}
