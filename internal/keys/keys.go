// Package keys makes, reads and keeps private keys with their certificates.
package keys

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"net"
	"time"
)

// Pair is a private key and the certificate that publishes it.
type Pair struct {
	Key         crypto.Signer
	Certificate *x509.Certificate
	// Chain holds the certificates that came after the first, for TLS.
	Chain []*x509.Certificate
}

// Kind is a type of key to make.
type Kind string

// The kinds of key: RSA-2048 and ECDSA on P-256.
const (
	RSA   Kind = "rsa"
	ECDSA Kind = "ecdsa"
)

// Choices lists the kinds.
func (Kind) Choices() []string { return []string{string(RSA), string(ECDSA)} }

// Generate makes a key and a self-signed certificate for ten years. The certificate also serves for TLS, as
// client or server, on localhost, 127.0.0.1 and hosts.
func Generate(kind Kind, name string, hosts ...string) (Pair, error) {
	var key crypto.Signer
	var err error
	if kind == ECDSA {
		key, err = ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	} else {
		key, err = rsa.GenerateKey(rand.Reader, 2048)
	}
	if err != nil {
		return Pair{}, fmt.Errorf("making the key %s: %w", name, err)
	}
	now := time.Now()
	return Certify(key, name, now.AddDate(0, 0, -1), now.AddDate(10, 0, 0), hosts...)
}

// Certify issues a new self-signed certificate for a key.
func Certify(key crypto.Signer, name string, notBefore, notAfter time.Time, hosts ...string) (Pair, error) {
	template := &x509.Certificate{
		Subject:     pkix.Name{CommonName: name, Organization: []string{"fedrig"}},
		NotBefore:   notBefore,
		NotAfter:    notAfter,
		DNSNames:    []string{"localhost"},
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
	}
	for _, host := range hosts {
		if ip := net.ParseIP(host); ip != nil {
			template.IPAddresses = append(template.IPAddresses, ip)
		} else {
			template.DNSNames = append(template.DNSNames, host)
		}
	}
	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	if err != nil {
		return Pair{}, fmt.Errorf("making the certificate %s: %w", name, err)
	}
	certificate, err := x509.ParseCertificate(der)
	return Pair{Key: key, Certificate: certificate}, err
}

// PEM returns the private key and the certificates in one PEM text, which Parse reads back.
func (p Pair) PEM() ([]byte, error) {
	der, err := x509.MarshalPKCS8PrivateKey(p.Key)
	if err != nil {
		return nil, err
	}
	text := append(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: der}), CertificatePEM(p.Certificate)...)
	for _, certificate := range p.Chain {
		text = append(text, CertificatePEM(certificate)...)
	}
	return text, nil
}

// TLS returns the pair in the form that crypto/tls takes.
func (p Pair) TLS() tls.Certificate {
	chain := [][]byte{p.Certificate.Raw}
	for _, certificate := range p.Chain {
		chain = append(chain, certificate.Raw)
	}
	return tls.Certificate{Certificate: chain, PrivateKey: p.Key, Leaf: p.Certificate}
}

// CertificatePEM writes a certificate as PEM.
func CertificatePEM(certificate *x509.Certificate) []byte {
	return pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate.Raw})
}

// Fingerprint returns the SHA-256 digest of a certificate in hexadecimal.
func Fingerprint(certificate *x509.Certificate) string {
	return fmt.Sprintf("%X", sha256.Sum256(certificate.Raw))
}

// Same reports whether two public keys are one key.
func Same(a, b crypto.PublicKey) bool {
	key, ok := a.(interface{ Equal(crypto.PublicKey) bool })
	return ok && key.Equal(b)
}
