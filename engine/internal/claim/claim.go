// Package claim is what an assertion says about a user, in terms of neither SAML 2.0 nor SAML 1.1,
// with the checks that the two share.
package claim

import (
	"time"

	"github.com/fedrig/fedrig/engine/openformat"
)

// NameID names a user. Its qualifiers are kept, since logout must return them as they came.
type NameID struct {
	Value           string `json:"value"`
	Format          string `json:"format,omitempty"`
	NameQualifier   string `json:"nameQualifier,omitempty"`
	SPNameQualifier string `json:"spNameQualifier,omitempty"`
	SPProvidedID    string `json:"spProvidedID,omitempty"`
}

// Claim is what the asserting side puts into an assertion, and what the relying side takes from a verified one.
type Claim struct {
	NameID       NameID                 `json:"nameID"`
	Attributes   []openformat.Attribute `json:"attributes,omitempty"`
	AuthnInstant time.Time              `json:"authnInstant"`
	AuthnContext string                 `json:"authnContext,omitempty"`
	SessionIndex string                 `json:"sessionIndex,omitempty"`
	// SessionEnds is zero where the asserting side sets no end.
	SessionEnds time.Time `json:"sessionEnds,omitzero"`

	// InResponseTo is empty for an unsolicited assertion.
	InResponseTo string `json:"-"`
	// Uses are the assertions that it came from, for the replay cache.
	Uses []Use `json:"-"`
	// Warnings tell of what was accepted but deserves a line in the log.
	Warnings []string `json:"-"`
}

// Use is an assertion's ID, and the time after which it would be refused anyway.
type Use struct {
	ID      string
	Expires time.Time
}
