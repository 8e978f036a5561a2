package inspect

import (
	"time"

	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/rules"
)

// The kinds of report that are not named after a message's element.
const (
	KindMetadata    = "Metadata"
	KindArtifact    = "Artifact"
	KindCertificate = "Certificate"
)

// Report says what a file is and what is wrong with it. Its JSON is the output of `fedrig inspect --json`.
type Report struct {
	Kind string `json:"kind"`
	// Layers are the wrappings that were taken off, from the outside in.
	Layers []string `json:"layers,omitempty"`
	// Message is nil for metadata and certificates.
	*Message
	Entities     []Entity      `json:"entities,omitempty"`
	Certificates []Certificate `json:"certificates,omitempty"`

	// Signature sums Signatures up. It is valid only where valid signatures cover all that the report shows.
	Signature  message.SignatureState `json:"signature"`
	Signatures []Signature            `json:"signatures,omitempty"`

	// At is the time at which the rules were applied.
	At       time.Time       `json:"at"`
	Held     []string        `json:"held"`
	Broken   []rules.Finding `json:"broken"`
	Warnings []string        `json:"warnings"`

	// XML is the decoded message, followed by its decrypted parts.
	XML []byte `json:"-"`
}

// Message is what a message says. For an ArtifactResponse, that is what the message inside it says.
type Message struct {
	Version string `json:"version,omitempty"`
	// Holds is the kind of the message inside an ArtifactResponse.
	Holds        string    `json:"holds,omitempty"`
	ID           string    `json:"id,omitempty"`
	Issuer       string    `json:"issuer"`
	IssueInstant time.Time `json:"issueInstant,omitzero"`
	Destination  string    `json:"destination,omitempty"`
	InResponseTo string    `json:"inResponseTo,omitempty"`
	RelayState   string    `json:"relayState,omitempty"`

	Status        string `json:"status,omitempty"`
	StatusMessage string `json:"statusMessage,omitempty"`

	// Subject is the text of NameID.
	Subject        string              `json:"subject"`
	NameID         *message.NameID     `json:"nameID,omitempty"`
	Assertions     int                 `json:"assertions,omitempty"`
	Audiences      []string            `json:"audiences,omitempty"`
	NotBefore      time.Time           `json:"notBefore,omitzero"`
	NotOnOrAfter   time.Time           `json:"notOnOrAfter,omitzero"`
	AuthnInstant   time.Time           `json:"authnInstant,omitzero"`
	AuthnContext   string              `json:"authnContext,omitempty"`
	SessionIndexes []string            `json:"sessionIndexes,omitempty"`
	Attributes     []message.Attribute `json:"attributes,omitempty"`

	Request   *Request     `json:"request,omitempty"`
	Artifacts []Artifact   `json:"artifacts,omitempty"`
	Encrypted []Encryption `json:"encrypted,omitempty"`
}

// Request is what an AuthnRequest asks for.
type Request struct {
	ConsumerURL     string   `json:"consumerURL,omitempty"`
	ConsumerIndex   string   `json:"consumerIndex,omitempty"`
	ProtocolBinding string   `json:"protocolBinding,omitempty"`
	ForceAuthn      bool     `json:"forceAuthn"`
	IsPassive       bool     `json:"isPassive"`
	NameIDFormat    string   `json:"nameIDFormat,omitempty"`
	AllowCreate     bool     `json:"allowCreate"`
	Comparison      string   `json:"comparison,omitempty"`
	Classes         []string `json:"classes,omitempty"`
}

// Artifact is an artifact and, where its type is known, its fields.
type Artifact struct {
	Value         string `json:"value"`
	Type          int    `json:"type,omitempty"`
	EndpointIndex int    `json:"endpointIndex"`
	SourceID      string `json:"sourceID,omitempty"`
}

// Signature is the signature of one element.
type Signature struct {
	Of        string                 `json:"of"`
	State     message.SignatureState `json:"state"`
	Algorithm string                 `json:"algorithm"`
	Query     bool                   `json:"query,omitempty"`
	Problem   string                 `json:"problem,omitempty"`
	// Signer is the trusted certificate that verified it.
	Signer *Certificate `json:"signer,omitempty"`
	// Claimed is, where there is no Signer, the certificate in its own KeyInfo, which vouches for nothing.
	Claimed *Certificate `json:"claimed,omitempty"`
}

// Encryption is one encrypted part.
type Encryption struct {
	Of           string `json:"of"`
	Cipher       string `json:"cipher"`
	KeyTransport string `json:"keyTransport,omitempty"`
	Decrypted    bool   `json:"decrypted"`
}

// Certificate sums a certificate up. Fingerprint is SHA-256.
type Certificate struct {
	Subject     string    `json:"subject"`
	Key         string    `json:"key"`
	NotAfter    time.Time `json:"notAfter,omitzero"`
	Fingerprint string    `json:"fingerprint"`
}

// Entity is one party in a metadata file. A role that it does not play is nil.
type Entity struct {
	EntityID   string    `json:"entityID"`
	ValidUntil time.Time `json:"validUntil,omitzero"`
	IdP        *Role     `json:"idp,omitempty"`
	SP         *Role     `json:"sp,omitempty"`
}

// Role is what an entity publishes as identity provider or service provider.
type Role struct {
	Versions      []string      `json:"versions"`
	Endpoints     []Endpoint    `json:"endpoints"`
	Signing       []Certificate `json:"signing,omitempty"`
	Encryption    []Certificate `json:"encryption,omitempty"`
	NameIDFormats []string      `json:"nameIDFormats,omitempty"`
	// Flags names those of the three attributes on signing that are true.
	Flags []string `json:"flags,omitempty"`
}

// Endpoint is one URL of a service. Index is nil for a service that has none.
type Endpoint struct {
	Service  string `json:"service"`
	Binding  string `json:"binding"`
	Location string `json:"location"`
	Index    *int   `json:"index,omitempty"`
}

// BreaksMust reports whether a rule of the level must is broken.
func (r *Report) BreaksMust() bool {
	for _, finding := range r.Broken {
		if finding.Level == rules.Must {
			return true
		}
	}
	return false
}
