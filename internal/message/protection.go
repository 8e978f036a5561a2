package message

import (
	"crypto/x509"
	"fmt"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlenc"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// maxEncryptedParts bounds the private-key work that one message can ask for.
const maxEncryptedParts = 500

// SignatureState is the outcome of checking a signature.
type SignatureState string

// A signature is Unchecked where there is no trusted key to check it with.
const (
	Absent    SignatureState = "absent"
	Unchecked SignatureState = "unchecked"
	Valid     SignatureState = "valid"
	Invalid   SignatureState = "invalid"
)

// Signature describes the signature of one element.
type Signature struct {
	State SignatureState
	// Of and ID are the local name and the ID of the element that it should cover.
	Of, ID string
	// Problem says why it is Invalid.
	Problem string
	// Certificate is the trusted one whose key made a Valid signature.
	Certificate *x509.Certificate
	// Query marks the signature of a Redirect URL, which has an Algorithm alone.
	Query bool

	Algorithm, Digest, Canonicalization string
	References, Transforms              []string
}

// ReadSignature describes and checks the signature that is a direct child of el.
func ReadSignature(el *etree.Element, trusted []*x509.Certificate) Signature {
	s := Signature{State: Absent, Of: el.Tag, ID: xmlsig.ID(el)}
	if !xmlsig.IsSigned(el) {
		return s
	}
	info := xmlread.Child(el, urn.DSig, "Signature", "SignedInfo")
	s.Algorithm = algorithm(xmlread.Child(info, urn.DSig, "SignatureMethod"))
	s.Canonicalization = algorithm(xmlread.Child(info, urn.DSig, "CanonicalizationMethod"))
	s.Digest = algorithm(xmlread.Child(info, urn.DSig, "Reference", "DigestMethod"))
	for _, reference := range xmlread.Children(info, urn.DSig, "Reference") {
		s.References = append(s.References, xmlread.Attr(reference, "URI"))
		for _, transform := range xmlread.Children(xmlread.Child(reference, urn.DSig, "Transforms"), urn.DSig, "Transform") {
			s.Transforms = append(s.Transforms, algorithm(transform))
		}
	}
	s.check(trusted, func() (xmlsig.Signer, error) {
		verified, err := xmlsig.Verify(el, trusted)
		return verified.Signer, err
	})
	return s
}

func (s *Signature) check(trusted []*x509.Certificate, verify func() (xmlsig.Signer, error)) {
	if len(trusted) == 0 {
		s.State = Unchecked
		return
	}
	signer, err := verify()
	if err != nil {
		s.State, s.Problem = Invalid, err.Error()
		return
	}
	s.State, s.Certificate = Valid, signer.Certificate
}

func algorithm(method *etree.Element) string { return xmlread.Attr(method, "Algorithm") }

// Encryption describes one encrypted part.
type Encryption struct {
	// Of is the local name of the element that it stands for: Assertion, NameID or Attribute.
	Of                         string
	Cipher, KeyTransport, Type string
	// Tried reports that there was a key to try, and Problem says why that failed.
	Tried   bool
	Problem string
	// Plaintext is nil unless it succeeded.
	Plaintext *etree.Element
}

// decrypt opens wrapper and records how that went. It returns nil unless the content is an element of that name.
func (r *reader) decrypt(wrapper *etree.Element, name string, record *[]Encryption) *etree.Element {
	data := xmlread.Child(wrapper, urn.XMLEnc, "EncryptedData")
	key := xmlread.Child(xmlread.Child(data, urn.DSig, "KeyInfo"), urn.XMLEnc, "EncryptedKey")
	if key == nil {
		key = xmlread.Child(wrapper, urn.XMLEnc, "EncryptedKey")
	}
	e := Encryption{
		Of:           name,
		Type:         xmlread.Attr(data, "Type"),
		Cipher:       algorithm(xmlread.Child(data, urn.XMLEnc, "EncryptionMethod")),
		KeyTransport: algorithm(xmlread.Child(key, urn.XMLEnc, "EncryptionMethod")),
		Tried:        len(r.Decrypt) > 0,
	}
	var plain *etree.Element
	if e.Tried {
		var err error
		if plain, err = r.open(wrapper, name); err != nil {
			e.Problem = err.Error()
		}
	}
	e.Plaintext = plain
	*record = append(*record, e)
	return plain
}

func (r *reader) open(wrapper *etree.Element, name string) (*etree.Element, error) {
	if r.decrypted++; r.decrypted > maxEncryptedParts {
		return nil, &xmlread.LimitError{Limit: "encrypted parts", Value: maxEncryptedParts}
	}
	decrypted, err := xmlenc.Decrypt(wrapper, r.Decrypt, xmlread.Limits{})
	if err != nil {
		return nil, err
	}
	if !xmlread.Is(decrypted.Element, urn.Assertion, name) {
		return nil, fmt.Errorf("it holds <%s>", decrypted.Element.FullTag())
	}
	return decrypted.Element, nil
}
