package web

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"slices"

	"github.com/fedrig/fedrig/internal/keys"
)

// Trusting returns a client configuration that takes a server on any of three grounds: it proves one of the pinned
// keys, it shows one of the authorities' own certificates, or its name is vouched for by them or by the system.
func Trusting(authorities, pinned []*x509.Certificate) *tls.Config {
	verify := func(state tls.ConnectionState) error {
		leaf := state.PeerCertificates[0]
		if slices.ContainsFunc(slices.Concat(pinned, authorities), func(c *x509.Certificate) bool { return keys.Same(c.PublicKey, leaf.PublicKey) }) {
			return nil
		}
		if state.ServerName == "" {
			// An address is not sent as a server name, so there is none here to check the certificate against.
			return errors.New("a server that is reached by its address must show a certificate that is trusted itself")
		}
		options := x509.VerifyOptions{DNSName: state.ServerName, Intermediates: x509.NewCertPool()}
		for _, certificate := range state.PeerCertificates[1:] {
			options.Intermediates.AddCert(certificate)
		}
		if _, err := leaf.Verify(options); err == nil || len(authorities) == 0 {
			return err
		}
		options.Roots = x509.NewCertPool()
		for _, certificate := range authorities {
			options.Roots.AddCert(certificate)
		}
		_, err := leaf.Verify(options)
		return err
	}
	// VerifyConnection takes the place of the check that InsecureSkipVerify turns off.
	return &tls.Config{InsecureSkipVerify: true, VerifyConnection: verify, MinVersion: tls.VersionTLS12}
}
