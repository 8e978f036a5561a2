package rules

import (
	"crypto/x509"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlread"
)

const maxEntityID = 1024

// JudgeMetadata judges an EntityDescriptor or an aggregate, given the state of the root's signature.
func JudgeMetadata(root *etree.Element, signature message.Signature, now time.Time) Verdict {
	d := &description{signature: signature, now: now}
	d.collect(root)
	return run(metadataChecks, d)
}

// description is a metadata file, flattened.
type description struct {
	signature message.Signature
	now       time.Time
	// dated has every element that can carry validUntil.
	dated    []*etree.Element
	entities []*etree.Element
	roles    []role
}

// role is an IDPSSODescriptor or SPSSODescriptor.
type role struct {
	*etree.Element
	entityID     string
	certificates []*x509.Certificate
	// unreadable reports a certificate that is not among them.
	unreadable bool
}

func (d *description) collect(el *etree.Element) {
	if el.NamespaceURI() != urn.Metadata {
		return
	}
	switch el.Tag {
	case "EntitiesDescriptor":
	case "EntityDescriptor":
		d.entities = append(d.entities, el)
	case "IDPSSODescriptor", "SPSSODescriptor":
		d.roles = append(d.roles, readRole(el))
	default:
		return
	}
	d.dated = append(d.dated, el)
	for _, child := range el.ChildElements() {
		d.collect(child)
	}
}

func readRole(el *etree.Element) role {
	r := role{Element: el, entityID: xmlread.Attr(el.Parent(), "entityID")}
	for _, text := range el.FindElements("KeyDescriptor/KeyInfo/X509Data/X509Certificate") {
		certificates, err := keys.ParseCertificates([]byte(xmlread.Text(text)))
		r.certificates, r.unreadable = append(r.certificates, certificates...), r.unreadable || err != nil
	}
	return r
}

func (r role) isIdP() bool { return r.Tag == "IDPSSODescriptor" }

func (r role) endpoints() []*etree.Element {
	return slices.DeleteFunc(r.ChildElements(), func(el *etree.Element) bool {
		return el.NamespaceURI() != urn.Metadata || !strings.HasSuffix(el.Tag, "Service") || el.Tag == "AttributeConsumingService"
	})
}

func (r role) offers(service string) bool {
	return len(xmlread.Children(r.Element, urn.Metadata, service)) > 0
}

func (d *description) hasRoles() bool { return len(d.roles) > 0 }
func (d *description) hasIdP() bool   { return slices.ContainsFunc(d.roles, role.isIdP) }

func eachRole(test func(*description, role, *problems)) func(*description, *problems) {
	return func(d *description, p *problems) {
		for _, r := range d.roles {
			test(d, r, p)
		}
	}
}

func eachEndpoint(test func(role, *etree.Element, *problems)) func(*description, *problems) {
	return eachRole(func(_ *description, r role, p *problems) {
		for _, endpoint := range r.endpoints() {
			test(r, endpoint, p)
		}
	})
}

func eachCertificate(test func(*description, role, *x509.Certificate, *problems)) func(*description, *problems) {
	return eachRole(func(d *description, r role, p *problems) {
		for _, certificate := range r.certificates {
			test(d, r, certificate, p)
		}
	})
}

