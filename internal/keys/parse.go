package keys

import (
	"crypto"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"software.sslmate.com/src/go-pkcs12"

	"github.com/fedrig/fedrig/internal/xmlread"
)

// armored is laxer than encoding/pem: keys pasted into YAML or a variable arrive indented or on one line.
var armored = regexp.MustCompile(`(?s)-----BEGIN [A-Z0-9 ]+-----(.*?)-----END [A-Z0-9 ]+-----`)

// derBlocks returns the binary values in PEM, bare base64 or DER data.
func derBlocks(data []byte) [][]byte {
	text := strings.ReplaceAll(string(xmlread.PlainText(data)), `\n`, "")
	var blocks [][]byte
	for _, match := range armored.FindAllStringSubmatch(text, -1) {
		if der, err := xmlread.Base64(match[1]); err == nil {
			blocks = append(blocks, der)
		}
	}
	if blocks != nil {
		return blocks
	}
	if der, err := xmlread.Base64(text); err == nil {
		return [][]byte{der}
	}
	return [][]byte{data}
}

// ParseCertificates reads every certificate in PEM, DER, bare base64 or PKCS#12 without a password.
func ParseCertificates(data []byte) ([]*x509.Certificate, error) {
	found, err := scan(data, "")
	if len(found.certificates) == 0 {
		return nil, errors.Join(errors.New("no certificate found: give one as PEM, DER, base64 or PKCS#12"), err)
	}
	return found.certificates, nil
}

// Parse reads a private key (PKCS#1, PKCS#8, SEC 1 or PKCS#12) and its certificate, which may be in either
// argument. A key that comes with no certificate gets a self-signed one.
func Parse(keyData, certificateData []byte, password string) (Pair, error) {
	found, err := scan(keyData, password)
	if err != nil {
		return Pair{}, err
	}
	if found.key == nil {
		return Pair{}, errors.New("no private key found: give one as PKCS#1, PKCS#8 or PKCS#12, in PEM, DER or base64")
	}
	if len(certificateData) > 0 {
		if found.certificates, err = ParseCertificates(certificateData); err != nil {
			return Pair{}, err
		}
	}
	if len(found.certificates) == 0 {
		return Certify(found.key, "fedrig", time.Now().AddDate(0, 0, -1), time.Now().AddDate(10, 0, 0))
	}
	for i, certificate := range found.certificates {
		if Same(certificate.PublicKey, found.key.Public()) {
			return Pair{found.key, certificate, slices.Delete(found.certificates, i, i+1)}, nil
		}
	}
	return Pair{}, errors.New("the certificate is not for this private key: give the two that belong together")
}

// Load is Parse on files; certificateFile may be empty.
func Load(keyFile, certificateFile, password string) (Pair, error) {
	keyData, err := os.ReadFile(keyFile)
	if err != nil {
		return Pair{}, err
	}
	var certificateData []byte
	if certificateFile != "" {
		if certificateData, err = os.ReadFile(certificateFile); err != nil {
			return Pair{}, err
		}
	}
	pair, err := Parse(keyData, certificateData, password)
	if err != nil {
		return Pair{}, fmt.Errorf("%s: %w", keyFile, err)
	}
	return pair, nil
}

type material struct {
	key          crypto.Signer
	certificates []*x509.Certificate
}

func scan(data []byte, password string) (material, error) {
	var found material
	for _, der := range derBlocks(data) {
		if certificates, err := parseDER(der); err == nil {
			found.certificates = append(found.certificates, certificates...)
		} else if key := parseKey(der); key != nil {
			found.key = key
		} else if key, leaf, chain, err := pkcs12.DecodeChain(der, password); err == nil {
			found.key, _ = key.(crypto.Signer)
			found.certificates = append(append(found.certificates, leaf), chain...)
		} else if errors.Is(err, pkcs12.ErrIncorrectPassword) {
			return found, errors.New("the PKCS#12 file needs another password")
		}
	}
	if block, _ := pem.Decode(data); found.key == nil && block != nil &&
		(strings.Contains(block.Type, "ENCRYPTED") || block.Headers["DEK-Info"] != "") {
		return found, errors.New("the PEM key is encrypted: decrypt it with `openssl pkey`, or give a PKCS#12 file")
	}
	return found, nil
}

func parseKey(der []byte) crypto.Signer {
	if key, err := x509.ParsePKCS8PrivateKey(der); err == nil {
		signer, _ := key.(crypto.Signer)
		return signer
	}
	if key, err := x509.ParsePKCS1PrivateKey(der); err == nil {
		return key
	}
	if key, err := x509.ParseECPrivateKey(der); err == nil {
		return key
	}
	return nil
}

// CertificatesAsPEM rewrites whatever ParseCertificates reads as PEM.
func CertificatesAsPEM(data []byte) (string, error) {
	certificates, err := ParseCertificates(data)
	var text []byte
	for _, certificate := range certificates {
		text = append(text, CertificatePEM(certificate)...)
	}
	return string(text), err
}
