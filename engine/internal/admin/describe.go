package admin

import (
	"context"
	"crypto/ecdsa"
	"crypto/rsa"
	"crypto/x509"
	"fmt"
	"slices"
	"time"

	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/internal/adminapi"
	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/urn"
)

// Summary describes a partnership without its settings.
func Summary(entry *registry.Entry) adminapi.Partnership {
	return adminapi.Partnership{
		Name: entry.Name, Description: entry.Description, State: string(entry.State), Side: string(entry.Side), Protocol: string(entry.Protocol),
		Entity: entry.Entity, Partner: entry.Partner.EntityID, Revision: entry.Revision, FromFile: entry.FromFile(),
		Links: links(entry), Problems: Problems(entry.Problems.Err("")),
	}
}

func links(entry *registry.Entry) []adminapi.Link {
	base := entry.SignOnLink()
	if base == "" {
		return nil
	}
	all := []adminapi.Link{{Title: "Sign on", URL: base}}
	add := func(title, address, name, value string) {
		all = append(all, adminapi.Link{Title: title, URL: binding.WithQuery(address, binding.Query(binding.Field{Name: name, Value: value}))})
	}
	if entry.Protocol == partnership.SAML11 {
		if entry.Side == partnership.Asserting {
			add("By the partnership's name", entry.Local.BaseURL+registry.PathIntersiteTransfer, "NAME", entry.Name)
		}
		return all
	}
	if len(entry.Bindings) > 1 {
		add("By artifact", base, "ProtocolBinding", urn.BindingArtifact)
	}
	if entry.Side == partnership.Relying {
		add("With a new login", base, "ForceAuthn", "yes")
		add("With no login page", base, "IsPassive", "yes")
	}
	return all
}

// Role names a party in its protocol's own words, such as "SAML 1.1 producer".
func Role(side partnership.Side, protocol partnership.Protocol) string {
	switch asserts := side == partnership.Asserting; {
	case protocol == partnership.SAML11 && asserts:
		return "SAML 1.1 producer"
	case protocol == partnership.SAML11:
		return "SAML 1.1 consumer"
	case asserts:
		return "SAML 2.0 IdP"
	}
	return "SAML 2.0 SP"
}

// PartnerRole names the partner of an engine that plays side.
func PartnerRole(side partnership.Side, protocol partnership.Protocol) string {
	if side == partnership.Asserting {
		return Role(partnership.Relying, protocol)
	}
	return Role(partnership.Asserting, protocol)
}

// Outline describes a remote entity without its endpoints and certificates.
func (s *Service) Outline(entity metadata.Entity) adminapi.Entity {
	outline := adminapi.Entity{
		EntityID: entity.EntityID, Location: adminapi.Remote, Roles: []string{}, ValidUntil: entity.ValidUntil, Warnings: slices.Clone(entity.Warnings),
	}
	for _, offer := range registry.Offers(entity) {
		outline.Roles = append(outline.Roles, PartnerRole(offer.Side, offer.Protocol))
	}
	if !entity.ValidUntil.IsZero() && entity.ValidUntil.Before(s.Now()) {
		outline.Warnings = append(outline.Warnings, "the metadata was valid until "+entity.ValidUntil.UTC().Format(time.DateOnly)+": ask the partner for a new file")
	}
	return outline
}

// Describe is Outline with the endpoints and certificates.
func (s *Service) Describe(entity metadata.Entity) adminapi.Entity {
	described := s.Outline(entity)
	endpoints := func(service string, list metadata.Endpoints) {
		for _, endpoint := range list {
			if found := (adminapi.Endpoint{Service: service, Binding: endpoint.Binding, Location: endpoint.Location}); !slices.Contains(described.Endpoints, found) {
				described.Endpoints = append(described.Endpoints, found)
			}
		}
	}
	certificates := func(use string, list []*x509.Certificate) {
		for _, certificate := range list {
			found := s.Certificate(certificate)
			at := slices.IndexFunc(described.Certificates, func(c adminapi.Certificate) bool { return c.SHA256 == found.SHA256 })
			if at < 0 {
				at, described.Certificates = len(described.Certificates), append(described.Certificates, found)
			}
			if uses := &described.Certificates[at].Uses; !slices.Contains(*uses, use) {
				*uses = append(*uses, use)
			}
		}
	}
	for _, role := range [...]*metadata.Role{entity.IdP, entity.SP} {
		if role != nil {
			endpoints("Single sign-on", role.SingleSignOn)
			endpoints("Assertion consumer", role.AssertionConsumer)
			endpoints("Artifact resolution", role.ArtifactResolution)
			endpoints("Single logout", role.SingleLogout)
			certificates("signing", role.Signing)
			certificates("encryption", role.Encryption)
		}
	}
	return described
}

