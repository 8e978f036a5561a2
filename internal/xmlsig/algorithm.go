package xmlsig

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/rand"
	"crypto/rsa"
	_ "crypto/sha1" // Registers the hashes that the tables below name.
	_ "crypto/sha256"
	_ "crypto/sha512"
	"crypto/x509"
	"encoding/asn1"
	"errors"
	"fmt"
	"math/big"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/urn"
)

const more = "http://www.w3.org/2001/04/xmldsig-more#"

type hashNames struct {
	hash               crypto.Hash
	digest, rsa, ecdsa string
}

var hashes = [...]hashNames{
	{crypto.SHA256, urn.XMLEnc + "sha256", more + "rsa-sha256", more + "ecdsa-sha256"},
	{crypto.SHA384, more + "sha384", more + "rsa-sha384", more + "ecdsa-sha384"},
	{crypto.SHA512, urn.XMLEnc + "sha512", more + "rsa-sha512", more + "ecdsa-sha512"},
	{crypto.SHA1, urn.DSig + "sha1", urn.DSig + "rsa-sha1", more + "ecdsa-sha1"},
}

func namesOf(hash crypto.Hash) hashNames {
	for _, names := range hashes {
		if names.hash == hash {
			return names
		}
	}
	return hashes[0]
}

// Algorithm returns the signature method for a key and a hash; the zero hash is SHA-256.
func Algorithm(key keys.Pair, hash crypto.Hash) string {
	if _, elliptic := key.Key.Public().(*ecdsa.PublicKey); elliptic {
		return namesOf(hash).ecdsa
	}
	return namesOf(hash).rsa
}

// DigestAlgorithm returns the identifier of a hash; the zero hash is SHA-256.
func DigestAlgorithm(hash crypto.Hash) string { return namesOf(hash).digest }

// HashOf returns the hash that a digest method names.
func HashOf(digestAlgorithm string) (crypto.Hash, error) {
	for _, names := range hashes {
		if names.digest == digestAlgorithm {
			return names.hash, nil
		}
	}
	return 0, fmt.Errorf("the digest method %q is not supported: use SHA-256", digestAlgorithm)
}

func sum(hash crypto.Hash, data []byte) []byte {
	h := hash.New()
	h.Write(data)
	return h.Sum(nil)
}

// SignBytes signs data, as for a Redirect query. ECDSA values are r and s side by side, as XML Signature asks.
func SignBytes(data []byte, key keys.Pair, hash crypto.Hash) ([]byte, error) {
	hash = namesOf(hash).hash
	value, err := key.Key.Sign(rand.Reader, sum(hash, data), hash)
	public, elliptic := key.Key.Public().(*ecdsa.PublicKey)
	if err != nil || !elliptic {
		return value, err
	}
	var parts struct{ R, S *big.Int }
	if _, err := asn1.Unmarshal(value, &parts); err != nil {
		return nil, err
	}
	size := (public.Params().BitSize + 7) / 8
	return append(parts.R.FillBytes(make([]byte, size)), parts.S.FillBytes(make([]byte, size))...), nil
}

// Signer tells who made a valid signature, and how.
type Signer struct {
	// Certificate is the trusted one whose key made the signature. Its dates are not checked: trust is in the key.
	Certificate *x509.Certificate
	Algorithm   string
	// Weakness names a weak hash or key, or is empty. The caller decides whether that is a refusal.
	Weakness string
}

// ErrUntrusted reports a signature value that none of the trusted keys made.
var ErrUntrusted = errors.New("the signature was not made by any of the partner's keys")

// VerifyBytes checks a signature over data against each trusted key.
func VerifyBytes(data, value []byte, algorithm string, trusted []*x509.Certificate) (Signer, error) {
	for _, names := range hashes {
		if algorithm != names.rsa && algorithm != names.ecdsa {
			continue
		}
		digest := sum(names.hash, data)
		for _, certificate := range trusted {
			signer := Signer{Certificate: certificate, Algorithm: algorithm}
			if names.hash == crypto.SHA1 {
				signer.Weakness = "it is signed with SHA-1"
			}
			switch public := certificate.PublicKey.(type) {
			case *rsa.PublicKey:
				if public.N.BitLen() < 2048 {
					signer.Weakness = fmt.Sprintf("its RSA key has only %d bits", public.N.BitLen())
				}
				if algorithm == names.rsa && rsa.VerifyPKCS1v15(public, names.hash, digest, value) == nil {
					return signer, nil
				}
			case *ecdsa.PublicKey:
				if algorithm == names.ecdsa && verifyECDSA(public, digest, value) {
					return signer, nil
				}
			}
		}
		return Signer{}, ErrUntrusted
	}
	return Signer{}, fmt.Errorf("the signature method %q is not supported: use RSA or ECDSA with SHA-256", algorithm)
}

// verifyECDSA also takes DER, which Java and Go libraries put in Redirect queries.
func verifyECDSA(public *ecdsa.PublicKey, digest, value []byte) bool {
	half := len(value) / 2
	r, s := new(big.Int).SetBytes(value[:half]), new(big.Int).SetBytes(value[half:])
	return ecdsa.Verify(public, digest, r, s) || ecdsa.VerifyASN1(public, digest, value)
}
