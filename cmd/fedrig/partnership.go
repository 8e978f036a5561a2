package main

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/adminapi"
)

// partnershipDetail is a partnership as the API answers it.
type partnershipDetail struct {
	adminapi.Partnership
	Settings engine.Partnership `json:"settings"`
}

func partnershipPath(name string) string { return "/partnerships/" + url.PathEscape(name) }

func newPartnershipCommand() *cobra.Command {
	move := func(action, short string) *cobra.Command {
		return newAdminCommand(action+" NAME", short, "  fedrig partnership "+action+" shop", func(call adminCall, args []string) error {
			return ask(call, http.MethodPost, partnershipPath(args[0])+"/"+action, nil, printState)
		})
	}
	return newAdminGroup("partnership", "Manage a running engine's partnerships",
		"  fedrig partnership list\n  fedrig partnership import shop.xml --name shop --activate",
		newAdminCommand("list", "List the partnerships with their states", "  fedrig partnership list\n  fedrig partnership list --json",
			func(call adminCall, _ []string) error {
				return ask(call, http.MethodGet, "/partnerships", nil, printPartnerships)
			}),
		newShowPartnershipCommand(), newApplyCommand(),
		move("activate", "Let a DEFINED or INACTIVE partnership sign users in"),
		move("deactivate", "Stop an ACTIVE partnership, so that it can be changed"),
		newAdminCommand("delete NAME", "Delete a partnership that is not ACTIVE", "  fedrig partnership delete shop",
			func(call adminCall, args []string) error { return call.remove("/partnerships/", args[0]) }),
		newExportCommand("/partnerships/", "Export the metadata that a partnership's partner needs",
			"  fedrig partnership export shop\n  fedrig partnership export shop --validity 720h --key idp --out for-shop.xml"),
		newImportPartnershipCommand())
}

func newShowPartnershipCommand() *cobra.Command {
	var asYAML bool
	command := newAdminCommand("show NAME", "Show a partnership with its sign-on links, or its settings as YAML",
		"  fedrig partnership show shop\n  fedrig partnership show shop --yaml > shop.yaml", func(call adminCall, args []string) error {
			if asYAML && call.json {
				return errors.New("choose --yaml or --json, not both")
			}
			if !asYAML {
				return ask(call, http.MethodGet, partnershipPath(args[0]), nil, printPartnership)
			}
			text, err := call.client.Send(call.ctx, http.MethodGet, partnershipPath(args[0])+"/yaml", nil)
			if err == nil {
				_, err = call.out.Write(text)
			}
			return err
		})
	command.Flags().BoolVar(&asYAML, "yaml", false, "print it as a configuration file, with placeholders for its secrets")
	return command
}

func newImportPartnershipCommand() *cobra.Command {
	var given adminapi.PartnershipImport
	var activate bool
	command := newImportCommand("Create a partnership from a partner's metadata",
		`  fedrig partnership import shop.xml --name shop --activate
  fedrig partnership import http://localhost:3000/saml/metadata --name app
  fedrig partnership import federation.xml --cert federation.pem --entity-id urn:example:campus --name campus`,
		func(call adminCall, source adminapi.Source) error {
			if given.Source = source; given.Name == "" {
				return errors.New("give the partnership a name, with --name")
			}
			made, err := adminapi.Call[partnershipDetail](call.ctx, call.client, http.MethodPost, "/import/partnership", given)
			if err == nil && activate {
				made, err = call.activate(made)
			}
			if err != nil {
				return err
			}
			return present(call, made, printPartnership)
		})
	command.Flags().StringVar(&given.Name, "name", "", "the partnership's name")
	command.Flags().StringVar(&given.Side, "side", "", "the engine's side, asserting or relying, where the partner plays both")
	command.Flags().StringVar(&given.Protocol, "protocol", "", "saml2 or saml11 (default saml2 where the partner offers it)")
	command.Flags().StringVar(&given.Entity, "entity", "", "the local entity (default the first on that side)")
	command.Flags().BoolVar(&activate, "activate", false, "activate it too")
	return command
}

// activate follows a save, which stands even where this fails.
func (c adminCall) activate(saved partnershipDetail) (partnershipDetail, error) {
	if saved.State == "active" {
		return saved, nil
	}
	active, err := adminapi.Call[partnershipDetail](c.ctx, c.client, http.MethodPost, partnershipPath(saved.Name)+"/activate", nil)
	if err != nil {
		for _, problem := range saved.Problems {
			err = fmt.Errorf("%w\n%s: %s", err, problem.Field, problem.Message)
		}
		return saved, fmt.Errorf("%s was saved, but not activated: %w", saved.Name, err)
	}
	return active, nil
}

func printState(out *columns, p partnershipDetail) {
	out.row(p.Name + " is " + strings.ToUpper(p.State) + ".")
}

func printPartnerships(out *columns, all []adminapi.Partnership) {
	out.row("NAME", "STATE", "SIDE", "PROTOCOL", "PARTNER")
	for _, p := range all {
		out.row(p.Name, strings.ToUpper(p.State), p.Side, p.Protocol, cmp.Or(p.Partner, "-"))
	}
}

func printPartnership(out *columns, p partnershipDetail) {
	out.row("Name", p.Name)
	if p.Description != "" {
		out.row("Description", p.Description)
	}
	out.row("State", strings.ToUpper(p.State))
	out.row("Side", p.Side+", "+p.Protocol+", as the local entity "+p.Entity)
	out.row("Partner", cmp.Or(p.Partner, "-"))
	out.row("Revision", strconv.FormatInt(p.Revision, 10))
	for _, link := range p.Links {
		out.row(link.Title, link.URL)
	}
	for _, problem := range p.Problems {
		out.row("Problem", problem.Field+": "+problem.Message)
	}
}
