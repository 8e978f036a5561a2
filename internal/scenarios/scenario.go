// Package scenarios is the vocabulary of conformance cases, and reads the catalogue and users' own.
//
// A scenario is data: an id, one sentence, a level, what it needs of the target, and steps
// with no loops or conditions. docs/scenarios.md describes the file format.
package scenarios

import (
	"strings"

	"github.com/fedrig/fedrig/mocksp"
)

// A Scenario is one run of one case.
type Scenario struct {
	// ID is a path that starts with the side under test. The values of Each are appended to it.
	ID    string `yaml:"id"`
	Title string `yaml:"title"`
	Level Level  `yaml:"level"`
	// Covers names clauses, such as saml-core/3.4.1, and rules of the engine, such as sso.artifact.
	Covers []string `yaml:"covers"`
	// Why says why the case matters, and Mend what to change where it fails.
	Why  string `yaml:"why"`
	Mend string `yaml:"mend"`
	// Needs lists what the target must have. The loader adds what the steps imply.
	Needs []Feature `yaml:"needs"`
	// Each repeats the case for every combination of values, with $name replaced by each.
	// The names binding and protocol also set the fields of those names.
	Each map[string][]string `yaml:"each"`
	// Protocol and Binding are the defaults of the steps that start a sign-on.
	Protocol mocksp.Protocol `yaml:"protocol"`
	Binding  mocksp.Binding  `yaml:"binding"`
	Setup    Setup           `yaml:"setup"`
	Steps    []Step          `yaml:"steps"`

	// Case is the id as written, which all runs of the case share.
	Case string `yaml:"-"`
	// File and Line say where the case is written.
	File string `yaml:"-"`
	Line int    `yaml:"-"`
}

// Side returns the role under test.
func (s Scenario) Side() Side {
	side, _, _ := strings.Cut(s.ID, "/")
	return Side(side)
}

// A Side is a role in a federation.
type Side string

// The sides.
const (
	SP  Side = "sp"
	IdP Side = "idp"
)

// Choices lists the sides.
func (Side) Choices() []string { return []string{string(SP), string(IdP)} }

// A Level says how binding a case is.
type Level string

// The levels.
const (
	Must    Level = "must"    // the standard requires it
	Should  Level = "should"  // it is recommended, or follows from a rule that binds the sender
	Interop Level = "interop" // legal or common input that real partners send
	Vendor  Level = "vendor"  // true of the bundled engine, and not asked of other products
)

// Choices lists the levels.
func (Level) Choices() []string {
	return []string{string(Must), string(Should), string(Interop), string(Vendor)}
}

// Setup prepares the parties before the first step.
type Setup struct {
	// Partnership is laid over the bundled engine's partnership with the mock, and Engine over
	// its whole configuration. Either limits the case to the bundled engine.
	Partnership *Overlay `yaml:"partnership"`
	Engine      *Overlay `yaml:"engine"`
	MockSP      MockSP   `yaml:"mockSP"`
	// SecondIdP is an entity ID under which the bundled engine trusts the mock IdP once more,
	// in a partnership of its own.
	SecondIdP string `yaml:"secondIdP"`
}

// MockSP changes the first mock SP. All but Proof change its metadata, and so limit the case
// to the bundled engine.
type MockSP struct {
	SignRequests    bool             `yaml:"signRequests"`
	Bindings        []mocksp.Binding `yaml:"bindings"`
	LogoutBindings  []mocksp.Binding `yaml:"logoutBindings"`
	DefaultEndpoint mocksp.Endpoint  `yaml:"defaultEndpoint"`
	// NextKey lists a second signing key: rsa or ecdsa.
	NextKey string       `yaml:"nextKey"`
	Proof   mocksp.Proof `yaml:"proof"`
}

// An Overlay is YAML to decode on top of a part of the engine's configuration.
type Overlay struct {
	YAML string
}

// UnmarshalYAML keeps the text, since its placeholders have no values until the case runs.
func (o *Overlay) UnmarshalYAML(text []byte) error {
	o.YAML = string(text)
	return nil
}
