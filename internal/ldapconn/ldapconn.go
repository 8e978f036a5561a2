// Package ldapconn opens LDAP connections: plain, by LDAPS or by StartTLS, with a time-out on every step.
package ldapconn

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"net/url"
	"time"

	"github.com/go-ldap/ldap/v3"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

const defaultTimeout = 5 * time.Second

// Settings say how to reach a server, and as whom.
type Settings struct {
	// URL is ldap://host[:port] or ldaps://host[:port].
	URL      string
	StartTLS bool
	// CA holds the certificates to trust in place of the system's, in any form that keys reads.
	CA []byte
	// Without BindDN, connections stay anonymous.
	BindDN, Password string
	// Timeout bounds connecting and each operation. The default is 5 s.
	Timeout time.Duration
}

// Dialer opens connections with settings that were checked.
type Dialer struct {
	settings Settings
	address  string
	ldaps    bool
	tls      *tls.Config
}

// NewDialer checks the settings without connecting. Its errors are *yamlfile.FieldError.
func NewDialer(s Settings) (*Dialer, error) {
	u, err := url.Parse(s.URL)
	switch {
	case err != nil || u.Hostname() == "" || (u.Scheme != "ldap" && u.Scheme != "ldaps"):
		return nil, &yamlfile.FieldError{Field: "url", Message: fmt.Sprintf("%q is not a URL that starts with ldap:// or ldaps://", s.URL)}
	case s.StartTLS && u.Scheme == "ldaps":
		return nil, &yamlfile.FieldError{Field: "startTLS", Message: "ldaps:// is encrypted from the start; turn this off, or use ldap://"}
	case s.BindDN != "" && s.Password == "":
		return nil, &yamlfile.FieldError{Field: "password", Message: "is missing, and a bind without one is anonymous"}
	}
	s.Timeout = cmp.Or(s.Timeout, defaultTimeout)
	d := &Dialer{settings: s, ldaps: u.Scheme == "ldaps", tls: &tls.Config{ServerName: u.Hostname()}}
	d.address = net.JoinHostPort(u.Hostname(), cmp.Or(u.Port(), map[bool]string{false: ldap.DefaultLdapPort, true: ldap.DefaultLdapsPort}[d.ldaps]))
	if len(s.CA) > 0 {
		certificates, err := keys.ParseCertificates(s.CA)
		if err != nil {
			return nil, &yamlfile.FieldError{Field: "ca", Message: err.Error()}
		}
		d.tls.RootCAs = x509.NewCertPool()
		for _, certificate := range certificates {
			d.tls.RootCAs.AddCert(certificate)
		}
	}
	return d, nil
}

// Dial opens a connection that is bound as the settings' account.
func (d *Dialer) Dial(ctx context.Context) (*ldap.Conn, error) {
	conn, err := d.DialAnonymous(ctx)
	if err != nil || d.settings.BindDN == "" {
		return conn, err
	}
	if err := conn.Bind(d.settings.BindDN, d.settings.Password); err != nil {
		_ = conn.Close()
		return nil, fmt.Errorf("binding to %s as %s: %w", d.settings.URL, d.settings.BindDN, err)
	}
	return conn, nil
}

// DialAnonymous opens a connection that is not bound.
func (d *Dialer) DialAnonymous(ctx context.Context) (*ldap.Conn, error) {
	ctx, cancel := context.WithTimeout(ctx, d.settings.Timeout)
	defer cancel()
	dial := new(net.Dialer).DialContext
	if d.ldaps {
		dial = (&tls.Dialer{Config: d.tls}).DialContext
	}
	socket, err := dial(ctx, "tcp", d.address)
	if err != nil {
		return nil, fmt.Errorf("connecting to %s: %w", d.settings.URL, err)
	}
	conn := ldap.NewConn(socket, d.ldaps)
	conn.Start()
	conn.SetTimeout(d.settings.Timeout)
	if d.settings.StartTLS {
		// The library's time-out does not cover the handshake.
		defer context.AfterFunc(ctx, func() { _ = socket.Close() })()
		if err := conn.StartTLS(d.tls); err != nil {
			_ = conn.Close()
			return nil, fmt.Errorf("starting TLS with %s: %w", d.settings.URL, err)
		}
	}
	return conn, nil
}

// CheckDN returns a *yamlfile.FieldError unless the field holds a distinguished name.
func CheckDN(field, dn string) error {
	if _, err := ldap.ParseDN(dn); err != nil || dn == "" {
		return &yamlfile.FieldError{Field: field, Message: fmt.Sprintf("%q is not a DN such as ou=people,dc=example,dc=com", dn)}
	}
	return nil
}
