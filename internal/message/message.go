// Package message reads any SAML 2.0 or 1.1 message into plain values.
//
// It judges nothing: a part that is missing or wrong is kept as it was found,
// so that package rules can report every fault and not just the first.
package message

import (
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/urn"
)

// Kind is the local name of a message's element.
type Kind string

// The kinds whose content is read. Of any other, only the common header is.
const (
	KindAuthnRequest     Kind = "AuthnRequest"
	KindResponse         Kind = "Response"
	KindLogoutRequest    Kind = "LogoutRequest"
	KindLogoutResponse   Kind = "LogoutResponse"
	KindArtifactResolve  Kind = "ArtifactResolve"
	KindArtifactResponse Kind = "ArtifactResponse"
	KindRequest          Kind = "Request"   // SAML 1.1
	KindAssertion        Kind = "Assertion" // outside any Response; encrypted or not
)

// Header is what protocol messages and assertions have in common.
type Header struct {
	// Element is nil for an assertion that could not be decrypted.
	Element      *etree.Element
	ID           string
	Version      string // in SAML 1.1, MajorVersion.MinorVersion
	IssueInstant Time
	// Issuer is empty where there is none. A SAML 1.1 Response takes its first assertion's.
	Issuer    string
	Signature Signature
	// IssuerName is the Issuer element of SAML 2.0, with its attributes.
	IssuerName *NameID
}

// Message is a protocol message, or an assertion by itself.
type Message struct {
	Header
	Kind   Kind
	SAML11 bool
	// Destination is the Recipient in SAML 1.1.
	Destination  string
	InResponseTo string
	Status       Status
	Assertions   []*Assertion
	// Artifacts are those that an ArtifactResolve or a SAML 1.1 Request asks for.
	Artifacts []string
	// Authn and Logout are set for those requests alone.
	Authn  *AuthnRequest
	Logout *LogoutRequest
	// Inner is the message inside an ArtifactResponse, if any.
	Inner *Message
}

// IsResponse reports whether the message is of a kind that has a status.
func (m *Message) IsResponse() bool { return strings.HasSuffix(string(m.Kind), "Response") }

// Primary returns the readable assertion that says who logged in, or else the
// first readable one, or nil.
func (m *Message) Primary() *Assertion {
	var first *Assertion
	for _, a := range m.Readable() {
		if len(a.Authn) > 0 {
			return a
		}
		if first == nil {
			first = a
		}
	}
	return first
}

// Readable returns the assertions that came in the clear or were decrypted.
func (m *Message) Readable() []*Assertion {
	var readable []*Assertion
	for _, a := range m.Assertions {
		if a.Element != nil {
			readable = append(readable, a)
		}
	}
	return readable
}

// Subject returns the identifier that the message is about, or nil.
func (m *Message) Subject() *NameID {
	switch {
	case m.Inner != nil:
		return m.Inner.Subject()
	case m.Authn != nil:
		return m.Authn.Subject.NameID
	case m.Logout != nil:
		return m.Logout.Subject.NameID
	}
	if a := m.Primary(); a != nil {
		return a.Subject.NameID
	}
	return nil
}

// Attributes merges the attributes of all assertions by name, in the order of first appearance.
func (m *Message) Attributes() []Attribute {
	var merged []Attribute
	position := map[string]int{}
	for _, assertion := range m.Assertions {
		for _, attribute := range assertion.Attributes {
			i, known := position[attribute.Name]
			if !known {
				i = len(merged)
				position[attribute.Name] = i
				merged = append(merged, Attribute{Name: attribute.Name, NameFormat: attribute.NameFormat, Values: []string{}})
			}
			merged[i].Values = append(merged[i].Values, attribute.Values...)
		}
	}
	return merged
}

// Signatures returns the message's own signature and those of its assertions, where present.
func (m *Message) Signatures() []Signature {
	var present []Signature
	if m.Signature.State != Absent && m.Kind != KindAssertion {
		present = append(present, m.Signature)
	}
	for _, a := range m.Readable() {
		if a.Signature.State != Absent {
			present = append(present, a.Signature)
		}
	}
	return present
}

