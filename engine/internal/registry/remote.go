package registry

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/engine/internal/limits"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/store"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// remoteKind is the kind of the documents that hold imported entities: metadata, named by store.Digest(entityID).
const remoteKind = "remote-entity"

// Source is a metadata document to import.
type Source struct {
	// File holds the document's bytes. Without it, Metadata is a URL or the XML itself.
	File     []byte
	Metadata string
	// Certificate, where given, must have signed the whole document.
	Certificate []byte
}

// Reading is what a Source holds.
type Reading struct {
	Entities []metadata.Entity
	// Signature is valid, unchecked or absent. Weakness names a weak hash or key in a valid one.
	Signature, Weakness string
}

// Read fetches and verifies a source, and stores nothing. Of a verified document it reads only what was signed.
func (r *Registry) Read(ctx context.Context, source Source) (reading Reading, err error) {
	data := source.File
	switch {
	case len(data) > 0 && source.Metadata != "":
		err = errors.New("give a file or a URL, not both")
	case len(data) == 0 && source.Metadata == "":
		err = errors.New("give the metadata, as a file or a URL")
	case len(data) == 0:
		data, err = r.fetch(ctx, source.Metadata, false)
	}
	if err != nil {
		return reading, invalid("metadata", err)
	}
	root, err := limits.Metadata(r.Limits).Parse(data)
	if err != nil {
		return reading, invalid("metadata", err)
	}
	if len(source.Certificate) == 0 {
		if reading.Signature = "absent"; xmlsig.IsSigned(root) {
			reading.Signature = "unchecked"
		}
		reading.Entities, err = metadata.Read(root)
		return reading, invalid("metadata", err)
	}
	trusted, err := keys.ParseCertificates(source.Certificate)
	if err != nil {
		return reading, invalid("certificate", err)
	}
	verified, err := xmlsig.Verify(root, trusted)
	if errors.Is(err, xmlsig.ErrUntrusted) {
		err = errors.New("another key signed it")
	}
	if err != nil {
		return reading, invalid("certificate", fmt.Errorf("this certificate does not vouch for the metadata: %w", err))
	}
	reading.Signature, reading.Weakness = "valid", verified.Weakness
	reading.Entities, err = r.readEntities(verified.Content)
	return reading, invalid("metadata", err)
}

// Pick returns the entity with that ID or, where entityID is empty, the only one.
func (g Reading) Pick(entityID string) (metadata.Entity, error) {
	entity, err := metadata.Pick(g.Entities, entityID)
	return entity, invalid("entityID", err)
}

// Offer is a kind of partnership that a remote entity can be the partner in. Side is the engine's.
type Offer struct {
	Side     partnership.Side
	Protocol partnership.Protocol
}

// Offers lists what an entity's roles allow, SAML 2.0 first on each side.
func Offers(entity metadata.Entity) []Offer {
	var offers []Offer
	add := func(side partnership.Side, role *metadata.Role) {
		if role.SAML2() {
			offers = append(offers, Offer{side, partnership.SAML2})
		}
		if role.SAML11() {
			offers = append(offers, Offer{side, partnership.SAML11})
		}
	}
	add(partnership.Relying, entity.IdP)
	add(partnership.Asserting, entity.SP)
	return offers
}

var errNoRole = errors.New("the entity is neither an identity provider nor a service provider of SAML 2.0 or 1.1")

// ImportPartnership creates a partnership with an entity. Where p has no side or protocol, the entity's roles decide.
func (r *Registry) ImportPartnership(ctx context.Context, entity metadata.Entity, p partnership.Partnership) (*Entry, error) {
	offers := Offers(entity)
	if len(offers) == 0 {
		return nil, invalid("metadata", errNoRole)
	}
	if p.Side == "" && offers[0].Side != offers[len(offers)-1].Side {
		return nil, invalid("side", errors.New("the entity plays both roles, so say which side the engine plays: asserting or relying"))
	}
	p.Side = cmp.Or(p.Side, offers[0].Side)
	if at := slices.IndexFunc(offers, func(offer Offer) bool { return offer.Side == p.Side }); at >= 0 {
		p.Protocol = cmp.Or(p.Protocol, offers[at].Protocol)
	}
	p.Partner = partnership.Partner{Metadata: string(entity.XML())}
	return r.Save(ctx, p, 0)
}

// ImportRemote keeps an entity for partnerships to choose. Each takes a copy, so replacing or deleting it changes none.
func (r *Registry) ImportRemote(ctx context.Context, entity metadata.Entity, replace bool) error {
	if len(Offers(entity)) == 0 {
		return invalid("metadata", errNoRole)
	}
	name := store.Digest(entity.EntityID)
	earlier, err := r.Documents.Document(ctx, remoteKind, name)
	if err == nil && !replace {
		return taken("remote entity", entity.EntityID)
	}
	if err != nil && !errors.Is(err, store.ErrNotFound) {
		return err
	}
	return r.commit(ctx, "entity imported", entity.EntityID, store.Document{Kind: remoteKind, Name: name, Revision: earlier.Revision, Body: entity.XML()})
}

func (r *Registry) remoteDocument(ctx context.Context, entityID string) (store.Document, error) {
	document, err := r.Documents.Document(ctx, remoteKind, store.Digest(entityID))
	if errors.Is(err, store.ErrNotFound) {
		err = fmt.Errorf("the remote entity %q was %w", entityID, err)
	}
	return document, err
}

// Remote returns an imported entity, or fails with store.ErrNotFound.
func (r *Registry) Remote(ctx context.Context, entityID string) (metadata.Entity, error) {
	document, err := r.remoteDocument(ctx, entityID)
	if err != nil {
		return metadata.Entity{}, err
	}
	return metadata.ParseOne(document.Body, "")
}

// Remotes returns the imported entities, sorted by entity ID.
func (r *Registry) Remotes(ctx context.Context) ([]metadata.Entity, error) {
	documents, err := r.Documents.Documents(ctx, remoteKind)
	entities := make([]metadata.Entity, len(documents))
	for i := 0; i < len(documents) && err == nil; i++ {
		entities[i], err = metadata.ParseOne(documents[i].Body, "")
	}
	slices.SortFunc(entities, func(a, b metadata.Entity) int { return strings.Compare(a.EntityID, b.EntityID) })
	return entities, err
}

// DeleteRemote forgets an imported entity.
func (r *Registry) DeleteRemote(ctx context.Context, entityID string) error {
	document, err := r.remoteDocument(ctx, entityID)
	if err != nil {
		return err
	}
	document.Body = nil
	return r.commit(ctx, "entity deleted", entityID, document)
}
