package r4

import "barscheck/validator/fhir"

// Blame is the old name of MarkReported.
//
// Deprecated: Use MarkReported.
func (s *Survey) Blame(n *fhir.Node) { s.MarkReported(n) }

// Blamed is the old name of Reported.
//
// Deprecated: Use Reported.
func (s *Survey) Blamed(n *fhir.Node) bool { return s.Reported(n) }

// Excuse is the old name of MarkAbsenceReported.
//
// Deprecated: Use MarkAbsenceReported.
func (s *Survey) Excuse(parent *fhir.Node, name string) { s.MarkAbsenceReported(parent, name) }

// Excused is the old name of AbsenceReported.
//
// Deprecated: Use AbsenceReported.
func (s *Survey) Excused(parent *fhir.Node, name string) bool { return s.AbsenceReported(parent, name) }

// Touched is the old name of ReportedWithin.
//
// Deprecated: Use ReportedWithin.
func (s *Survey) Touched(n *fhir.Node) bool { return s.ReportedWithin(n) }

// Doubtful is the old name of ReportedOnPath.
//
// Deprecated: Use ReportedOnPath.
func (s *Survey) Doubtful(n *fhir.Node, path string) bool { return s.ReportedOnPath(n, path) }
