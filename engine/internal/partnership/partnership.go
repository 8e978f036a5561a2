// Package partnership is the model of a partnership and its rules. It knows neither HTTP nor SQL.
package partnership

import "github.com/fedrig/fedrig/internal/yamlfile"

// Partnership is the agreement between one local entity and one partner. Every zero value is a working default.
type Partnership struct {
	Name        string   `json:"name"`
	Description string   `json:"description,omitempty"`
	Side        Side     `json:"side"`
	Protocol    Protocol `json:"protocol,omitempty"`
	// State is Active unless set.
	State State `json:"state,omitempty"`
	// Entity names the local entity; the default is the first on this side.
	Entity string `json:"entity,omitempty"`
	// Directory names the user directory; the default is the embedded one.
	Directory string  `json:"directory,omitempty"`
	Partner   Partner `json:"partner,omitzero"`

	SSO         SSO         `json:"sso,omitzero"`
	Context     Context     `json:"context,omitzero"`
	BackChannel BackChannel `json:"backChannel,omitzero"`
	Logout      Logout      `json:"logout,omitzero"`
	Signing     Signing     `json:"signing,omitzero"`
	Encryption  Encryption  `json:"encryption,omitzero"`

	// The asserting side alone has these.
	Users     FederationUsers `json:"users,omitzero"`
	Assertion Assertion       `json:"assertion,omitzero"`

	// The relying side alone has these.
	Identification Identification `json:"identification,omitzero"`
	Provisioning   Provisioning   `json:"provisioning,omitzero"`
	Application    Application    `json:"application,omitzero"`
	Failures       Failures       `json:"failures,omitzero"`
}

// Partner is the other party.
type Partner struct {
	// Metadata is a file, a URL or the XML itself. It is read when the partnership is saved.
	Metadata string `json:"metadata,omitempty"`
	// EntityID picks from an aggregate or, with no Metadata, names an imported entity.
	EntityID string `json:"entityID,omitempty"`
	// Certificates, as files or PEM, are trusted for signatures beside those in the metadata.
	Certificates []string `json:"certificates,omitempty"`
}

// SSO says how sign-on messages travel.
type SSO struct {
	// Bindings are those enabled for responses; the default is all that the partner's metadata offers.
	Bindings []Binding `json:"bindings,omitempty"`
	// RequestBinding carries AuthnRequests: redirect where the partner offers it, else post.
	RequestBinding Binding `json:"requestBinding,omitempty"`
	// NameIDFormat is the format that the asserting side sends, or that the relying side asks for.
	// It is email, persistent, transient, unspecified or a URI.
	NameIDFormat string `json:"nameIDFormat,omitempty"`
	// AllowCreate lets the asserting side make persistent identifiers, and makes the relying side ask it to.
	AllowCreate bool `json:"allowCreate,omitempty"`
	// RefuseUnsolicited turns off sign-on that starts at the identity provider.
	RefuseUnsolicited bool `json:"refuseUnsolicited,omitempty"`
	// Skew is the allowance for clocks that differ; the default is 30s.
	Skew *yamlfile.Duration `json:"skew,omitempty"`
	// ArtifactLifetime defaults to 60s.
	ArtifactLifetime yamlfile.Duration `json:"artifactLifetime,omitempty"`
}

// Context is about authentication context classes. A class is a URI, or the last part of a standard one.
type Context struct {
	// Classes are what the relying side asks for, and then checks.
	Classes    []string   `json:"classes,omitempty"`
	Comparison Comparison `json:"comparison,omitempty"`
	// IgnoreRequested makes the asserting side answer whatever was asked.
	IgnoreRequested bool `json:"ignoreRequested,omitempty"`
	// Levels replace the default ranking.
	Levels []Level `json:"levels,omitempty"`
}

// Level ranks a class; higher is stronger.
type Level struct {
	Class string `json:"class"`
	Level int    `json:"level"`
}

// BackChannel says how SOAP callers prove themselves, in both directions.
type BackChannel struct {
	// Proof is the one proof to give and take. By default any is taken, and every one that is set up is given.
	Proof    Proof  `json:"proof,omitempty"`
	Username string `json:"username,omitempty"`
	Password string `json:"password,omitempty"`
	// Trust holds certificates, as files or PEM, that vouch for the partner's HTTPS server.
	Trust []string `json:"trust,omitempty"`
}

// Logout is about single logout, which SAML 2.0 alone has.
type Logout struct {
	// Binding carries our LogoutRequests. The asserting side prefers soap, and the relying side redirect.
	Binding Binding `json:"binding,omitempty"`
	// AllowUnsigned accepts unsigned logout messages through the browser.
	AllowUnsigned bool `json:"allowUnsigned,omitempty"`
	// SkipProbe sends the browser to the partner without first checking that the engine can connect to it.
	SkipProbe bool `json:"skipProbe,omitempty"`
}

