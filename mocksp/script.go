package mocksp

// Endpoint names one of the mock's assertion consumer services.
type Endpoint string

// The assertion consumer services. The metadata lists the first seven, with
// the indexes 0 to 6 in this order.
const (
	EndpointPOST           Endpoint = "post"
	EndpointArtifact       Endpoint = "artifact"
	EndpointSecondPOST     Endpoint = "second-post"
	EndpointQueryPOST      Endpoint = "query-post"     // its URL has a query
	EndpointQueryArtifact  Endpoint = "query-artifact" // its URL has a query
	EndpointSAML11POST     Endpoint = "saml11-post"
	EndpointSAML11Artifact Endpoint = "saml11-artifact"
	EndpointUnregistered   Endpoint = "unregistered" // in no metadata
	EndpointExtended       Endpoint = "extended"     // in no metadata; its URL starts with that of EndpointPOST
)

// Addressing is how an AuthnRequest names the endpoint for the response.
type Addressing string

// The ways to name an endpoint.
const (
	ByURLAndBinding   Addressing = "url-and-binding" // the default
	ByURL             Addressing = "url"
	ByBinding         Addressing = "binding"
	ByIndex           Addressing = "index"
	ByIndexAndBinding Addressing = "index-and-binding" // forbidden by SAML
	ByIndexAndURL     Addressing = "index-and-url"     // forbidden by SAML
	ByNothing         Addressing = "nothing"           // leaves the choice to the identity provider
)

// Proof is how the mock authenticates itself on a back channel.
type Proof string

// The back-channel proofs.
const (
	ProofSignature   Proof = "signature"   // the default
	ProofBasic       Proof = "basic"       // Partner.Username and Partner.Password
	ProofCertificate Proof = "certificate" // the mock's key as TLS client certificate
	ProofNone        Proof = "none"
)

// Request scripts the start of a sign-on: an AuthnRequest, or for SAML 1.1 a
// Shibboleth-style request. The zero value is an ordinary request.
type Request struct {
	// Partner is the identity provider's entity ID. It defaults to the first partner.
	Partner string `json:"partner,omitempty" yaml:"partner,omitempty"`
	// Protocol defaults to SAML2. SAML11 takes only Partner, Binding, Endpoint, RelayState,
	// HoldArtifact and Resolve.
	Protocol Protocol `json:"protocol,omitempty" yaml:"protocol,omitempty"`
	// Via carries the request: Redirect or POST. It defaults to Redirect where the partner offers it.
	Via Binding `json:"via,omitempty" yaml:"via,omitempty"`
	// Binding is asked for the response: POST (the default) or Artifact.
	Binding Binding `json:"binding,omitempty" yaml:"binding,omitempty"`
	// Endpoint is asked for the response. It overrides Binding, and defaults to the first of that binding.
	Endpoint Endpoint `json:"endpoint,omitempty" yaml:"endpoint,omitempty"`
	// Addressing is how the request names that endpoint.
	Addressing Addressing `json:"addressing,omitempty" yaml:"addressing,omitempty"`
	// Signed signs the request. It is also signed where either side's metadata
	// says so, or where Hash or a fault concerns the signature.
	Signed bool `json:"signed,omitempty" yaml:"signed,omitempty"`
	// Hash is the signature's hash: sha1, sha256 (the default), sha384 or sha512.
	Hash string `json:"hash,omitempty" yaml:"hash,omitempty"`

	ForceAuthn bool `json:"forceAuthn,omitempty" yaml:"forceAuthn,omitempty"`
	IsPassive  bool `json:"isPassive,omitempty" yaml:"isPassive,omitempty"`
	// RelayState defaults to a random value. It is the target in SAML 1.1.
	RelayState string `json:"relayState,omitempty" yaml:"relayState,omitempty"`
	// Subject asks for an assertion about the user with this NameID.
	Subject      string        `json:"subject,omitempty" yaml:"subject,omitempty"`
	NameIDPolicy *NameIDPolicy `json:"nameIDPolicy,omitempty" yaml:"nameIDPolicy,omitempty"`
	AuthnContext *AuthnContext `json:"authnContext,omitempty" yaml:"authnContext,omitempty"`

	// Faults are named changes to the request, legal or not.
	Faults []Fault `json:"faults,omitempty" yaml:"faults,omitempty"`
	// HoldArtifact leaves an artifact unresolved, for Server.Resolve.
	HoldArtifact bool `json:"holdArtifact,omitempty" yaml:"holdArtifact,omitempty"`
	// Resolve scripts the back channel, should the answer be an artifact.
	Resolve Resolution `json:"resolve,omitzero" yaml:"resolve,omitempty"`
}

// NameIDPolicy asks for a kind of identifier.
type NameIDPolicy struct {
	// Format is a short name (emailAddress, persistent, transient, unspecified, encrypted) or a URI.
	Format          string `json:"format,omitempty" yaml:"format,omitempty"`
	AllowCreate     *bool  `json:"allowCreate,omitempty" yaml:"allowCreate,omitempty"`
	SPNameQualifier string `json:"spNameQualifier,omitempty" yaml:"spNameQualifier,omitempty"`
}

// AuthnContext asks for a strength of authentication.
type AuthnContext struct {
	// Classes are short names (Password) or URIs.
	Classes []string `json:"classes" yaml:"classes"`
	// Comparison is exact, minimum, better or maximum. Left out, it means exact.
	Comparison string `json:"comparison,omitempty" yaml:"comparison,omitempty"`
}

// Resolution scripts the request that trades an artifact for its message.
type Resolution struct {
	// Proof defaults to the partner's.
	Proof  Proof   `json:"proof,omitempty" yaml:"proof,omitempty"`
	Faults []Fault `json:"faults,omitempty" yaml:"faults,omitempty"`
}

// Logout scripts a LogoutRequest for the browser's session, which ends at the
// mock as the request leaves. The request is signed unless a fault says otherwise.
type Logout struct {
	// Via is Redirect, POST or SOAP. It defaults to the first of these that the partner offers.
	Via Binding `json:"via,omitempty" yaml:"via,omitempty"`
	// RelayState defaults to a random value.
	RelayState string  `json:"relayState,omitempty" yaml:"relayState,omitempty"`
	Faults     []Fault `json:"faults,omitempty" yaml:"faults,omitempty"`
}

// LogoutAnswer is how the mock treats an identity provider's LogoutRequest.
type LogoutAnswer string

// The answers to a LogoutRequest. All but the first keep the session.
const (
	LogoutSucceeds LogoutAnswer = "success" // the default
	LogoutFails    LogoutAnswer = "error"   // a LogoutResponse with the status Responder
	LogoutDown     LogoutAnswer = "down"    // HTTP 503
	LogoutHangs    LogoutAnswer = "hang"    // no answer until the caller gives up
)

// Link is a scripted link on the mock's home page.
type Link struct {
	// Page shows the link, and Selector is the CSS selector that finds it there.
	Page     string `json:"page"`
	Selector string `json:"selector"`
	// URL is where the link leads. Each visit sends a fresh message.
	URL string `json:"url"`
}
