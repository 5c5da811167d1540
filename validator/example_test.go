package validator_test

import (
	"fmt"
	"log"

	"barscheck/validator"
)

func ExampleCheck() {
	verdicts, err := validator.Check("GET /Appointment/1042", validator.Options{})
	if err != nil {
		log.Fatal(err)
	}
	v := verdicts[0]
	fmt.Println(v.Status, v.Code, v.IssueCode, v.Retry)
	fmt.Printf("%d:%d %s\n", v.Findings[0].Line, v.Findings[0].Column, v.Findings[0].Message)
	// Output:
	// 400 REC_BAD_REQUEST value do-not-retry
	// 1:18 The id is "1042". It must be a UUID: 8-4-4-4-12 hexadecimal digits.
}

func ExampleConversation() {
	const message = `X-Request-Id: 7d1f0c52-3b8e-4a61-9f27-5c0e8a4b0001
X-Correlation-Id: e4a9b7c0-62d5-4f18-8b3a-91c7d2e05f46`

	var receiver validator.Conversation
	for _, given := range [][]string{{"receiver-timeout"}, {"still-processing"}, nil} {
		verdicts, err := receiver.Check(message, validator.Options{Given: given})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(verdicts[0].Triple, "->", verdicts[0].Retry)
	}
	// Output:
	// 408 REC_TIMEOUT timeout -> retry
	// 425 REC_TOO_EARLY duplicate -> retry
	// 409 REC_CONFLICT duplicate -> delivered
}
