package mocksp

import (
	"fmt"
	"slices"

	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/mock"
)

// Partner is an identity provider that the mock trusts.
type Partner struct {
	// Metadata is the document itself, or an http or https URL from which it is fetched once.
	// EntityID picks one entity of an aggregate.
	Metadata string `json:"metadata" yaml:"metadata"`
	EntityID string `json:"entityID,omitempty" yaml:"entityID,omitempty"`
	// Proof is how the mock authenticates itself on this partner's back channels.
	Proof Proof `json:"proof,omitempty" yaml:"proof,omitempty"`
	// Username and Password are for ProofBasic. Username defaults to mock-sp.
	Username string `json:"username,omitempty" yaml:"username,omitempty"`
	Password string `json:"password,omitempty" yaml:"password,omitempty"`
}

// partner is a Partner with its metadata read. It never changes.
type partner struct {
	Partner
	entity metadata.Entity
}

// AddPartner registers an identity provider, in place of any with the same entity ID.
func (s *Server) AddPartner(p Partner) error {
	if err := mock.OneOf("proof", p.Proof, proofs...); err != nil {
		return err
	}
	entity, err := s.base.ReadEntity(p.Metadata, p.EntityID)
	if err != nil {
		return err
	}
	if entity.IdP == nil {
		return mock.FieldError("metadata", "%s has no IDPSSODescriptor; give the identity provider's metadata", entity.EntityID)
	}
	p.EntityID, p.Metadata, entity.SP = entity.EntityID, "", nil
	return s.partners.Put(p.EntityID, &partner{p, entity})
}

// RemovePartner forgets a registered identity provider.
func (s *Server) RemovePartner(entityID string) error { return s.partners.Remove(entityID) }

// likelyPartner returns the partner that matches, or else the first, so that a stranger's message still gets a verdict.
func (s *Server) likelyPartner(match func(*partner) bool) (*partner, error) {
	partners := s.partners.All()
	if i := slices.IndexFunc(partners, match); i >= 0 {
		return partners[i], nil
	}
	return s.partners.Named("")
}

// service picks an endpoint of the wanted binding or, where none is wanted, of the first of the choices on offer.
func (p *partner) service(name string, offered metadata.Endpoints, want Binding, choices ...Binding) (Binding, metadata.Endpoint, error) {
	if want != "" {
		choices = []Binding{want}
	}
	for _, b := range choices {
		if found := offered.With(mock.BindingURI(SAML2, b)); len(found) > 0 {
			return b, found[0], nil
		}
	}
	return "", metadata.Endpoint{}, fmt.Errorf("the metadata of %q has no %s with a binding among %v", p.EntityID, name, choices)
}
