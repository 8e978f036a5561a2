package metadata

import (
	"crypto/x509"
	"encoding/base64"
	"encoding/xml"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// XML returns the entity as an indented, unsigned document.
func (e Entity) XML() []byte { return document(e.Element()) }

// SignedXML returns the entity as a document signed by key.
func (e Entity) SignedXML(key keys.Pair) ([]byte, error) {
	el := e.Element()
	el.CreateAttr("ID", xmlread.NewID())
	if _, err := xmlsig.Sign(el, key, xmlsig.Options{}); err != nil {
		return nil, err
	}
	return document(el), nil
}

func document(el *etree.Element) []byte {
	return append(append([]byte(xml.Header), xmlread.Bytes(el)...), '\n')
}

// Element returns the entity's EntityDescriptor, indented.
func (e Entity) Element() *etree.Element {
	el := etree.NewElement("md:EntityDescriptor")
	el.CreateAttr("xmlns:md", urn.Metadata)
	el.CreateAttr("xmlns:ds", urn.DSig)
	el.CreateAttr("entityID", e.EntityID)
	if !e.ValidUntil.IsZero() {
		el.CreateAttr("validUntil", xmlread.FormatTime(e.ValidUntil))
	}
	advertiseSHA256(el)
	if role := e.IdP; role != nil {
		descriptor := role.write(el, "IDPSSODescriptor")
		descriptor.CreateAttr("WantAuthnRequestsSigned", strconv.FormatBool(role.WantAuthnRequestsSigned))
		role.SingleSignOn.write(descriptor, "SingleSignOnService", false)
	}
	if role := e.SP; role != nil {
		descriptor := role.write(el, "SPSSODescriptor")
		descriptor.CreateAttr("AuthnRequestsSigned", strconv.FormatBool(role.AuthnRequestsSigned))
		// SimpleSAMLphp takes a stated false as an order not to sign.
		if role.WantAssertionsSigned {
			descriptor.CreateAttr("WantAssertionsSigned", "true")
		}
		role.AssertionConsumer.write(descriptor, "AssertionConsumerService", true)
	}
	settings := etree.NewIndentSettings()
	settings.Spaces = 2
	el.IndentWithSettings(settings)
	return el
}

// advertiseSHA256 lists the algorithms to sign with. Shibboleth signs with SHA-1 for a partner that lists none.
func advertiseSHA256(entity *etree.Element) {
	extensions := entity.CreateElement("md:Extensions")
	extensions.CreateAttr("xmlns:alg", "urn:oasis:names:tc:SAML:metadata:algsupport")
	extensions.CreateElement("alg:DigestMethod").CreateAttr("Algorithm", urn.XMLEnc+"sha256")
	for _, method := range [...]string{"rsa-sha256", "ecdsa-sha256"} {
		extensions.CreateElement("alg:SigningMethod").CreateAttr("Algorithm", "http://www.w3.org/2001/04/xmldsig-more#"+method)
	}
}

func (r *Role) write(entity *etree.Element, name string) *etree.Element {
	descriptor := entity.CreateElement("md:" + name)
	descriptor.CreateAttr("protocolSupportEnumeration", strings.Join(r.Protocols, " "))
	for _, certificate := range r.Signing {
		writeKey(descriptor, "signing", certificate)
	}
	for _, certificate := range r.Encryption {
		key := writeKey(descriptor, "encryption", certificate)
		for _, method := range r.EncryptionMethods {
			key.CreateElement("md:EncryptionMethod").CreateAttr("Algorithm", method)
		}
	}
	r.ArtifactResolution.write(descriptor, "ArtifactResolutionService", true)
	r.SingleLogout.write(descriptor, "SingleLogoutService", false)
	for _, format := range r.NameIDFormats {
		descriptor.CreateElement("md:NameIDFormat").SetText(format)
	}
	return descriptor
}

func writeKey(descriptor *etree.Element, use string, certificate *x509.Certificate) *etree.Element {
	key := descriptor.CreateElement("md:KeyDescriptor")
	key.CreateAttr("use", use)
	key.CreateElement("ds:KeyInfo").CreateElement("ds:X509Data").CreateElement("ds:X509Certificate").
		SetText(base64.StdEncoding.EncodeToString(certificate.Raw))
	return key
}

func (e Endpoints) write(descriptor *etree.Element, service string, indexed bool) {
	for _, endpoint := range e {
		el := descriptor.CreateElement("md:" + service)
		el.CreateAttr("Binding", endpoint.Binding)
		el.CreateAttr("Location", endpoint.Location)
		if endpoint.ResponseLocation != "" {
			el.CreateAttr("ResponseLocation", endpoint.ResponseLocation)
		}
		if indexed {
			el.CreateAttr("index", strconv.Itoa(endpoint.Index))
		}
		if indexed && endpoint.Default != nil {
			el.CreateAttr("isDefault", strconv.FormatBool(*endpoint.Default))
		}
	}
}
