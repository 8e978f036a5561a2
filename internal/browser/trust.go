package browser

import (
	"context"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"fmt"
	"net"
	"net/http"
	"net/url"

	"github.com/fedrig/fedrig/internal/web"
)

// Transport returns an HTTP transport that reaches servers as the drivers do: *.localhost
// on loopback, with the given certificates trusted beside the system's.
func Transport(trust []*x509.Certificate) *http.Transport {
	transport := web.Transport(&tls.Config{RootCAs: Roots(trust), MinVersion: tls.VersionTLS12})
	dial := transport.DialContext
	transport.DialContext = func(ctx context.Context, network, address string) (net.Conn, error) {
		if host, _, _ := net.SplitHostPort(address); IsReserved(host) {
			return nil, fmt.Errorf("%s is a reserved name", host)
		}
		return dial(ctx, network, address)
	}
	return transport
}

// Roots returns the system's roots with the given certificates, or nil where there are none to add.
func Roots(trust []*x509.Certificate) *x509.CertPool {
	if len(trust) == 0 {
		return nil
	}
	roots, err := x509.SystemCertPool()
	if err != nil {
		roots = x509.NewCertPool()
	}
	for _, certificate := range trust {
		roots.AddCert(certificate)
	}
	return roots
}

// IsReserved reports whether a host is under .invalid or .example. Neither driver looks those up.
func IsReserved(host string) bool { return within(host, "invalid") || within(host, "example") }

// pins returns the key hashes that Chromium is to accept: those of the trusted certificates,
// and those of the named servers once they have been verified.
func pins(ctx context.Context, opts Options) ([]string, error) {
	if len(opts.Trust) == 0 {
		return nil, nil
	}
	var hashes []string
	for _, certificate := range opts.Trust {
		hashes = append(hashes, pin(certificate))
	}
	transport := Transport(opts.Trust)
	for _, address := range opts.TrustURLs {
		u, err := url.Parse(address)
		if err != nil || u.Scheme != "https" {
			continue
		}
		leaf, err := serverCertificate(ctx, transport, u)
		if err != nil {
			return nil, fmt.Errorf("checking the certificate of %s: %w", u.Host, err)
		}
		hashes = append(hashes, pin(leaf))
	}
	return hashes, nil
}

func serverCertificate(ctx context.Context, transport *http.Transport, u *url.URL) (*x509.Certificate, error) {
	port := u.Port()
	if port == "" {
		port = "443"
	}
	raw, err := transport.DialContext(ctx, "tcp", net.JoinHostPort(u.Hostname(), port))
	if err != nil {
		return nil, err
	}
	defer raw.Close()
	config := transport.TLSClientConfig.Clone()
	config.ServerName = u.Hostname()
	connection := tls.Client(raw, config)
	if err := connection.HandshakeContext(ctx); err != nil {
		return nil, err
	}
	return connection.ConnectionState().PeerCertificates[0], nil
}

func pin(certificate *x509.Certificate) string {
	sum := sha256.Sum256(certificate.RawSubjectPublicKeyInfo)
	return base64.StdEncoding.EncodeToString(sum[:])
}
