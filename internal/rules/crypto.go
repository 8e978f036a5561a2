package rules

import (
	"crypto/ecdsa"
	"crypto/rsa"
	"crypto/x509"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

const (
	enveloped     = urn.DSig + "enveloped-signature"
	encryptedType = urn.XMLEnc + "Element"
	minRSABits    = 2048
	minCurveBits  = 256
)

func (r *received) hasSignatures() bool { return len(r.Signatures()) > 0 }

func (r *received) hasXMLSignatures() bool {
	return slices.ContainsFunc(r.Signatures(), func(s message.Signature) bool { return !s.Query })
}

func (r *received) hasVerifiedSignatures() bool {
	return slices.ContainsFunc(r.Signatures(), func(s message.Signature) bool { return s.Certificate != nil })
}

func eachSignature(test func(*received, message.Signature, *problems)) func(*received, *problems) {
	return func(r *received, p *problems) {
		for _, s := range r.Signatures() {
			test(r, s, p)
		}
	}
}

var signatureChecks = []check[*received]{
	{
		Rule: Rule{"signature.valid", Must, "saml-core/5", "Each signature verifies with a key of the sender.", refuses},
		when: func(r *received) bool {
			return slices.ContainsFunc(r.Signatures(), func(s message.Signature) bool {
				return s.State != message.Unchecked || r.c.Sender != nil
			})
		},
		test: eachSignature(func(r *received, s message.Signature, p *problems) {
			p.addIf(s.State == message.Invalid, "the signature of the %s fails: %s", s.Of, s.Problem)
			p.addIf(s.State == message.Unchecked && r.c.Sender != nil, "the sender's metadata has no signing key to check the %s with", s.Of)
		}),
	},
	{
		Rule: Rule{"signature.reference", Must, "saml-core/5.4.2", "A signature has one Reference, to the ID of the element that holds it.", reports},
		when: (*received).hasXMLSignatures,
		test: eachSignature(func(_ *received, s message.Signature, p *problems) {
			p.addIf(!s.Query && !slices.Equal(s.References, []string{"#" + s.ID}), "the signature of the %s %q refers to %q", s.Of, s.ID, s.References)
		}),
	},
	{
		Rule: Rule{"signature.canonicalization", Should, "saml-core/5.4.3", "A signature uses exclusive canonicalisation.", reports},
		when: (*received).hasXMLSignatures,
		test: eachSignature(func(_ *received, s message.Signature, p *problems) {
			p.addIf(!s.Query && !isExclusive(s.Canonicalization), "the signature of the %s uses %q", s.Of, s.Canonicalization)
		}),
	},
	{
		Rule: Rule{"signature.transforms", Should, "saml-core/5.4.4", "A signature has no transforms but the enveloped one and exclusive canonicalisation.", reports},
		when: (*received).hasXMLSignatures,
		test: eachSignature(func(_ *received, s message.Signature, p *problems) {
			for _, transform := range s.Transforms {
				p.addIf(transform != enveloped && !isExclusive(transform), "the signature of the %s uses %q", s.Of, transform)
			}
		}),
	},
	{
		Rule: Rule{"signature.algorithm", Advice, "", "Signatures and digests use SHA-256 or better.", reports},
		when: (*received).hasSignatures,
		test: eachSignature(func(_ *received, s message.Signature, p *problems) { checkHashes(s, p) }),
	},
	{
		Rule: Rule{"signature.key-size", Advice, "", "A signing key has at least 2,048 bits, or 256 on an elliptic curve.", reports},
		when: (*received).hasVerifiedSignatures,
		test: eachSignature(func(_ *received, s message.Signature, p *problems) {
			if s.Certificate != nil {
				checkKeySize("the signing key", s.Certificate, p)
			}
		}),
	},
	{
		Rule: Rule{"signature.certificate-current", Advice, "", "The signing certificate has not expired. Its key is trusted all the same.", reports},
		when: (*received).hasVerifiedSignatures,
		test: eachSignature(func(r *received, s message.Signature, p *problems) {
			if c := s.Certificate; c != nil {
				p.addIf(!c.NotAfter.IsZero() && r.c.Now.After(c.NotAfter), "the certificate expired at %s", stamp(c.NotAfter))
			}
		}),
	},
}

func isExclusive(algorithm string) bool {
	return algorithm == xmlsig.Exclusive || algorithm == xmlsig.ExclusiveWithComments
}

func checkHashes(s message.Signature, p *problems) {
	for _, algorithm := range []string{s.Algorithm, s.Digest} {
		weak := strings.HasSuffix(algorithm, "sha1") || strings.HasSuffix(algorithm, "md5")
		p.addIf(weak, "the signature of the %s uses %s", s.Of, urn.Short(algorithm))
	}
}

func checkKeySize(name string, certificate *x509.Certificate, p *problems) {
	switch key := certificate.PublicKey.(type) {
	case *rsa.PublicKey:
		p.addIf(key.N.BitLen() < minRSABits, "%s has %d bits", name, key.N.BitLen())
	case *ecdsa.PublicKey:
		p.addIf(key.Params().BitSize < minCurveBits, "%s has %d bits", name, key.Params().BitSize)
	}
}

func (r *received) hasEncryptions() bool { return len(r.Encryptions()) > 0 }

func eachEncryption(test func(*received, message.Encryption, *problems)) func(*received, *problems) {
	return func(r *received, p *problems) {
		for _, e := range r.Encryptions() {
			test(r, e, p)
		}
	}
}

var encryptionChecks = []check[*received]{
	{
		Rule: Rule{"encryption.readable", Must, "saml-core/6.1", "Each encrypted part decrypts, with the receiver's key, to the element that it stands for.", refuses},
		when: func(r *received) bool {
			return slices.ContainsFunc(r.Encryptions(), func(e message.Encryption) bool { return e.Tried })
		},
		test: eachEncryption(func(_ *received, e message.Encryption, p *problems) {
			p.addIf(e.Problem != "", "the %s cannot be decrypted: %s", e.Of, e.Problem)
		}),
	},
	{
		Rule: Rule{"encryption.type", Must, "saml-core/6.1", "The Type of EncryptedData, if given, is Element.", reports},
		when: (*received).hasEncryptions,
		test: eachEncryption(func(_ *received, e message.Encryption, p *problems) {
			p.addIf(e.Type != "" && e.Type != encryptedType, "the encrypted %s has the type %q", e.Of, e.Type)
		}),
	},
	{
		Rule: Rule{"encryption.algorithm", Advice, "", "Encryption uses AES, with RSA-OAEP for the key.", reports},
		when: (*received).hasEncryptions,
		test: eachEncryption(func(_ *received, e message.Encryption, p *problems) {
			p.addIf(!strings.Contains(e.Cipher, "#aes"), "the %s is encrypted with %q", e.Of, e.Cipher)
			p.addIf(strings.HasSuffix(e.KeyTransport, "#rsa-1_5"), "the key of the %s is encrypted with RSA 1.5", e.Of)
		}),
	},
	{
		Rule: Rule{"encryption.integrity", Should, "saml-core/6.2", "An assertion that is encrypted in CBC mode lies inside a signed Response.", reports},
		when: func(r *received) bool { return r.isResponse2() && r.hasEncryptions() },
		test: eachEncryption(func(r *received, e message.Encryption, p *problems) {
			exposed := e.Of == "Assertion" && strings.HasSuffix(e.Cipher, "-cbc") && !r.signed() && !r.c.Authenticated
			p.addIf(exposed, "the assertion uses %s and the Response is not signed", urn.Short(e.Cipher))
		}),
	},
}