// Certificate describes a certificate.
func (s *Service) Certificate(certificate *x509.Certificate) adminapi.Certificate {
	algorithm := certificate.PublicKeyAlgorithm.String()
	switch key := certificate.PublicKey.(type) {
	case *rsa.PublicKey:
		algorithm = fmt.Sprint("RSA ", key.N.BitLen())
	case *ecdsa.PublicKey:
		algorithm = "ECDSA " + key.Params().Name
	}
	return adminapi.Certificate{
		Subject: certificate.Subject.String(), Algorithm: algorithm, NotAfter: certificate.NotAfter, Expired: certificate.NotAfter.Before(s.Now()),
		SHA256: keys.Fingerprint(certificate), PEM: string(keys.CertificatePEM(certificate)),
	}
}

// Preview describes what was read: the entity that entityID picks or, with none, every one.
func (s *Service) Preview(reading registry.Reading, entityID string) (adminapi.Preview, error) {
	preview := adminapi.Preview{Signature: reading.Signature, Weakness: reading.Weakness}
	if entityID != "" || len(reading.Entities) == 1 {
		entity, err := reading.Pick(entityID)
		preview.Entities = append(preview.Entities, s.Describe(entity))
		return preview, err
	}
	for _, entity := range reading.Entities {
		preview.Entities = append(preview.Entities, s.Outline(entity))
	}
	return preview, nil
}

func (s *Service) describeLocal(snapshot *registry.Snapshot, local *registry.Local) adminapi.Entity {
	described := s.Describe(local.Metadata(snapshot.Working(local)))
	described.Location, described.Name = adminapi.Local, local.Name
	described.Partnerships = names(snapshot, func(entry *registry.Entry) bool { return entry.Local == local })
	return described
}

func (s *Service) describeRemote(snapshot *registry.Snapshot, entity metadata.Entity) adminapi.Entity {
	described := s.Describe(entity)
	described.Partnerships = names(snapshot, func(entry *registry.Entry) bool { return entry.Partner.EntityID == entity.EntityID })
	return described
}

func names(snapshot *registry.Snapshot, wanted func(*registry.Entry) bool) (found []string) {
	for _, entry := range snapshot.Entries {
		if wanted(entry) {
			found = append(found, entry.Name)
		}
	}
	return found
}

// AllEntities describes the local entities, and then the imported ones.
func (s *Service) AllEntities(ctx context.Context) ([]adminapi.Entity, error) {
	snapshot, err := s.Snapshot(ctx)
	if err != nil {
		return nil, err
	}
	var all []adminapi.Entity
	for _, local := range s.Entities {
		all = append(all, s.describeLocal(snapshot, local))
	}
	remotes, err := s.Remotes(ctx)
	for _, entity := range remotes {
		all = append(all, s.describeRemote(snapshot, entity))
	}
	return all, err
}

// LocalEntity describes the local entity of that name.
func (s *Service) LocalEntity(ctx context.Context, name string) (adminapi.Entity, error) {
	local, err := s.Local(name)
	if err != nil {
		return adminapi.Entity{}, err
	}
	snapshot, err := s.Snapshot(ctx)
	if err != nil {
		return adminapi.Entity{}, err
	}
	return s.describeLocal(snapshot, local), nil
}

// RemoteEntity describes an imported entity.
func (s *Service) RemoteEntity(ctx context.Context, entityID string) (adminapi.Entity, error) {
	entity, err := s.Remote(ctx, entityID)
	if err != nil {
		return adminapi.Entity{}, err
	}
	snapshot, err := s.Snapshot(ctx)
	if err != nil {
		return adminapi.Entity{}, err
	}
	return s.describeRemote(snapshot, entity), nil
}
