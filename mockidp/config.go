package mockidp

import (
	"crypto/tls"
	"crypto/x509"
	"time"
)

// Config describes a mock. The zero value starts on a free loopback port, with the users alice, bob and carol,
// and answers any service provider on this machine.
type Config struct {
	// Listen is host:port.
	Listen string `yaml:"listen,omitempty"`
	// PublicURL is the base URL that others use. Without it, that is Host (default localhost) with the bound port.
	PublicURL string `yaml:"publicURL,omitempty"`
	Host      string `yaml:"host,omitempty"`
	// TLS turns on HTTPS.
	TLS *tls.Config `yaml:"-"`
	// RootCAs replaces the system's authorities in the mock's own calls.
	RootCAs *x509.CertPool `yaml:"-"`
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

	// Skew is how far a partner's clock may be off. The default is 30 seconds.
	Skew   Duration `yaml:"skew,omitempty"`
	Limits Limits   `yaml:"limits,omitempty"`
	// Now defaults to time.Now.
	Now func() time.Time `yaml:"-"`
}

const (
	defaultEntityID  = "urn:fedrig:mock-idp"
	defaultValidity  = 5 * time.Minute
	artifactLifetime = 5 * time.Minute

	maxQueued    = 1000
	maxRules     = 1000
	maxGenerated = 100_000
)