var metadataChecks = []check[*description]{
	{
		Rule: Rule{"metadata.entity-id", Must, "saml-metadata/2.2.1", "Each entity has an entity ID of its own, of at most 1,024 characters.", refuses},
		test: func(d *description, p *problems) {
			p.addIf(len(d.entities) == 0, "there is no entity")
			seen := map[string]bool{}
			for _, entity := range d.entities {
				id := xmlread.Attr(entity, "entityID")
				p.addIf(id == "", "an entity has no entityID")
				p.addIf(len([]rune(id)) > maxEntityID, "%.60q... is too long", id)
				p.addIf(id != "" && seen[id], "%q occurs more than once", id)
				seen[id] = true
			}
		},
	},
	{
		Rule: Rule{"metadata.entity-uri", Must, "saml-core/8.3.6", "An entity ID is an absolute URI.", reports},
		test: func(d *description, p *problems) {
			for _, entity := range d.entities {
				id := xmlread.Attr(entity, "entityID")
				p.addIf(id != "" && !absoluteURI.MatchString(id), "it is %q", id)
			}
		},
	},
	{
		Rule: Rule{"metadata.valid-now", Must, "saml-metadata/2.3.2", "validUntil has not passed.", refuses},
		test: func(d *description, p *problems) {
			for _, el := range d.dated {
				if text := xmlread.Attr(el, "validUntil"); text != "" {
					until, err := xmlread.Time(text)
					p.addIf(err != nil || !d.now.Before(until), "an %s is valid until %s, and the time is %s", el.Tag, text, stamp(d.now))
				}
			}
		},
	},
	{
		Rule: Rule{"metadata.signature", Must, "saml-metadata/3", "The signature of a metadata file verifies.", refuses},
		when: func(d *description) bool {
			return d.signature.State == message.Valid || d.signature.State == message.Invalid
		},
		test: func(d *description, p *problems) {
			p.addIf(d.signature.State == message.Invalid, "%s", d.signature.Problem)
		},
	},
	{
		Rule: Rule{"metadata.signature-algorithm", Advice, "", "A metadata file is signed with SHA-256 or better.", reports},
		when: func(d *description) bool { return d.signature.State != message.Absent },
		test: func(d *description, p *problems) { checkHashes(d.signature, p) },
	},
	{
		Rule: Rule{"metadata.protocols", Must, "saml-metadata/2.4.1", "A role with SAML 2.0 endpoints lists SAML 2.0 among its protocols.", reports},
		when: (*description).hasRoles,
		test: eachEndpoint(func(r role, endpoint *etree.Element, p *problems) {
			listed := strings.Fields(xmlread.Attr(r.Element, "protocolSupportEnumeration"))
			saml2 := strings.HasPrefix(xmlread.Attr(endpoint, "Binding"), "urn:oasis:names:tc:SAML:2.0:")
			p.addIf(saml2 && !slices.Contains(listed, urn.Protocol), "the %s of %q lists %q", r.Tag, r.entityID, listed)
		}),
	},
	{
		Rule: Rule{"metadata.services", Must, "saml-metadata/2.4", "An identity provider has a SingleSignOnService, and a service provider an AssertionConsumerService.", refuses},
		when: (*description).hasRoles,
		test: eachRole(func(_ *description, r role, p *problems) {
			p.addIf(r.isIdP() && !r.offers("SingleSignOnService"), "%q has no SingleSignOnService", r.entityID)
			p.addIf(!r.isIdP() && !r.offers("AssertionConsumerService"), "%q has no AssertionConsumerService", r.entityID)
		}),
	},
	{
		Rule: Rule{"metadata.endpoints", Must, "saml-metadata/2.2.2", "Each endpoint has an absolute Binding and Location.", refuses},
		when: (*description).hasRoles,
		test: eachEndpoint(func(r role, endpoint *etree.Element, p *problems) {
			for _, name := range []string{"Binding", "Location"} {
				value := strings.TrimSpace(xmlread.Attr(endpoint, name))
				p.addIf(!absoluteURI.MatchString(value), "the %s of a %s of %q is %q", name, endpoint.Tag, r.entityID, value)
			}
		}),
	},
	{
		Rule: Rule{"metadata.indexes", Must, "saml-metadata/2.2.3", "Each assertion consumer and artifact resolution service has an index of its own.", reports},
		when: (*description).hasRoles,
		test: eachRole(func(_ *description, r role, p *problems) {
			for _, service := range []string{"AssertionConsumerService", "ArtifactResolutionService"} {
				seen := map[string]bool{}
				for _, endpoint := range xmlread.Children(r.Element, urn.Metadata, service) {
					index := xmlread.Attr(endpoint, "index")
					p.addIf(index == "" || seen[index], "%q has an %s with the missing or repeated index %q", r.entityID, service, index)
					seen[index] = true
				}
			}
		}),
	},
	{
		Rule: Rule{"metadata.response-location", Must, "saml-metadata/2.4", "Sign-on and artifact resolution services have no ResponseLocation.", reports},
		when: (*description).hasRoles,
		test: eachEndpoint(func(r role, endpoint *etree.Element, p *problems) {
			oneWay := endpoint.Tag == "SingleSignOnService" || endpoint.Tag == "ArtifactResolutionService"
			p.addIf(oneWay && xmlread.Attr(endpoint, "ResponseLocation") != "", "a %s of %q has one", endpoint.Tag, r.entityID)
		}),
	},
	{
		Rule: Rule{"metadata.consumer-binding", Must, "saml-profiles/4.1.2", "No assertion consumer service has the Redirect binding.", reports},
		when: (*description).hasRoles,
		test: eachEndpoint(func(r role, endpoint *etree.Element, p *problems) {
			p.addIf(endpoint.Tag == "AssertionConsumerService" && xmlread.Attr(endpoint, "Binding") == urn.BindingRedirect, "a service of %q has it", r.entityID)
		}),
	},
	{
		Rule: Rule{"metadata.https", Advice, "", "Endpoints beyond loopback use HTTPS.", reports},
		when: (*description).hasRoles,
		test: eachEndpoint(func(_ role, endpoint *etree.Element, p *problems) {
			location, err := url.Parse(xmlread.Attr(endpoint, "Location"))
			p.addIf(err == nil && location.Scheme == "http" && !web.IsLocalHost(location.Hostname()), "%s does not", location)
		}),
	},
	{
		Rule: Rule{"metadata.signing-key", Advice, "", "An identity provider publishes a signing key.", reports},
		when: (*description).hasIdP,
		test: eachRole(func(_ *description, r role, p *problems) {
			signs := slices.ContainsFunc(xmlread.Children(r.Element, urn.Metadata, "KeyDescriptor"), func(key *etree.Element) bool {
				return xmlread.Attr(key, "use") != "encryption"
			})
			p.addIf(r.isIdP() && !signs, "%q has none", r.entityID)
		}),
	},
	{
		Rule: Rule{"metadata.certificates", Must, "saml-metadata/2.4.1.1", "Each certificate can be read.", reports},
		when: (*description).hasRoles,
		test: eachRole(func(_ *description, r role, p *problems) {
			p.addIf(r.unreadable, "%q has one that is not base64 of an X.509 certificate", r.entityID)
		}),
	},
	{
		Rule: Rule{"metadata.key-size", Advice, "", "Each key has at least 2,048 bits, or 256 on an elliptic curve.", reports},
		when: (*description).hasRoles,
		test: eachCertificate(func(_ *description, r role, c *x509.Certificate, p *problems) {
			checkKeySize("a key of "+r.entityID, c, p)
		}),
	},
	{
		Rule: Rule{"metadata.certificate-current", Advice, "", "No certificate has expired, since some products then refuse its key.", reports},
		when: (*description).hasRoles,
		test: eachCertificate(func(d *description, r role, c *x509.Certificate, p *problems) {
			p.addIf(d.now.After(c.NotAfter), "a certificate of %q expired at %s", r.entityID, stamp(c.NotAfter))
		}),
	},
}
