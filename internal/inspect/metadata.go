package inspect

import (
	"crypto/ecdsa"
	"crypto/rsa"
	"crypto/x509"
	"fmt"
	"slices"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/rules"
)

func (r *Report) readMetadata(root *etree.Element, options Options) (rules.Verdict, error) {
	entities, err := metadata.Read(root)
	if err != nil {
		return rules.Verdict{}, err
	}
	r.Kind = KindMetadata
	for _, entity := range entities {
		r.Entities = append(r.Entities, Entity{entity.EntityID, entity.ValidUntil, describeRole(entity.IdP), describeRole(entity.SP)})
		for _, warning := range entity.Warnings {
			r.Warnings = append(r.Warnings, entity.EntityID+": "+warning)
		}
	}
	trusted := slices.Clone(options.Trusted)
	if len(options.Senders) == 1 { // an earlier copy of the file vouches for the next
		trusted = append(trusted, signingKeys(&options.Senders[0], "")...)
	}
	signature := message.ReadSignature(root, trusted)
	r.Signature = signature.State
	r.addSignature(signature, root)
	return rules.JudgeMetadata(root, signature, r.At), nil
}

func describeRole(role *metadata.Role) *Role {
	if role == nil {
		return nil
	}
	d := &Role{Versions: []string{}, Endpoints: []Endpoint{}, NameIDFormats: role.NameIDFormats}
	addIf := func(list *[]string, holds bool, text string) {
		if holds {
			*list = append(*list, text)
		}
	}
	addIf(&d.Versions, role.SAML2(), "2.0")
	addIf(&d.Versions, role.SAML11(), "1.1")
	addIf(&d.Flags, role.WantAuthnRequestsSigned, "WantAuthnRequestsSigned")
	addIf(&d.Flags, role.AuthnRequestsSigned, "AuthnRequestsSigned")
	addIf(&d.Flags, role.WantAssertionsSigned, "WantAssertionsSigned")
	d.addService("SingleSignOnService", role.SingleSignOn, false)
	d.addService("AssertionConsumerService", role.AssertionConsumer, true)
	d.addService("ArtifactResolutionService", role.ArtifactResolution, true)
	d.addService("SingleLogoutService", role.SingleLogout, false)
	d.Signing, d.Encryption = describeCertificates(role.Signing), describeCertificates(role.Encryption)
	return d
}

func (d *Role) addService(name string, endpoints metadata.Endpoints, indexed bool) {
	for _, e := range endpoints {
		endpoint := Endpoint{Service: name, Binding: e.Binding, Location: e.Location}
		if indexed {
			endpoint.Index = new(e.Index)
		}
		d.Endpoints = append(d.Endpoints, endpoint)
	}
}

func describeCertificates(certificates []*x509.Certificate) (described []Certificate) {
	for _, certificate := range certificates {
		described = append(described, describeCertificate(certificate))
	}
	return described
}

func describeCertificate(certificate *x509.Certificate) Certificate {
	kind := certificate.PublicKeyAlgorithm.String()
	switch key := certificate.PublicKey.(type) {
	case *rsa.PublicKey:
		kind = fmt.Sprintf("RSA %d", key.N.BitLen())
	case *ecdsa.PublicKey:
		kind = "ECDSA " + key.Params().Name
	}
	return Certificate{certificate.Subject.String(), kind, certificate.NotAfter, keys.Fingerprint(certificate)}
}
