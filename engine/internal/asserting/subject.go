package asserting

import (
	"cmp"
	"crypto/rand"
	"errors"
	"maps"
	"slices"

	"github.com/fedrig/fedrig/engine/internal/claim"
	"github.com/fedrig/fedrig/engine/internal/directory"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/party"
	"github.com/fedrig/fedrig/engine/internal/saml2"
	"github.com/fedrig/fedrig/engine/internal/store"
	"github.com/fedrig/fedrig/engine/openformat"
	"github.com/fedrig/fedrig/internal/urn"
)

// policyError says why no NameID can be given as asked.
type policyError string

func (e policyError) Error() string { return string(e) }

// attributesOf returns all that is known of a user, with the name as uid, in a fixed order.
func attributesOf(user directory.User) []openformat.Attribute {
	var attributes []openformat.Attribute
	if user.Attributes.Get("uid") == nil {
		attributes = append(attributes, openformat.Attribute{Name: "uid", Values: []string{user.Name}})
	}
	for _, name := range slices.Sorted(maps.Keys(user.Attributes)) {
		attributes = append(attributes, openformat.Attribute{Name: name, Values: user.Attributes[name]})
	}
	if len(user.Groups) > 0 {
		attributes = append(attributes, openformat.Attribute{Name: "groups", Values: user.Groups})
	}
	return partnership.Merge(attributes)
}

// perPartner derives a value that is steady for one session and partner, and that two partners cannot match up.
func perPartner(x *party.Exchange, session *party.Session, purpose string) string {
	return "_" + store.Digest(purpose, session.ID, x.Entry.Name)
}

// nameID gives the partnership's format or, if asked, one of the two that reveal nothing.
func nameID(x *party.Exchange, request saml2.AuthnRequest, session *party.Session, user directory.User) (claim.NameID, error) {
	configured := cmp.Or(x.Entry.SSO.Format(), urn.FormatEmail)
	id := claim.NameID{Format: request.Format}
	if id.Format == "" || id.Format == urn.FormatUnspecified || (id.Format == urn.FormatEncrypted && x.Entry.Encryption.NameID) {
		id.Format = configured
	}
	if asked := request.SPNameQualifier; asked != "" && asked != x.Entry.Remote.EntityID {
		return id, policyError("identifiers are made for the requester alone, not for " + asked)
	}
	if id.Format == urn.FormatTransient || id.Format == urn.FormatPersistent || request.SPNameQualifier != "" {
		id.NameQualifier, id.SPNameQualifier = x.EntityID, x.Entry.Remote.EntityID
	}
	var err error
	switch attribute := x.Entry.Assertion.NameID; {
	case id.Format == urn.FormatTransient:
		id.Value = perPartner(x, session, "transient")
	case id.Format == urn.FormatPersistent && (attribute == "" || configured != urn.FormatPersistent):
		id.Value, err = persistentID(x, request, user)
	case id.Format != configured:
		err = policyError("the partnership does not give identifiers of the format " + id.Format)
	default:
		attribute = cmp.Or(attribute, "mail")
		values := user.Attributes.Get(attribute)
		if len(values) == 0 && attribute == "uid" {
			values = []string{user.Name}
		}
		if len(values) == 0 || values[0] == "" {
			return id, policyError("the user has no " + attribute + " to serve as NameID")
		}
		id.Value = values[0]
	}
	return id, err
}

func persistentID(x *party.Exchange, request saml2.AuthnRequest, user directory.User) (string, error) {
	scope := directory.Scope{Side: string(x.Side), IdP: x.EntityID, SP: x.Entry.Remote.EntityID}
	value, err := x.Entry.Accounts.LinkOf(x.Ctx, user.Name, scope)
	if !errors.Is(err, directory.ErrNotFound) {
		return value, err
	}
	if !request.AllowCreate || !x.Entry.SSO.AllowCreate {
		return "", policyError("the user has no persistent identifier for this partner, and Allow/Create is not on at both sides")
	}
	x.Step("identifier made", "a persistent one for %s", user.Name)
	return x.Entry.Accounts.AddLink(x.Ctx, user.Name, scope, rand.Text())
}
