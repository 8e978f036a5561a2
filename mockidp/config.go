package mockidp

import (
	"crypto/tls"
	"time"

	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/keys"
)

// Config describes a mock. The zero value starts on a free loopback port, with the users alice, bob and carol,
// and answers any service provider on this machine.
type Config struct {
	// Listen is host:port.
	Listen string `yaml:"listen,omitempty"`
	// PublicURL is the base URL that others use. Without it, that is Host (default localhost) with the bound port.
	PublicURL string `yaml:"publicURL,omitempty"`
	Host      string `yaml:"host,omitempty"`
	// TLS turns on HTTPS. ClientTLS is for the mock's own calls: SOAP logout and metadata.
	TLS       *tls.Config `yaml:"-"`
	ClientTLS *tls.Config `yaml:"-"`
	// Token guards the control API and the journal page. Without one they answer this machine alone.
	Token string `yaml:"token,omitempty"`

	// EntityID defaults to urn:fedrig:mock-idp.
	EntityID string `yaml:"entityID,omitempty"`
	// Key signs. Without it, the mock makes an RSA key when it first needs one.
	Key KeyPair `yaml:"-"`
	// NextKey and ECDSAKey, where set, are in the metadata too. Outcome.Key signs with them.
	NextKey  KeyPair `yaml:"-"`
	ECDSAKey KeyPair `yaml:"-"`
	// Dialect shapes the metadata, and every message whose outcome names no other.
	Dialect Dialect `yaml:"dialect,omitempty"`

	// Users replace alice, bob and carol.
	Users []User `yaml:"users,omitempty"`
	// AutoLogin names the user who is logged in wherever a login page would show.
	AutoLogin string    `yaml:"autoLogin,omitempty"`
	Partners  []Partner `yaml:"partners,omitempty"`
	// AllowAnyPartner answers unregistered service providers on other machines too.
	AllowAnyPartner bool `yaml:"allowAnyPartner,omitempty"`
	// Strict refuses a request that a careful IdP would refuse, with the reason as the StatusMessage.
	// Otherwise the mock answers where it can, and only the journal tells of broken rules.
	Strict bool   `yaml:"strict,omitempty"`
	Rules  []Rule `yaml:"rules,omitempty"`

	// Now defaults to time.Now.
	Now func() time.Time `yaml:"-"`
}

type (
	// KeyPair is a private key, Key, with its Certificate.
	KeyPair = keys.Pair
	// Entry is one hop in the journal. Its Kind is a message's element name, or one of the constants below.
	Entry = journal.Entry
	// Filter selects journal entries. The zero value selects all.
	Filter = journal.Filter
)

// Kinds of journal entry that are not messages.
const (
	// KindLogin records that a login page was shown.
	KindLogin = "Login"
	// KindRefusal records a request that the mock could not answer with a SAML message, and why.
	KindRefusal = "Refusal"
	// KindScriptError records an outcome that could not be carried out, so that nothing was sent.
	KindScriptError = "ScriptError"
)

const (
	defaultEntityID  = "urn:fedrig:mock-idp"
	defaultValidity  = 5 * time.Minute
	artifactLifetime = 5 * time.Minute
	clockSkew        = time.Minute
	// backChannelTimeout bounds each call to a partner.
	backChannelTimeout = 10 * time.Second

	// These bound the mock's memory. Past maxRemembered or maxMessages, the oldest is forgotten.
	maxQueued     = 1000
	maxRules      = 1000
	maxPartners   = 1000
	maxGenerated  = 100_000
	maxRemembered = 10_000
	maxMessages   = 200
	maxIsolated   = 1000
)
