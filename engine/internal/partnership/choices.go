package partnership

// Side is the part that the engine plays.
type Side string

// The sides.
const (
	Asserting Side = "asserting"
	Relying   Side = "relying"
)

// Choices lists the valid values.
func (Side) Choices() []string { return []string{"asserting", "relying"} }

// Protocol is a version of SAML.
type Protocol string

// The protocols; SAML2 is the default.
const (
	SAML2  Protocol = "saml2"
	SAML11 Protocol = "saml11"
)

// Choices lists the valid values.
func (Protocol) Choices() []string { return []string{"saml2", "saml11"} }

// State is a partnership's place in its life. Only an Active one signs anyone in, and it cannot be changed.
type State string

// The states.
const (
	Incomplete State = "incomplete"
	Defined    State = "defined"
	Active     State = "active"
	Inactive   State = "inactive"
)

// Choices lists the valid values.
func (State) Choices() []string { return []string{"active", "inactive", "defined", "incomplete"} }

// CanActivate reports whether Activate is offered.
func (s State) CanActivate() bool { return s == Defined || s == Inactive }

// Binding is a way for a message to travel.
type Binding string

// The bindings.
const (
	POST            Binding = "post"
	Artifact        Binding = "artifact"
	RedirectBinding Binding = "redirect"
	SOAP            Binding = "soap"
)

// Choices lists the valid values.
func (Binding) Choices() []string { return []string{"post", "artifact", "redirect", "soap"} }

// Comparison says how an authentication context must relate to those asked for; exact is the default.
type Comparison string

// Choices lists the valid values.
func (Comparison) Choices() []string { return []string{"exact", "minimum", "maximum", "better"} }

// Proof is how a caller on the back channel proves itself.
type Proof string

// The proofs.
const (
	BySignature   Proof = "signature"
	ByBasic       Proof = "basic"
	ByCertificate Proof = "certificate"
)

// Choices lists the valid values.
func (Proof) Choices() []string { return []string{"signature", "basic", "certificate"} }

// Allows reports whether this setting gives and takes that proof.
func (p Proof) Allows(proof Proof) bool { return p == "" || p == proof }

// Hash is the hash of signatures; sha256 is the default.
type Hash string

// Choices lists the valid values.
func (Hash) Choices() []string { return []string{"sha256", "sha384", "sha512", "sha1"} }

// Signed is the part of a response that carries a signature.
type Signed string

// The parts.
const (
	SignAssertion Signed = "assertion"
	SignResponse  Signed = "response"
	SignBoth      Signed = "both"
)

// Choices lists the valid values.
func (Signed) Choices() []string { return []string{"assertion", "response", "both"} }

// Cipher encrypts content; aes256-gcm is the default.
type Cipher string

// Choices lists the valid values.
func (Cipher) Choices() []string {
	return []string{"aes256-gcm", "aes192-gcm", "aes128-gcm", "aes256-cbc", "aes192-cbc", "aes128-cbc"}
}

// ProvisioningType is a way to give an unknown user an account; none is the default.
type ProvisioningType string

// The types.
const (
	Remote       ProvisioningType = "remote"
	LocalLinking ProvisioningType = "local"
)

// Choices lists the valid values.
func (ProvisioningType) Choices() []string { return []string{"none", "remote", "local"} }

// ProvisioningDelivery is how the provisioning application gets the assertion's data.
type ProvisioningDelivery string

// The deliveries to a provisioning application.
const (
	ProvisionByCookie  ProvisioningDelivery = "cookie"
	ProvisionByHeaders ProvisioningDelivery = "headers"
)

// Choices lists the valid values.
func (ProvisioningDelivery) Choices() []string { return []string{"cookie", "headers"} }

// Delivery is what the target gets; by default nothing but the session.
type Delivery string

// The deliveries to a target.
const (
	DeliverCookies    Delivery = "cookies"
	DeliverOpenFormat Delivery = "openFormat"
	DeliverHeaders    Delivery = "headers"
)

// Choices lists the valid values.
func (Delivery) Choices() []string { return []string{"session", "cookies", "openFormat", "headers"} }

// RedirectMode is how a failure redirect travels: redirect (the default) is a bare 302, and post a form with data.
type RedirectMode string

// RedirectByPOST is the mode that carries data.
const RedirectByPOST RedirectMode = "post"

// Choices lists the valid values.
func (RedirectMode) Choices() []string { return []string{"redirect", "post"} }
