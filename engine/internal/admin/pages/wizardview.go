package pages

import (
	"cmp"
	"fmt"
	"html/template"
	"maps"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/engine/internal/admin"
	"github.com/fedrig/fedrig/engine/internal/admin/form"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// wizard is a draft with its steps and with what the registry makes of it.
type wizard struct {
	draft
	visit *visit
	steps form.Steps
	entry *registry.Entry
	// invalid and missing hold the messages by the path of their field.
	invalid, missing map[string][]string
}

type groupView struct {
	Title, Step string
	// Index is the group's position in its step.
	Index    int
	Controls []control
}

type stepView struct {
	ID, Title       string
	Current, Faulty bool
}

type wizardView struct {
	Heading, Role  string
	Steps          []stepView
	Previous, Next string
	Groups         []groupView
	// Reveal hides each field until its choice is made.
	Reveal template.CSS
	// Reviewing offers the way straight back to Confirm.
	Reviewing, Invalid, Incomplete, Conflict bool
	Failure                                  string
}

var (
	partnerFile = form.Field{Path: "partner.file", Label: "Or a metadata file", Kind: form.File, Help: "The file that the partner exported. It is read when you leave this step."}
	partnerURL  = form.Field{Path: "partner.url", Label: "Or a metadata URL", Help: "The engine fetches it once, now, and keeps a copy."}
)

func (v *visit) wizardOn(d draft) (*wizard, error) {
	aliases, err := v.Keys.Aliases(v.r.Context())
	if err != nil {
		return nil, err
	}
	choices := form.Choices{Entities: v.localNames(d.Base.Side), Directories: slices.Sorted(maps.Keys(v.Directories)), Keys: aliases}
	w := &wizard{draft: d, visit: v, steps: form.For(d.Base.Side, d.Base.Protocol, choices)}
	return w, w.check()
}

func (w *wizard) check() (err error) {
	ctx := w.visit.r.Context()
	p, unread := w.Build(w.steps)
	if w.entry, err = w.visit.Check(ctx, p); err != nil {
		return err
	}
	if _, err := w.visit.Get(ctx, p.Name); err == nil && w.Revision == 0 {
		unread.Refuse("name", fmt.Errorf("there is a partnership named %q: choose another name", p.Name))
	}
	byField := func(problems []*yamlfile.FieldError) map[string][]string {
		messages := map[string][]string{}
		for _, problem := range problems {
			path, message := w.steps.Place(problem)
			messages[path] = append(messages[path], message)
		}
		return messages
	}
	w.invalid, w.missing = byField(append(unread.Invalid, w.entry.Problems.Invalid...)), byField(w.entry.Problems.Missing)
	if w.PartnerError != "" {
		w.invalid[form.PartnerPath] = append(w.invalid[form.PartnerPath], w.PartnerError)
	}
	return nil
}

// position returns the index of a step, or -1.
func (w *wizard) position(id string) int {
	if id == confirmStep {
		return len(w.steps)
	}
	return slices.IndexFunc(w.steps, func(step form.Step) bool { return step.ID == id })
}

func (w *wizard) barred(step form.Step) bool {
	return slices.ContainsFunc(step.Fields(), func(field form.Field) bool { return len(w.invalid[field.Path]) > 0 })
}

func (w *wizard) seen(step form.Step) bool {
	return slices.Contains(w.Seen, step.ID) || slices.Contains(w.Seen, confirmStep)
}

func (w *wizard) view(at int) wizardView {
	view := wizardView{
		Heading: cmp.Or(w.entry.Name, "New partnership"), Role: kindOption(registry.Offer{Side: w.Base.Side, Protocol: w.Base.Protocol}).Label,
		Reviewing: slices.Contains(w.Seen, confirmStep) && at < len(w.steps)-1, Invalid: len(w.invalid) > 0, Incomplete: len(w.missing) > 0,
	}
	for i, step := range append(slices.Clone(w.steps), form.Step{ID: confirmStep, Title: "Confirm"}) {
		view.Steps = append(view.Steps, stepView{step.ID, step.Title, i == at, w.seen(step) && w.barred(step)})
	}
	if at > 0 {
		view.Previous = view.Steps[at-1].ID
	}
	if at < len(w.steps) {
		view.Next, view.Reveal = view.Steps[at+1].ID, reveal(w.steps[at])
	}
	return view
}

// reveal is made of the form's own constants, never of input.
func reveal(step form.Step) template.CSS {
	var css strings.Builder
	for _, field := range step.Fields() {
		for _, condition := range field.When {
			fmt.Fprintf(&css, `form:not(:has([name=%q] :is([value="%s"]):checked)) [data-field=%q]{display:none}`,
				condition.Path, strings.Join(condition.Values, `"],[value="`), field.Path)
		}
	}
	return template.CSS(css.String())
}

func (w *wizard) control(field form.Field, judged bool) control {
	c := control{Field: field, Value: w.Text(field), Fixed: field.Path == "name" && w.Revision != 0}
	switch {
	case field.Path == form.PartnerPath:
		c.Value, c.Options = "", form.Options("", cmp.Or(w.entry.Partner.EntityID, "None yet"))
	case field.Kind == form.Secret:
		c.Value, c.Stored = "", c.Value != ""
	case field.Kind == form.Choice && !slices.ContainsFunc(c.Options, func(o form.Option) bool { return c.Has(o.Value) }):
		c.Options = append(slices.Clone(c.Options), form.Named(c.Value)...)
	}
	if judged {
		if c.Errors = w.invalid[field.Path]; len(c.Errors) == 0 {
			c.Errors, c.Lacking = w.missing[field.Path], true
		}
	}
	return c
}

// inputs returns a step's groups, with the focus on the first mistake.
func (w *wizard) inputs(at int) (groups []groupView, err error) {
	step, focused := w.steps[at], false
	for i, group := range step.Groups {
		view := groupView{Title: group.Title, Index: i}
		for _, field := range group.Fields {
			c := w.control(field, w.seen(step))
			if len(c.Errors) > 0 && !c.Lacking && !focused {
				c.Focus, focused = true, true
			}
			if view.Controls = append(view.Controls, c); field.Path == form.PartnerPath {
				if view.Controls, err = w.partnerInputs(c); err != nil {
					return nil, err
				}
			}
		}
		groups = append(groups, view)
	}
	return groups, nil
}

func (w *wizard) partnerInputs(choice control) ([]control, error) {
	remotes, err := w.visit.Remotes(w.visit.r.Context())
	for _, remote := range remotes {
		if slices.Contains(registry.Offers(remote), registry.Offer{Side: w.Base.Side, Protocol: w.Base.Protocol}) {
			label := fmt.Sprintf("%s (imported %s)", remote.EntityID, admin.PartnerRole(w.Base.Side, w.Base.Protocol))
			choice.Options = append(choice.Options, form.Option{Value: remote.EntityID, Label: label})
		}
	}
	return []control{choice, {Field: partnerFile}, {Field: partnerURL, Value: w.PartnerURL}}, err
}

// summary returns every group, with the fields that apply. A redirect's mode says nothing without its URL.
func (w *wizard) summary() (groups []groupView) {
	for _, step := range w.steps {
		for i, group := range step.Groups {
			view := groupView{Title: group.Title, Step: step.ID, Index: i}
			for _, field := range group.Fields {
				idleMode := strings.HasSuffix(field.Path, ".mode") && view.Controls[len(view.Controls)-1].Value == ""
				if w.Shows(w.steps, field) && !idleMode {
					view.Controls = append(view.Controls, w.control(field, true))
				}
			}
			groups = append(groups, view)
		}
	}
	return groups
}

func certificateSummary(text string) string {
	certificates, err := keys.ParseCertificates([]byte(text))
	if err != nil {
		return "Unreadable"
	}
	subjects := make([]string, len(certificates))
	for i, certificate := range certificates {
		subjects[i] = certificate.Subject.String()
	}
	return strings.Join(subjects, "\n")
}
