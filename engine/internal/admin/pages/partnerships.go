package pages

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/engine/internal/admin"
	"github.com/fedrig/fedrig/engine/internal/admin/form"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/internal/adminapi"
)

// row is a partnership with the actions that its state offers.
type row struct {
	adminapi.Partnership
	Path, CSRF          string
	Active, CanActivate bool
}

type listView struct {
	Rows  []row
	Kinds []form.Option
	Query string
}

type partnershipView struct {
	row
	Partner *adminapi.Entity
	Groups  []groupView
}

var (
	listPage        = newPage[listView]("partnerships")
	partnershipPage = newPage[partnershipView]("partnership")
)

func pathOf(name string) string { return "/partnerships/" + url.PathEscape(name) }

func (v *visit) row(entry *registry.Entry) row {
	return row{admin.Summary(entry), pathOf(entry.Name), v.csrf(), entry.State == partnership.Active, entry.State.CanActivate()}
}

func (v *visit) entry() (*registry.Entry, error) { return v.Get(v.r.Context(), v.r.PathValue("name")) }

// matches reports whether any of the texts holds what was searched for, in any case.
func matches(query string, texts ...string) bool {
	return slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(strings.ToLower(text), strings.ToLower(query)) })
}

// kindOption is a side and a protocol as one choice.
func kindOption(offer registry.Offer) form.Option {
	_, partner, _ := strings.Cut(strings.TrimPrefix(admin.PartnerRole(offer.Side, offer.Protocol), "SAML "), " ")
	return form.Option{Value: string(offer.Side) + " " + string(offer.Protocol), Label: admin.Role(offer.Side, offer.Protocol) + ", with a remote " + partner}
}

func (v *visit) kind() (partnership.Side, partnership.Protocol) {
	side, protocol, _ := strings.Cut(v.text("kind"), " ")
	return partnership.Side(side), partnership.Protocol(protocol)
}

var allKinds = []registry.Offer{
	{Side: partnership.Asserting, Protocol: partnership.SAML2}, {Side: partnership.Relying, Protocol: partnership.SAML2},
	{Side: partnership.Asserting, Protocol: partnership.SAML11}, {Side: partnership.Relying, Protocol: partnership.SAML11},
}

// playable returns the kinds for which this engine has a local entity.
func (v *visit) playable(offers []registry.Offer) (options []form.Option) {
	for _, offer := range offers {
		if len(v.localNames(offer.Side)) > 0 {
			options = append(options, kindOption(offer))
		}
	}
	return options
}

func (v *visit) localNames(side partnership.Side) (names []string) {
	for _, local := range v.Entities {
		if local.Side == side {
			names = append(names, local.Name)
		}
	}
	return names
}

func listPartnerships(v *visit) error {
	snapshot, err := v.Snapshot(v.r.Context())
	if err != nil {
		return err
	}
	view := listView{Kinds: v.playable(allKinds), Query: v.text("q")}
	for _, entry := range snapshot.Entries {
		if matches(view.Query, entry.Name, entry.Description, entry.Partner.EntityID) || strings.EqualFold(view.Query, string(entry.State)) {
			view.Rows = append(view.Rows, v.row(entry))
		}
	}
	return listPage.show(v, http.StatusOK, "Partnerships", view)
}

// entryInWizard is entry, with the fields that show its settings.
func (v *visit) entryInWizard() (*registry.Entry, *wizard, error) {
	entry, err := v.entry()
	if err != nil {
		return nil, nil, err
	}
	w, err := v.wizardOn(draftOf(entry))
	return entry, w, err
}

func showPartnership(v *visit) error {
	entry, w, err := v.entryInWizard()
	if err != nil {
		return err
	}
	view := partnershipView{row: v.row(entry), Groups: w.summary()}
	if entry.Remote.EntityID != "" {
		view.Partner = new(v.Describe(entry.Remote))
	}
	return partnershipPage.show(v, http.StatusOK, entry.Name, view)
}

func saveAsYAML(v *visit) error {
	entry, err := v.entry()
	if err != nil {
		return err
	}
	text, err := entry.YAML()
	if err != nil {
		return err
	}
	return v.download(entry.Name+".yaml", "application/yaml", text)
}

// confirmed asks before an action on a partnership. The registry decides whether its state allows it.
func (v *visit) confirmed(d dialog, outcome string, act func(name string) error) error {
	entry, err := v.entry()
	if err != nil {
		return err
	}
	if d.Back = "/"; entry.FromFile() && d.Danger {
		d.Intro += " The configuration file names it, so it comes back at the next start unless you remove it there."
	}
	return v.ask(fmt.Sprintf("%s %s?", d.Submit, entry.Name), d, func() error {
		if err := act(entry.Name); err != nil {
			return err
		}
		return v.done("/", entry.Name+" "+outcome)
	})
}

func activate(v *visit) error {
	d := dialog{Submit: "Activate", Intro: "It starts to sign users in at once, and cannot be changed until it is deactivated."}
	return v.confirmed(d, "is now ACTIVE.", func(name string) error {
		_, err := v.Activate(v.r.Context(), name)
		return err
	})
}

func deactivate(v *visit) error {
	d := dialog{Submit: "Deactivate", Intro: "It stops signing users in at once, and sign-ons that are under way are refused."}
	return v.confirmed(d, "is now INACTIVE.", func(name string) error {
		_, err := v.Deactivate(v.r.Context(), name)
		return err
	})
}

func deletePartnership(v *visit) error {
	d := dialog{Submit: "Delete", Danger: true, Intro: "Its settings and secrets are removed for good."}
	return v.confirmed(d, "was deleted.", func(name string) error { return v.Delete(v.r.Context(), name) })
}
