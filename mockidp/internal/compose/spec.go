// Package compose makes the mock IdP's messages. It builds the correct one from a Spec, then shapes it by a dialect,
// changes it by named faults, and encrypts and signs it in the order that SAML lays down.
package compose

import (
	"crypto"
	"crypto/x509"
	"time"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/xmlenc"
)

// Kind is a kind of message, or a set of kinds.
type Kind uint8

// The messages that the mock sends.
const (
	Response Kind = 1 << iota
	Response11
	LogoutRequest
	LogoutResponse

	responses = Response | Response11
	logouts   = LogoutRequest | LogoutResponse
	saml2     = Response | logouts
	anyKind   = saml2 | Response11
)

// Names lists the kinds in the set.
func (k Kind) Names() []string {
	var names []string
	for i, name := range []string{"Response", "SAML 1.1 Response", "LogoutRequest", "LogoutResponse"} {
		if k&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return names
}

// The values of Spec.Binding.
const (
	Redirect = "redirect"
	POST     = "post"
	Artifact = "artifact"
	SOAP     = "soap"
)

// The values of Spec.Sign. A message with no assertion is signed itself, whichever is given.
const (
	SignAssertion = "assertion"
	SignResponse  = "response"
	SignBoth      = "both"

	signNothing = "nothing"
)

// Spec is everything that decides one message.
type Spec struct {
	Kind             Kind
	Issuer, Audience string
	// Destination is the partner's endpoint.
	Destination  string
	Binding      string
	InResponseTo string
	RelayState   string
	// Status has SAML 2.0 URIs, also for SAML 1.1.
	Status Status

	Now                  time.Time
	ValidFor, SessionFor time.Duration

	// Subject is whom the message is about, and Other is the user whom faults put in their place.
	Subject, Other Subject

	Dialect string
	// Sign is empty to leave the choice to the dialect.
	Sign string
	Hash crypto.Hash
	Key  keys.Pair
	// Stranger returns an RSA key that no partner trusts.
	Stranger func() (keys.Pair, error)
	Encrypt  Encryption

	Faults []string
	// Earlier is the previous message that took an assertion to this partner, or nil.
	Earlier *Message
}

// Status is a response's status.
type Status struct{ Code, SubCode, Message string }

// Subject is a user as one partner is told of them.
type Subject struct {
	NameID       NameID
	Attributes   []Attribute
	AuthnInstant time.Time
	// AuthnContext is the class, or the method in SAML 1.1.
	AuthnContext string
	SessionIndex string
}

// NameID identifies a subject.
type NameID = message.NameID

// Attribute is a name with values.
type Attribute struct {
	Name, NameFormat, FriendlyName string
	Values                         []string
}

// Encryption says which parts to encrypt, for whom and how.
type Encryption struct {
	Assertion, NameID, Attributes bool
	// For is nil where the partner has no key to encrypt for.
	For     *x509.Certificate
	Options xmlenc.Options
}
