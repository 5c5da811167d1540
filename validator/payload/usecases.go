package payload

// UseCases lists the code of every use case, in the order of the Applications.
func UseCases() (codes []string) {
	for i := range applications {
		codes = append(codes, applications[i].useCases...)
	}
	return codes
}
