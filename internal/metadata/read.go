package metadata

import (
	"bytes"
	"context"
	"crypto/x509"
	"errors"
	"fmt"
	"net/http"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// Fetch returns the bytes of a metadata file or, for an http or https URL, of its answer to client.
func Fetch(ctx context.Context, client *http.Client, source string, limit int) ([]byte, error) {
	const name = "metadata size in bytes"
	if _, err := web.ParseURL(source); err != nil {
		file, err := os.Open(source)
		if err != nil {
			return nil, err
		}
		defer file.Close()
		return web.ReadAll(file, name, limit)
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, source, nil)
	if err != nil {
		return nil, err
	}
	response, err := client.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("%s answered %s, not metadata", source, response.Status)
	}
	return web.ReadAll(response.Body, name, limit)
}

// Parse reads every entity of a document, with the default limits.
func Parse(data []byte) ([]Entity, error) {
	root, err := xmlread.MetadataLimits().Parse(data)
	if err != nil {
		return nil, err
	}
	return Read(root)
}

// ParseOne reads the entity with that ID or, where entityID is empty, the only one.
func ParseOne(data []byte, entityID string) (Entity, error) {
	entities, err := Parse(data)
	if err != nil {
		return Entity{}, err
	}
	return Pick(entities, entityID)
}

// Read returns the entities under an EntityDescriptor or an aggregate, nested too. Unknown parts are ignored.
func Read(root *etree.Element) ([]Entity, error) {
	if !xmlread.Is(root, urn.Metadata, "EntityDescriptor") && !xmlread.Is(root, urn.Metadata, "EntitiesDescriptor") {
		return nil, fmt.Errorf("this is not SAML metadata: its root is <%s>, not EntityDescriptor or EntitiesDescriptor", root.FullTag())
	}
	entities := collect(nil, root, time.Time{})
	if len(entities) == 0 {
		return nil, errors.New("the metadata has no EntityDescriptor with an entityID")
	}
	return entities, nil
}

// Pick returns the entity with that ID or, where entityID is empty, the only one. Its error lists the choices.
func Pick(entities []Entity, entityID string) (Entity, error) {
	const listed = 20
	var choices []string
	for _, entity := range entities {
		if entity.EntityID == entityID || (entityID == "" && len(entities) == 1) {
			return entity, nil
		}
		if len(choices) < listed {
			choices = append(choices, strconv.Quote(entity.EntityID))
		}
	}
	if len(entities) > listed {
		choices = append(choices, fmt.Sprintf("and %d more", len(entities)-listed))
	}
	if entityID == "" {
		return Entity{}, fmt.Errorf("the metadata holds %d entities; pick one by entity ID: %s", len(entities), strings.Join(choices, ", "))
	}
	return Entity{}, fmt.Errorf("the metadata has no entity %q; it holds %s", entityID, strings.Join(choices, ", "))
}

func collect(entities []Entity, el *etree.Element, validUntil time.Time) []Entity {
	if own, err := xmlread.Time(xmlread.Attr(el, "validUntil")); err == nil && (validUntil.IsZero() || own.Before(validUntil)) {
		validUntil = own
	}
	if xmlread.Is(el, urn.Metadata, "EntitiesDescriptor") {
		for _, child := range el.ChildElements() {
			entities = collect(entities, child, validUntil)
		}
	}
	if !xmlread.Is(el, urn.Metadata, "EntityDescriptor") || xmlread.Attr(el, "entityID") == "" {
		return entities
	}
	entity := Entity{EntityID: xmlread.Attr(el, "entityID"), ValidUntil: validUntil}
	entity.IdP = entity.readRole(xmlread.Children(el, urn.Metadata, "IDPSSODescriptor"))
	entity.SP = entity.readRole(xmlread.Children(el, urn.Metadata, "SPSSODescriptor"))
	return append(entities, entity)
}

