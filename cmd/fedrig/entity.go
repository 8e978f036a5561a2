package main

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/fedrig/fedrig/internal/adminapi"
	"github.com/fedrig/fedrig/internal/urn"
)

func newEntityCommand() *cobra.Command {
	var replace bool
	importing := newImportCommand("Import metadata as a remote entity, for partnerships to choose",
		`  fedrig entity import shop.xml
  fedrig entity import federation.xml --cert federation.pem --preview
  fedrig entity import federation.xml --entity-id https://shop.example.test/saml --replace`,
		func(call adminCall, source adminapi.Source) error {
			err := ask(call, http.MethodPost, "/import/entity", adminapi.EntityImport{Source: source, Replace: replace}, printEntity)
			if refusalStatus(err) == http.StatusConflict {
				return fmt.Errorf("%w; --replace replaces it", err)
			}
			return err
		})
	importing.Flags().BoolVar(&replace, "replace", false, "replace an entity that was imported before")
	return newAdminGroup("entity", "List, import and export a running engine's entities",
		"  fedrig entity list\n  fedrig entity export idp --out idp.xml",
		newAdminCommand("list", "List the local and the imported entities", "  fedrig entity list\n  fedrig entity list --json",
			func(call adminCall, _ []string) error {
				return ask(call, http.MethodGet, "/entities", nil, printEntities)
			}),
		newAdminCommand("show NAME", "Show an entity, by its entity ID or its local name",
			"  fedrig entity show idp\n  fedrig entity show https://shop.example.test/saml --json", showEntity),
		newAdminCommand("delete ENTITY-ID", "Delete an imported entity; its partnerships keep their copies", "  fedrig entity delete https://shop.example.test/saml",
			func(call adminCall, args []string) error { return call.remove("/entities/remote/", args[0]) }),
		newExportCommand("/entities/local/", "Export a local entity's metadata",
			"  fedrig entity export idp\n  fedrig entity export sp --validity 720h --key sp --out sp.xml"),
		importing)
}

func showEntity(call adminCall, args []string) error {
	all, err := adminapi.Call[[]adminapi.Entity](call.ctx, call.client, http.MethodGet, "/entities", nil)
	if err != nil {
		return err
	}
	if at := slices.IndexFunc(all, func(e adminapi.Entity) bool {
		return e.Location == adminapi.Local && (e.Name == args[0] || e.EntityID == args[0])
	}); at >= 0 {
		return present(call, all[at], printEntity)
	}
	return ask(call, http.MethodGet, "/entities/remote/"+url.PathEscape(args[0]), nil, printEntity)
}

func printEntities(out *columns, entities []adminapi.Entity) {
	out.row("ENTITY ID", "LOCATION", "NAME", "ROLES")
	for _, entity := range entities {
		out.row(entity.EntityID, entity.Location, cmp.Or(entity.Name, "-"), strings.Join(entity.Roles, ", "))
	}
}

func printEntity(out *columns, entity adminapi.Entity) {
	out.row("Entity ID", entity.EntityID)
	out.row("Location", strings.TrimSpace(entity.Location+" "+entity.Name))
	out.row("Roles", strings.Join(entity.Roles, ", "))
	if !entity.ValidUntil.IsZero() {
		out.row("Valid until", entity.ValidUntil.Format(time.RFC3339))
	}
	if len(entity.Partnerships) > 0 {
		out.row("Partnerships", strings.Join(entity.Partnerships, ", "))
	}
	for _, endpoint := range entity.Endpoints {
		out.row(endpoint.Service, fmt.Sprintf("%s (%s)", endpoint.Location, urn.Short(endpoint.Binding)))
	}
	for _, c := range entity.Certificates {
		out.row("Certificate", fmt.Sprintf("%s (%s, for %s, until %s)", c.Subject, c.Algorithm, strings.Join(c.Uses, " and "), c.NotAfter.Format(time.DateOnly)))
		out.row("", "SHA-256 "+c.SHA256)
	}
	for _, warning := range entity.Warnings {
		out.row("Warning", warning)
	}
}
