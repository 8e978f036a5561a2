package mockidp

import (
	"cmp"
	"context"
	"crypto/rsa"
	"crypto/x509"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// Partner is a service provider, given by its metadata or by EntityID and ACS.
type Partner struct {
	// Metadata is the document itself, or an http or https URL from which it is fetched once.
	Metadata string `json:"metadata,omitempty" yaml:"metadata,omitempty"`
	// EntityID also picks one entity out of an aggregate.
	EntityID string `json:"entityID,omitempty" yaml:"entityID,omitempty"`
	// ACS is the assertion consumer URL, and Logout the single logout URL, of a partner without metadata.
	ACS    string `json:"acs,omitempty" yaml:"acs,omitempty"`
	Logout string `json:"logout,omitempty" yaml:"logout,omitempty"`
	// Username and Password are the Basic credentials with which it can prove itself on the back channel.
	// With them, a request that has neither these nor a valid signature is refused.
	Username string `json:"username,omitempty" yaml:"username,omitempty"`
	Password string `json:"password,omitempty" yaml:"password,omitempty"`
}

type partner struct {
	metadata.Entity
	username, password string
	// described reports that the partner's own metadata is known, so that it can be held to it.
	described bool
}

// AddPartner registers a service provider, in place of any with the same entity ID.
func (s *Server) AddPartner(p Partner) error {
	entity, err := s.entityOf(p)
	if err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.partners[entity.EntityID] == nil && len(s.partners) == maxPartners {
		return fmt.Errorf("the mock holds at most %d partners; remove some", maxPartners)
	}
	s.partners[entity.EntityID] = &partner{entity, p.Username, p.Password, p.Metadata != ""}
	return nil
}

// RemovePartner forgets a registered service provider.
func (s *Server) RemovePartner(entityID string) error {
	if _, err := s.registered(cmp.Or(entityID, " ")); err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.partners, entityID)
	return nil
}

func (s *Server) entityOf(p Partner) (metadata.Entity, error) {
	if p.Metadata == "" {
		return describe(p)
	}
	if p.ACS != "" || p.Logout != "" {
		return metadata.Entity{}, fieldError("metadata", "gives the endpoints; leave out acs and logout")
	}
	document := []byte(p.Metadata)
	var err error
	if web.Origin(p.Metadata) != "" {
		document, err = metadata.Fetch(context.Background(), s.client, p.Metadata, xmlread.MetadataLimits().Bytes)
	}
	var entity metadata.Entity
	if err == nil {
		entity, err = metadata.ParseOne(document, p.EntityID)
	}
	if err != nil {
		return entity, fieldError("metadata", "%v", err)
	}
	if entity.SP == nil {
		return entity, fieldError("metadata", "%s has no SPSSODescriptor; give the service provider's metadata", entity.EntityID)
	}
	return entity, nil
}

// describe makes up the metadata of a partner that is known only by its URLs: they take every binding but SOAP.
func describe(p Partner) (metadata.Entity, error) {
	role := &metadata.Role{Protocols: []string{urn.Protocol, urn.Protocol11}}
	entity := metadata.Entity{EntityID: p.EntityID, SP: role}
	if p.EntityID == "" {
		return entity, fieldError("entityID", "is missing; give metadata, or entityID and acs")
	}
	if _, err := web.ParseURL(p.ACS); err != nil {
		return entity, fieldError("acs", "%v", err)
	}
	for i, uri := range []string{urn.BindingPOST, urn.BindingArtifact, urn.BindingPOST1, urn.BindingArtifact1} {
		role.AssertionConsumer = append(role.AssertionConsumer, metadata.Endpoint{Binding: uri, Location: p.ACS, Index: i})
	}
	if p.Logout != "" {
		if _, err := web.ParseURL(p.Logout); err != nil {
			return entity, fieldError("logout", "%v", err)
		}
		role.SingleLogout = metadata.Endpoints{{Binding: urn.BindingRedirect, Location: p.Logout}, {Binding: urn.BindingPOST, Location: p.Logout}}
	}
	return entity, nil
}

func (s *Server) partnerIDs() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Sorted(maps.Keys(s.partners))
}

func (s *Server) lookUp(entityID string) *partner {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.partners[entityID]
}

// registered returns the partner with that entity ID or, for none, the only one.
func (s *Server) registered(entityID string) (*partner, error) {
	ids := s.partnerIDs()
	if entityID == "" && len(ids) == 1 {
		entityID = ids[0]
	}
	if p := s.lookUp(entityID); p != nil {
		return p, nil
	}
	if len(ids) == 0 {
		return nil, fmt.Errorf("no partner is registered as %q, nor any other", entityID)
	}
	return nil, fmt.Errorf("no partner is registered as %q; %s", entityID, yamlfile.Suggest(entityID, ids))
}

