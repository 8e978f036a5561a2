package pages

import (
	"errors"
	"net/http"
	"slices"

	"github.com/fedrig/fedrig/engine/internal/admin"
	"github.com/fedrig/fedrig/engine/internal/admin/form"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/internal/adminapi"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
)

var (
	entitiesPage = newPage[[]adminapi.Entity]("entities")
	entityPage   = newPage[adminapi.Entity]("entity")
)

func listEntities(v *visit) error {
	all, err := v.AllEntities(v.r.Context())
	if err != nil {
		return err
	}
	return entitiesPage.show(v, http.StatusOK, "Entities", all)
}

func showLocal(v *visit) error {
	entity, err := v.LocalEntity(v.r.Context(), v.r.PathValue("name"))
	if err != nil {
		return err
	}
	return entityPage.show(v, http.StatusOK, entity.Name, entity)
}

func showRemote(v *visit) error {
	entity, err := v.RemoteEntity(v.r.Context(), v.r.PathValue("entityID"))
	if err != nil {
		return err
	}
	return entityPage.show(v, http.StatusOK, entity.EntityID, entity)
}

func deleteRemote(v *visit) error {
	entity, err := v.Remote(v.r.Context(), v.r.PathValue("entityID"))
	if err != nil {
		return err
	}
	d := dialog{Submit: "Delete", Danger: true, Back: "/entities", Intro: "Partnerships with this partner keep their own copy of its metadata, and go on working."}
	return v.ask("Delete "+entity.EntityID+"?", d, func() error {
		if err := v.DeleteRemote(v.r.Context(), entity.EntityID); err != nil {
			return err
		}
		return v.done("/entities", entity.EntityID+" was deleted.")
	})
}

// describeByHand serves a partner that publishes no metadata, as many of SAML 1.1 do.
func describeByHand(v *visit) error {
	var roles []form.Option
	for _, kind := range allKinds {
		roles = append(roles, form.Option{Value: kindOption(kind).Value, Label: admin.PartnerRole(kind.Side, kind.Protocol)})
	}
	d := dialog{Submit: "Preview", Back: "/entities", Intro: "For a partner that publishes no metadata.", Controls: v.controls(
		form.Field{Path: "entityID", Label: "Entity ID", Help: "Exactly as the partner spells it; case matters."},
		form.Field{Path: "kind", Label: "The partner is a", Kind: form.Choice, Options: roles, Help: "An IdP or a producer asserts who the user is; an SP or a consumer relies on it."},
		form.Field{Path: "url", Label: "Sign-on URL", Help: "The assertion consumer URL of an SP or a consumer, or an IdP's single sign-on URL. A producer needs none."},
		form.Field{Path: "resolution", Label: "Artifact resolution URL", Help: "Optional, for an IdP or a producer that issues artifacts."},
		form.Field{Path: "logout", Label: "Single logout URL", Help: "Optional, for SAML 2.0 by the Redirect binding."},
		form.Field{Path: "certificate", Label: "Certificate", Kind: form.PEM, Help: "The partner's certificate as PEM. An IdP or a producer needs one."},
	)}
	return v.ask("New remote entity", d, func() error {
		if !slices.ContainsFunc(roles, func(o form.Option) bool { return o.Value == v.text("kind") }) {
			return admin.Invalid("kind", errors.New("choose one of the roles"))
		}
		entity, err := v.typedEntity()
		if err != nil {
			return err
		}
		return v.hold(registry.Reading{Entities: []metadata.Entity{entity}})
	})
}

func (v *visit) typedEntity() (metadata.Entity, error) {
	var problems []error
	endpoints := func(field string, required bool, bindings ...string) (list metadata.Endpoints) {
		if v.text(field) == "" && !required {
			return nil
		}
		_, err := web.ParseURL(v.text(field))
		if v.text(field) == "" {
			err = errors.New("this role needs the URL")
		}
		problems = append(problems, admin.Invalid(field, err))
		for i, binding := range bindings {
			list = append(list, metadata.Endpoint{Binding: binding, Location: v.text(field), Index: i})
		}
		return list
	}
	side, protocol := v.kind()
	entity, role := metadata.Entity{EntityID: v.text("entityID")}, &metadata.Role{Protocols: []string{urn.Protocol11}}
	if entity.EntityID == "" {
		problems = append(problems, admin.Invalid("entityID", errors.New("an entity ID is required")))
	}
	signOn := urn.BindingShibboleth
	if protocol == partnership.SAML2 {
		signOn, role.Protocols, role.SingleLogout = urn.BindingRedirect, []string{urn.Protocol}, endpoints("logout", false, urn.BindingRedirect)
	}
	if side == partnership.Asserting {
		entity.SP, role.AssertionConsumer = role, endpoints("url", true, partnership.POST.URI(protocol), partnership.Artifact.URI(protocol))
	} else {
		entity.IdP, role.SingleSignOn = role, endpoints("url", protocol == partnership.SAML2, signOn)
		role.ArtifactResolution = endpoints("resolution", false, partnership.SOAP.URI(protocol))
	}
	if v.text("certificate") != "" || entity.IdP != nil {
		certificates, err := keys.ParseCertificates([]byte(v.text("certificate")))
		role.Signing, role.Encryption, problems = certificates, certificates, append(problems, admin.Invalid("certificate", err))
	}
	return entity, errors.Join(problems...)
}
