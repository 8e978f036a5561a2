package mockidp

import (
	"crypto/rsa"
	"crypto/x509"
	"errors"
	"fmt"

	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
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
	return s.partners.Put(entity.EntityID, &partner{entity, p.Username, p.Password, p.Metadata != ""})
}

// RemovePartner forgets a registered service provider.
func (s *Server) RemovePartner(entityID string) error { return s.partners.Remove(entityID) }

func (s *Server) entityOf(p Partner) (metadata.Entity, error) {
	if p.Metadata == "" {
		return describe(p)
	}
	if p.ACS != "" || p.Logout != "" {
		return metadata.Entity{}, mock.FieldError("metadata", "gives the endpoints; leave out acs and logout")
	}
	entity, err := s.base.ReadEntity(p.Metadata, p.EntityID)
	if err != nil {
		return entity, err
	}
	if entity.SP == nil {
		return entity, mock.FieldError("metadata", "%s has no SPSSODescriptor; give the service provider's metadata", entity.EntityID)
	}
	return entity, nil
}

// describe makes up the metadata of a partner that is known only by its URLs: they take every binding but SOAP.
func describe(p Partner) (metadata.Entity, error) {
	role := &metadata.Role{Protocols: []string{urn.Protocol, urn.Protocol11}}
	entity := metadata.Entity{EntityID: p.EntityID, SP: role}
	if p.EntityID == "" {
		return entity, mock.FieldError("entityID", "is missing; give metadata, or entityID and acs")
	}
	if _, err := web.ParseURL(p.ACS); err != nil {
		return entity, mock.FieldError("acs", "%v", err)
	}
	for i, uri := range []string{urn.BindingPOST, urn.BindingArtifact, urn.BindingPOST1, urn.BindingArtifact1} {
		role.AssertionConsumer = append(role.AssertionConsumer, metadata.Endpoint{Binding: uri, Location: p.ACS, Index: i})
	}
	if p.Logout != "" {
		if _, err := web.ParseURL(p.Logout); err != nil {
			return entity, mock.FieldError("logout", "%v", err)
		}
		role.SingleLogout = metadata.Endpoints{{Binding: urn.BindingRedirect, Location: p.Logout}, {Binding: urn.BindingPOST, Location: p.Logout}}
	}
	return entity, nil
}

// admit returns the registered partner, or else an unregistered one that may be answered at this URL.
func (s *Server) admit(entityID, acs string) (*partner, error) {
	if p := s.partners.Get(entityID); p != nil {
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
