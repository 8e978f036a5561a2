// Package mockprovisioner is a scripted provisioning application. It reads the identity that the engine
// delivers by cookie or by headers, logs the user in, creates the account and sends the browser back,
// or misbehaves as its [Script] says.
package mockprovisioner

import (
	"crypto/tls"
	"crypto/x509"
	"time"

	"github.com/fedrig/fedrig/engine/openformat"
	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// Config describes a mock. The zero value starts on a free loopback port.
type Config struct {
	// Listen is host:port.
	Listen string `yaml:"listen,omitempty"`
	// PublicURL is the base URL that others use. Without it, that is Host (default localhost) with the bound port.
	PublicURL string `yaml:"publicURL,omitempty"`
	Host      string `yaml:"host,omitempty"`
	// TLS turns on HTTPS.
	TLS *tls.Config `yaml:"-"`
	// RootCAs replaces the system's authorities in calls to the users API.
	RootCAs *x509.CertPool `yaml:"-"`
	// Token guards the control API and the journal page. Without one they answer this machine alone.
	Token string `yaml:"token,omitempty"`
	// Engine may be left empty and set later with [Server.SetEngine].
	Engine Engine `yaml:"engine,omitempty"`
	// Script is the one in force at the start and after [Server.Reset].
	Script Script `yaml:"script,omitempty"`
	// Now defaults to [time.Now].
	Now func() time.Time `yaml:"-"`
}

// Engine is what the application must know of the relying partnership that sends users to it.
type Engine struct {
	// Secret opens the cookie, and is what the proxy must send with headers.
	Secret string `yaml:"secret,omitempty" json:"secret,omitempty"`
	// CookieName and HeaderPrefix default to SMDEFAULT and X-Fed-.
	CookieName   string `yaml:"cookieName,omitempty" json:"cookieName,omitempty"`
	HeaderPrefix string `yaml:"headerPrefix,omitempty" json:"headerPrefix,omitempty"`
	// ReturnURL is the engine's assertion consumer URL.
	ReturnURL string `yaml:"returnURL,omitempty" json:"returnURL,omitempty"`
	// UsersAPI is the URL at which accounts are created, with Token as the bearer token.
	UsersAPI string `yaml:"usersAPI,omitempty" json:"usersAPI,omitempty"`
	Token    string `yaml:"token,omitempty" json:"token,omitempty"`
	// LDAP has accounts created in a directory instead.
	LDAP *LDAP `yaml:"ldap,omitempty" json:"ldap,omitempty"`
	// LoginAttribute is where a new account holds the login ID: the one that the engine searches. The default is mail.
	LoginAttribute string `yaml:"loginAttribute,omitempty" json:"loginAttribute,omitempty"`
}

// LDAP is a directory in which accounts are created as inetOrgPerson entries under BaseDN.
type LDAP struct {
	// URL starts with ldap:// or ldaps://.
	URL      string `yaml:"url" json:"url"`
	StartTLS bool   `yaml:"startTLS,omitempty" json:"startTLS,omitempty"`
	// CA is the PEM text of the certificates to trust in place of the system's.
	CA       string `yaml:"ca,omitempty" json:"ca,omitempty"`
	BindDN   string `yaml:"bindDN,omitempty" json:"bindDN,omitempty"`
	Password string `yaml:"password,omitempty" json:"password,omitempty"`
	BaseDN   string `yaml:"baseDN" json:"baseDN"`
}

func (e Engine) validate() error {
	if e.Secret == "" {
		return mock.FieldError("secret", "is missing; use the partnership's provisioning secret")
	}
	if err := e.cookie(nil).Validate(); err != nil {
		return mock.FieldError("cookieName", "%v", err)
	}
	if err := e.headers().Validate(); err != nil {
		return mock.FieldError("headerPrefix", "%v", err)
	}
	if _, err := web.ParseURL(e.ReturnURL); err != nil {
		return mock.FieldError("returnURL", "%v", err)
	}
	if e.LDAP != nil {
		if e.UsersAPI != "" {
			return mock.FieldError("usersAPI", "accounts go either there or to ldap; remove one")
		}
		_, err := e.LDAP.dialer()
		return yamlfile.Within("ldap", err)
	}
	if _, err := web.ParseURL(e.UsersAPI); err != nil {
		return mock.FieldError("usersAPI", "%v", err)
	}
	return nil
}

func (e Engine) cookie(now func() time.Time) openformat.Cookie {
	return openformat.Cookie{Name: e.CookieName, Secret: e.Secret, Now: now}
}

func (e Engine) headers() openformat.Headers {
	return openformat.Headers{Prefix: e.HeaderPrefix, Secret: e.Secret}
}
