package pages

import (
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/fedrig/fedrig/engine/internal/admin"
	"github.com/fedrig/fedrig/engine/internal/admin/form"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/engine/internal/store"
	"github.com/fedrig/fedrig/internal/metadata"
)

const confirmStep = "confirm"

// draft stays on the server between steps, so secrets never travel back to the browser.
type draft struct {
	form.Draft
	// Seen holds the steps that were submitted. Only those show their mistakes.
	Seen []string `json:"seen"`
	// PartnerURL and PartnerError are the last try to give the partner, where it failed.
	PartnerURL   string `json:"partnerURL,omitempty"`
	PartnerError string `json:"partnerError,omitempty"`
}

var (
	drafts      = shelf[draft]{"draft", 24 * time.Hour}
	stepPage    = newPage[wizardView]("step")
	confirmPage = newPage[wizardView]("confirm")
)

func draftOf(entry *registry.Entry) draft {
	return draft{Draft: form.Draft{Base: entry.Redacted(), Revision: entry.Revision}, Seen: []string{confirmStep}}
}

func (v *visit) openDraft(d draft) (location string, err error) {
	id := rand.Text()
	return "/wizard/" + id + "/basics", drafts.put(v, id, d)
}

func startWizard(v *visit) error {
	if !slices.ContainsFunc(v.playable(allKinds), func(o form.Option) bool { return o.Value == v.text("kind") }) {
		return admin.Invalid("kind", errors.New("this engine has no local entity for that kind of partnership"))
	}
	var d draft
	d.Base.Side, d.Base.Protocol = v.kind()
	location, err := v.openDraft(d)
	if err != nil {
		return err
	}
	return v.redirect(location)
}

func modify(v *visit) error {
	entry, err := v.entry()
	if err != nil {
		return err
	}
	if entry.State == partnership.Active {
		return registry.ErrLocked
	}
	location, err := v.openDraft(draftOf(entry))
	if err != nil {
		return err
	}
	return v.redirect(location)
}

// resume returns the wizard that the path names, and the position of its step. Confirm comes after the last.
func (v *visit) resume() (w *wizard, at int, err error) {
	d, err := drafts.get(v, v.r.PathValue("id"))
	if err != nil {
		return nil, 0, err
	}
	if w, err = v.wizardOn(d); err != nil {
		return nil, 0, err
	}
	if v.r.PathValue("step") == "" {
		return w, len(w.steps), nil
	}
	if at = w.position(v.r.PathValue("step")); at < 0 {
		err = fmt.Errorf("that step was %w in this wizard", store.ErrNotFound)
	}
	return w, at, err
}

func showStep(v *visit) error {
	w, at, err := v.resume()
	if err != nil {
		return err
	}
	view := w.view(at)
	if view.Groups, err = w.inputs(at); err != nil {
		return err
	}
	return stepPage.show(v, http.StatusOK, w.steps[at].Title, view)
}

// submitStep keeps all that was typed, wherever the user goes. Only going forward is barred by a mistake.
func submitStep(v *visit) error {
	w, at, err := v.resume()
	if err != nil {
		return err
	}
	step := w.steps[at]
	for _, field := range step.Fields() {
		if field.Path == form.PartnerPath {
			err = w.typePartner(field)
		} else if field.Path != "name" || w.Revision == 0 {
			v.typeInto(&w.Draft, field)
		}
	}
	if !slices.Contains(w.Seen, step.ID) {
		w.Seen = append(w.Seen, step.ID)
	}
	if err = errors.Join(err, w.check()); err != nil {
		return err
	}
	if w.position(v.text("go")) > at && w.barred(step) {
		return w.goTo(step.ID)
	}
	return w.goTo(v.text("go"))
}

func (v *visit) typeInto(d *form.Draft, field form.Field) {
	switch secret := v.r.PostFormValue(field.Path); {
	case field.Kind != form.Secret:
		d.Type(field, v.text(field.Path))
	case secret != "" || v.text(field.Path+".remove") != "":
		d.Type(field, secret)
	}
}

// typePartner reads the partner's metadata at once, from a file, a URL or an imported entity.
func (w *wizard) typePartner(field form.Field) error {
	v, ctx := w.visit, w.visit.r.Context()
	w.PartnerURL, w.PartnerError = v.text(partnerURL.Path), ""
	source := registry.Source{Metadata: w.PartnerURL}
	var err error
	var reading registry.Reading
	switch source.File, err = v.upload(partnerFile.Path); {
	case err != nil:
	case source.File != nil || source.Metadata != "":
		reading, err = v.Read(ctx, source)
	case v.r.PostFormValue(field.Path) != "":
		reading.Entities = make([]metadata.Entity, 1)
		reading.Entities[0], err = v.Remote(ctx, v.r.PostFormValue(field.Path))
	default:
		return nil
	}
	switch problems := admin.Problems(err); {
	case len(problems) > 0:
		w.PartnerError = problems[0].Message
	case err != nil:
		return err
	case len(reading.Entities) > 1:
		w.PartnerError = fmt.Sprintf("the metadata holds %d entities: use Import Metadata to pick one", len(reading.Entities))
	default:
		w.PartnerURL = ""
		w.Type(field, strings.TrimSpace(string(reading.Entities[0].XML())))
	}
	return nil
}

func (w *wizard) goTo(step string) error {
	v, id := w.visit, w.visit.r.PathValue("id")
	if step == "cancel" {
		if _, err := drafts.take(v, id); err != nil {
			return err
		}
		return v.redirect("/")
	}
	if w.position(step) < 0 {
		step = w.steps[0].ID
	}
	if step == confirmStep && !slices.Contains(w.Seen, step) {
		w.Seen = append(w.Seen, step)
	}
	if err := drafts.put(v, id, w.draft); err != nil {
		return err
	}
	return v.redirect("/wizard/" + id + "/" + step)
}

func showConfirm(v *visit) error {
	w, _, err := v.resume()
	if err != nil {
		return err
	}
	return w.confirm(http.StatusOK, nil)
}

func (w *wizard) confirm(status int, failure error) error {
	view := w.view(len(w.steps))
	view.Groups, view.Conflict = w.summary(), errors.Is(failure, store.ErrConflict)
	if failure != nil {
		view.Failure = failure.Error()
	}
	return confirmPage.show(w.visit, status, "Confirm", view)
}

func submitConfirm(v *visit) error {
	w, _, err := v.resume()
	if err != nil {
		return err
	}
	switch v.text("go") {
	case "finish":
		return w.finish()
	case "rebase":
		entry, err := v.Get(v.r.Context(), w.Base.Name)
		if err != nil {
			return err
		}
		w.Base, w.Revision = entry.Redacted(), entry.Revision
		return w.goTo(confirmStep)
	}
	return w.goTo(v.text("go"))
}

func (w *wizard) finish() error {
	v := w.visit
	if len(w.invalid) > 0 {
		return w.confirm(http.StatusBadRequest, nil)
	}
	p, _ := w.Build(w.steps)
	entry, err := v.Save(v.r.Context(), p, w.Revision)
	if err != nil {
		return w.confirm(v.Status(err), err)
	}
	_, _ = drafts.take(v, v.r.PathValue("id")) // It expires by itself otherwise.
	return v.done("/", fmt.Sprintf("%s was saved, and is %s.", entry.Name, strings.ToUpper(string(entry.State))))
}