// admit returns the registered partner, or else an unregistered one that may be answered at this URL.
func (s *Server) admit(entityID, acs string) (*partner, error) {
	if p := s.lookUp(entityID); p != nil {
		return p, nil
	}
	if entityID == "" {
		return nil, errors.New("the request does not say which service provider sent it")
	}
	if acs == "" {
		return nil, fmt.Errorf("%q is not registered, and its request has no assertion consumer URL; register it as a partner", entityID)
	}
	entity, err := describe(Partner{EntityID: entityID, ACS: acs})
	if err != nil {
		return nil, err
	}
	if parsed, _ := web.ParseURL(acs); !web.IsLocalHost(parsed.Hostname()) && !s.config.AllowAnyPartner {
		return nil, fmt.Errorf("%q is not registered, and %s is not on this machine; register it as a partner, or use --allow-any-partner", entityID, acs)
	}
	return &partner{Entity: entity}, nil
}

// responseBindings maps a binding to its URI in metadata, by whether the protocol is SAML 1.1.
var responseBindings = map[bool]map[Binding]string{
	false: {POST: urn.BindingPOST, Artifact: urn.BindingArtifact},
	true:  {POST: urn.BindingPOST1, Artifact: urn.BindingArtifact1},
}

// consumer is where and how a response goes.
type consumer struct {
	url     string
	binding Binding
}

// consumer picks the registered endpoint that a request asks for, or the default one.
func (p *partner) consumer(saml11 bool, asked message.AuthnRequest) (consumer, error) {
	uris := responseBindings[saml11]
	endpoints := p.SP.AssertionConsumer.With(uris[POST], uris[Artifact])
	var listed []string
	for _, e := range endpoints {
		listed = append(listed, fmt.Sprintf("%s (%s, index %d)", e.Location, urn.Short(e.Binding), e.Index))
	}
	endpoints = slices.DeleteFunc(slices.Clone(endpoints), func(e metadata.Endpoint) bool {
		if asked.ACSIndex != "" && p.described {
			index, err := strconv.Atoi(xmlread.Trim(asked.ACSIndex))
			return err != nil || index != e.Index
		}
		return asked.ACSURL != "" && asked.ACSURL != e.Location
	})
	// A request for a binding that the URL does not have breaks a rule, which the journal shows; it is answered anyway.
	if byBinding := endpoints.With(asked.ProtocolBinding); len(byBinding) > 0 {
		endpoints = byBinding
	}
	chosen, found := endpoints.Default()
	if !found {
		return consumer{}, fmt.Errorf("%s has no assertion consumer service that fits the request (URL %q, index %q); it has: %s",
			p.EntityID, asked.ACSURL, asked.ACSIndex, cmp.Or(strings.Join(listed, ", "), "none for this SAML version"))
	}
	if _, err := web.ParseURL(chosen.Location); err != nil {
		return consumer{}, err
	}
	if chosen.Binding == uris[Artifact] {
		return consumer{chosen.Location, Artifact}, nil
	}
	return consumer{chosen.Location, POST}, nil
}

// rebound changes the binding. The URL stays, unless the partner has that binding only elsewhere.
func (p *partner) rebound(saml11 bool, c consumer, binding Binding) consumer {
	if binding == "" || binding == c.binding {
		return c
	}
	endpoints := p.SP.AssertionConsumer.With(responseBindings[saml11][binding])
	if other, found := endpoints.Default(); found && !slices.ContainsFunc(endpoints, func(e metadata.Endpoint) bool { return e.Location == c.url }) {
		return consumer{other.Location, binding}
	}
	return consumer{c.url, binding}
}

var logoutBindings = map[Binding]string{Redirect: urn.BindingRedirect, POST: urn.BindingPOST, SOAP: urn.BindingSOAP}

// logoutService returns the partner's endpoint for the first of these bindings that it has.
func (p *partner) logoutService(bindings ...Binding) (metadata.Endpoint, Binding, bool) {
	for _, binding := range bindings {
		if endpoint, found := p.SP.SingleLogout.With(logoutBindings[binding]).Default(); found {
			return endpoint, binding, true
		}
	}
	return metadata.Endpoint{}, "", false
}

func (p *partner) encryptionCertificate() *x509.Certificate {
	for _, certificate := range p.SP.Encryption {
		if _, isRSA := certificate.PublicKey.(*rsa.PublicKey); isRSA {
			return certificate
		}
	}
	return nil
}

// unregistered stands for a sender of which only the name is known.
func unregistered(entityID string) *partner {
	return &partner{Entity: metadata.Entity{EntityID: entityID, SP: &metadata.Role{}}}
}
