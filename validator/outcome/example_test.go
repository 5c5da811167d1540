package outcome_test

import (
	"fmt"
	"log"

	"barscheck/validator/fhir"
	"barscheck/validator/outcome"
)

func ExampleNew() {
	o, err := outcome.New(outcome.Triple{Code: "REC_CONFLICT", IssueCode: "conflict"}, "The slot has been taken.")
	if err != nil {
		log.Fatal(err)
	}
	o.ID = "example"
	fmt.Println(o.Response(fhir.XML, "7d1f0c52-3b8e-4a61-9f27-5c0e8a4b0001", "e4a9b7c0-62d5-4f18-8b3a-91c7d2e05f46"))
	// Output:
	// HTTP/1.1 409 Conflict
	// Content-Type: application/fhir+xml
	// X-Request-Id: 7d1f0c52-3b8e-4a61-9f27-5c0e8a4b0001
	// X-Correlation-Id: e4a9b7c0-62d5-4f18-8b3a-91c7d2e05f46
	//
	// <OperationOutcome xmlns="http://hl7.org/fhir">
	//   <id value="example"/>
	//   <meta>
	//     <profile value="https://fhir.hl7.org.uk/StructureDefinition/UKCore-OperationOutcome"/>
	//   </meta>
	//   <issue>
	//     <severity value="error"/>
	//     <code value="conflict"/>
	//     <details>
	//       <coding>
	//         <system value="https://fhir.nhs.uk/CodeSystem/http-error-codes"/>
	//         <code value="REC_CONFLICT"/>
	//         <display value="409 - REC_CONFLICT"/>
	//       </coding>
	//     </details>
	//     <diagnostics value="The slot has been taken."/>
	//   </issue>
	// </OperationOutcome>
}

func ExampleReview() {
	for _, concern := range outcome.Review("No patient 999 054 8609.") {
		fmt.Println(concern.Message)
	}
	// Output:
	// The diagnostics hold an NHS number. They must never identify a patient.
}