// readRole merges descriptors, since some partners publish one for each protocol.
func (e *Entity) readRole(descriptors []*etree.Element) *Role {
	if len(descriptors) == 0 {
		return nil
	}
	role := &Role{}
	for _, el := range descriptors {
		role.Protocols = append(role.Protocols, strings.Fields(xmlread.Attr(el, "protocolSupportEnumeration"))...)
		role.WantAuthnRequestsSigned = role.WantAuthnRequestsSigned || xmlread.Bool(xmlread.Attr(el, "WantAuthnRequestsSigned"))
		role.AuthnRequestsSigned = role.AuthnRequestsSigned || xmlread.Bool(xmlread.Attr(el, "AuthnRequestsSigned"))
		role.WantAssertionsSigned = role.WantAssertionsSigned || xmlread.Bool(xmlread.Attr(el, "WantAssertionsSigned"))
		for _, key := range xmlread.Children(el, urn.Metadata, "KeyDescriptor") {
			e.readKey(role, key)
		}
		for _, format := range xmlread.Children(el, urn.Metadata, "NameIDFormat") {
			role.NameIDFormats = append(role.NameIDFormats, xmlread.Text(format))
		}
		role.SingleSignOn = append(role.SingleSignOn, e.readEndpoints(el, "SingleSignOnService")...)
		role.AssertionConsumer = append(role.AssertionConsumer, e.readEndpoints(el, "AssertionConsumerService")...)
		role.ArtifactResolution = append(role.ArtifactResolution, e.readEndpoints(el, "ArtifactResolutionService")...)
		role.SingleLogout = append(role.SingleLogout, e.readEndpoints(el, "SingleLogoutService")...)
	}
	return role
}

func (e *Entity) readKey(role *Role, descriptor *etree.Element) {
	certificates, err := xmlsig.Certificates(descriptor)
	if err != nil {
		e.Warnings = append(e.Warnings, "a KeyDescriptor holds a certificate that cannot be read")
	}
	// A chain names one key. The authorities that issued its certificate are not the partner.
	chain := slices.Clone(certificates)
	certificates = slices.DeleteFunc(certificates, func(candidate *x509.Certificate) bool {
		return slices.ContainsFunc(chain, func(other *x509.Certificate) bool {
			return !keys.Same(other.PublicKey, candidate.PublicKey) && bytes.Equal(other.RawIssuer, candidate.RawSubject) &&
				!bytes.Equal(other.RawIssuer, other.RawSubject)
		})
	})
	use := xmlread.Trim(xmlread.Attr(descriptor, "use"))
	if use != "encryption" {
		role.Signing = append(role.Signing, certificates...)
	}
	if use != "signing" {
		role.Encryption = append(role.Encryption, certificates...)
		for _, method := range xmlread.Children(descriptor, urn.Metadata, "EncryptionMethod") {
			role.EncryptionMethods = append(role.EncryptionMethods, xmlread.Attr(method, "Algorithm"))
		}
	}
}

func (e *Entity) readEndpoints(descriptor *etree.Element, service string) Endpoints {
	var endpoints Endpoints
	for _, el := range xmlread.Children(descriptor, urn.Metadata, service) {
		endpoint := Endpoint{
			Binding:          xmlread.Trim(xmlread.Attr(el, "Binding")),
			Location:         xmlread.Trim(xmlread.Attr(el, "Location")),
			ResponseLocation: xmlread.Trim(xmlread.Attr(el, "ResponseLocation")),
		}
		_, err := web.ParseURL(endpoint.Location)
		if err == nil && endpoint.ResponseLocation != "" {
			_, err = web.ParseURL(endpoint.ResponseLocation)
		}
		if err != nil {
			e.Warnings = append(e.Warnings, fmt.Sprintf("a %s is left out: %v", service, err))
			continue
		}
		endpoint.Index, _ = strconv.Atoi(xmlread.Trim(xmlread.Attr(el, "index")))
		if value, present := xmlread.LookupAttr(el, "isDefault"); present {
			endpoint.Default = new(xmlread.Bool(value))
		}
		endpoints = append(endpoints, endpoint)
	}
	return endpoints
}