// Encryptions returns every encrypted part that was found.
func (m *Message) Encryptions() []Encryption {
	var all []Encryption
	if m.Logout != nil {
		all = append(all, m.Logout.Encryptions...)
	}
	if m.Authn != nil {
		all = append(all, m.Authn.Encryptions...)
	}
	for _, a := range m.Assertions {
		all = append(all, a.Encryptions...)
	}
	return all
}

// Time is a timestamp and the text that it was read from.
// The instant is zero where the text is absent or unreadable.
type Time struct {
	time.Time
	Text string
}

// Status is a response's status. SAML 1.1 codes are given as local names where they are in SAML's namespace.
type Status struct {
	Code    string
	SubCode string
	Message string
}

// Success reports whether the top-level code is that of success.
func (s Status) Success() bool {
	return s.Code == urn.StatusSuccess || s.Code == "Success"
}

// String gives the last words of the codes, such as Responder/NoPassive.
func (s Status) String() string {
	if s.SubCode == "" {
		return urn.Short(s.Code)
	}
	return urn.Short(s.Code) + "/" + urn.Short(s.SubCode)
}

// NameID is a NameID, an Issuer or a SAML 1.1 NameIdentifier.
type NameID struct {
	Value           string `json:"value"`
	Format          string `json:"format,omitempty"`
	NameQualifier   string `json:"nameQualifier,omitempty"`
	SPNameQualifier string `json:"spNameQualifier,omitempty"`
	SPProvidedID    string `json:"spProvidedID,omitempty"`
}

// Subject says whom a message is about.
type Subject struct {
	// NameID is nil where there is none, or it could not be decrypted.
	NameID        *NameID
	Encrypted     bool
	Confirmations []Confirmation
}

// Confirmation is a SubjectConfirmation with its data.
type Confirmation struct {
	Method       string
	Recipient    string
	InResponseTo string
	NotBefore    Time
	NotOnOrAfter Time
}

// Assertion is one assertion, decrypted where that was possible.
type Assertion struct {
	Header
	// Subject is that of the authentication statement in SAML 1.1, or else of the first statement.
	Subject      Subject
	NotBefore    Time
	NotOnOrAfter Time
	// Audiences has one list for each audience restriction.
	Audiences [][]string
	// Conditions has the local names of all conditions.
	Conditions []string
	Authn      []AuthnStatement
	// Attributes are as they came; Message.Attributes merges them.
	Attributes []Attribute
	// Encryptions lists the encrypted parts, the assertion itself first.
	Encryptions []Encryption
	// OtherSubjects has the names in SAML 1.1 statements that differ from Subject.
	OtherSubjects []string
}

// Encrypted reports whether the assertion as a whole came encrypted.
func (a *Assertion) Encrypted() bool {
	return len(a.Encryptions) > 0 && a.Encryptions[0].Of == "Assertion"
}

// AuthnStatement says when and how the subject logged in.
type AuthnStatement struct {
	Instant             Time
	SessionIndex        string
	SessionNotOnOrAfter Time
	// Class is the AuthenticationMethod in SAML 1.1.
	Class string
	// Declared reports a context given by a declaration.
	Declared bool
}

// Attribute is a named list of values. NameFormat is the AttributeNamespace in SAML 1.1.
type Attribute struct {
	Name       string   `json:"name"`
	NameFormat string   `json:"nameFormat,omitempty"`
	Values     []string `json:"values"`
}

// AuthnRequest is the content of that request.
type AuthnRequest struct {
	ACSURL string
	// ACSIndex is the attribute's text, and empty where it is absent.
	ACSIndex        string
	ProtocolBinding string
	ForceAuthn      bool
	IsPassive       bool
	Subject         Subject
	Policy          *NameIDPolicy
	Context         *RequestedContext
	Encryptions     []Encryption
}

// NameIDPolicy asks for a kind of identifier.
type NameIDPolicy struct {
	Format          string
	SPNameQualifier string
	AllowCreate     bool
}

// RequestedContext asks for a strength of authentication. Comparison is exact where the request names none.
type RequestedContext struct {
	Comparison string
	Classes    []string
}

// Comparisons returns the values that RequestedContext.Comparison may have.
func Comparisons() []string { return []string{"exact", "minimum", "better", "maximum"} }

// LogoutRequest is the content of that request.
type LogoutRequest struct {
	Subject        Subject
	SessionIndexes []string
	Reason         string
	NotOnOrAfter   Time
	Encryptions    []Encryption
}
