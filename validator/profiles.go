package validator

import (
	"barscheck/validator/internal/own"
	"barscheck/validator/internal/profile"
	"barscheck/validator/paste"
)

// The limits on the files of one call to LoadProfiles. Those inside a package count too.
const (
	MaxProfileBytes = own.MaxBytes
	MaxProfileFiles = own.MaxFiles
)

// ProfileFile is a definition or a Bundle of them, in JSON or XML, or the tar archive of a FHIR package. Read a
// .tgz through gzip first. Name is what an error calls the file.
type ProfileFile struct{ Name, Content string }

// Profiles are your own StructureDefinitions, ValueSets, CodeSystems and MessageDefinitions.
type Profiles own.Set

// LoadProfiles reads definitions once, for any number of checks. It passes over other resources, and a package's
// examples. Of two definitions with one URL, the later wins. An error names the file and the cause.
func LoadProfiles(files ...ProfileFile) (*Profiles, error) {
	texts := make([]profile.File, len(files))
	for i, file := range files {
		texts[i] = profile.File{Name: file.Name, Text: file.Content}
	}
	set, err := own.Load(texts, paste.Decode)
	return (*Profiles)(set), err
}

// Counts gives the number of definitions that each file held, in order.
func (p *Profiles) Counts() []int { return (*own.Set)(p).Counts() }