// Signing says what is signed, and with what.
type Signing struct {
	// Key is an alias; the default is the local entity's first key.
	Key  string `json:"key,omitempty"`
	Hash Hash   `json:"hash,omitempty"`
	// Sign is what the asserting side signs (the assertion by default), or what the relying side demands (either).
	Sign Signed `json:"sign,omitempty"`
	// Requests makes the relying side sign AuthnRequests and the asserting side demand it. Metadata can turn it on too.
	Requests bool `json:"requests,omitempty"`
	// AllowWeak switches on SHA-1, RSA keys under 2048 bits and Triple DES.
	AllowWeak bool `json:"allowWeak,omitempty"`
}

// Encryption says what the asserting side encrypts, or what the relying side demands to be encrypted.
type Encryption struct {
	Assertion  bool   `json:"assertion,omitempty"`
	NameID     bool   `json:"nameID,omitempty"`
	Attributes bool   `json:"attributes,omitempty"`
	Cipher     Cipher `json:"cipher,omitempty"`
	// Key is the alias of a key to decrypt with, beside the local entity's.
	Key string `json:"key,omitempty"`
}

// FederationUsers limits a partnership to those named and the members of those groups. Empty means everyone.
type FederationUsers struct {
	Names  []string `json:"names,omitempty"`
	Groups []string `json:"groups,omitempty"`
}

// Assertion says what the asserting side asserts.
type Assertion struct {
	// NameID is the user attribute that the NameID holds; the default is mail.
	NameID string `json:"nameID,omitempty"`
	// Attributes are rules over the user's attributes, uid and groups. With none, all of those are sent.
	Attributes []Mapping `json:"attributes,omitempty"`
	// Validity defaults to 60s.
	Validity yamlfile.Duration `json:"validity,omitempty"`
}

// Identification says how the relying side finds the user.
type Identification struct {
	// Attribute holds the login ID; by default the NameID does.
	Attribute string `json:"attribute,omitempty"`
	// Search is the directory search, with %s for the login ID; the default is mail=%s.
	Search string `json:"search,omitempty"`
}

// Provisioning says what happens to a user who is not found.
type Provisioning struct {
	Type ProvisioningType `json:"type,omitempty"`
	// URL is the remote provisioning application.
	URL string `json:"url,omitempty"`
	// Delivery is cookie (the default) or headers.
	Delivery     ProvisioningDelivery `json:"delivery,omitempty"`
	Secret       string               `json:"secret,omitempty"`
	Cookie       Cookie               `json:"cookie,omitzero"`
	HeaderPrefix string               `json:"headerPrefix,omitempty"`
	// Token lets the application create accounts through the users API, and do nothing else.
	Token string `json:"token,omitempty"`
	// Lifetime is how long provisioning may take; the default is 15m.
	Lifetime yamlfile.Duration `json:"lifetime,omitempty"`
}

// Cookie shapes the cookies that carry an identity.
type Cookie struct {
	Name string `json:"name,omitempty"`
	// Domain defaults to the narrowest one that the engine and the application share.
	Domain  string `json:"domain,omitempty"`
	KeyBits int    `json:"keyBits,omitempty"`
}

// Application says where a signed-in user goes, and with what.
type Application struct {
	Target string `json:"target,omitempty"`
	// IgnoreRelayState sends every user to Target.
	IgnoreRelayState bool `json:"ignoreRelayState,omitempty"`
	// AllowedOrigins are allowed as targets, beside Target's origin and the engine's own.
	AllowedOrigins []string `json:"allowedOrigins,omitempty"`
	Delivery       Delivery `json:"delivery,omitempty"`
	Secret         string   `json:"secret,omitempty"`
	Cookie         Cookie   `json:"cookie,omitzero"`
	HeaderPrefix   string   `json:"headerPrefix,omitempty"`
	// Mapping makes the attributes that are delivered, to the target and to provisioning. With none, they pass unchanged.
	Mapping []Mapping `json:"mapping,omitempty"`
}

// Failures are the redirects on failure. Each is optional.
type Failures struct {
	UserNotFound         Redirect `json:"userNotFound,omitzero"`
	InvalidMessage       Redirect `json:"invalidMessage,omitzero"`
	UnacceptedCredential Redirect `json:"unacceptedCredential,omitzero"`
	InvalidRequest       Redirect `json:"invalidRequest,omitzero"`
	UnauthorizedAccess   Redirect `json:"unauthorizedAccess,omitzero"`
	ServerError          Redirect `json:"serverError,omitzero"`
}

// Redirect is where a failure leads.
type Redirect struct {
	URL  string       `json:"url,omitempty"`
	Mode RedirectMode `json:"mode,omitempty"`
}

// Secrets points at every field that must never be listed, exported or logged, by the field's path.
func (p *Partnership) Secrets() map[string]*string {
	return map[string]*string{
		"backChannel.password": &p.BackChannel.Password,
		"provisioning.secret":  &p.Provisioning.Secret,
		"provisioning.token":   &p.Provisioning.Token,
		"application.secret":   &p.Application.Secret,
	}
}
