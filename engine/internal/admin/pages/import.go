package pages

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/fedrig/fedrig/engine/internal/admin"
	"github.com/fedrig/fedrig/engine/internal/admin/form"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/engine/internal/store"
	"github.com/fedrig/fedrig/internal/adminapi"
	"github.com/fedrig/fedrig/internal/metadata"
)

const (
	// listedEntities is how many of an aggregate's entities one page shows.
	listedEntities = 100
	// batchSize is how many entities' XML one record holds, so that no page reads a whole aggregate.
	batchSize = 200
)

type previewView struct {
	adminapi.Preview
	// Query and Matching tell of a search in an aggregate of Total entities.
	Query           string
	Matching, Total int
	// Entity is nil until one is picked.
	Entity   *adminapi.Entity
	Known    bool
	Controls []control
	Errors   []string
}

// What was read and verified is kept, so that what is imported is exactly what the preview showed.
var (
	imports     = shelf[adminapi.Preview]{"import", time.Hour}
	batches     = shelf[[]string]{"metadata", time.Hour}
	previewPage = newPage[previewView]("preview")
)

func batchID(id string, entity int) string { return fmt.Sprint(id, "/", entity/batchSize) }

func readMetadata(v *visit) error {
	d := dialog{Submit: "Preview", Back: "/", Intro: "Give a partner's metadata, or a federation's aggregate. Nothing is imported before you have seen it.", Controls: v.controls(
		form.Field{Path: "file", Label: "Metadata file", Kind: form.File, Help: "An XML file with one entity or many."},
		form.Field{Path: "url", Label: "Or a metadata URL", Help: "The engine fetches it once, now."},
		form.Field{Path: "certificate", Label: "Verify against this certificate", Kind: form.File, Help: "Optional. The metadata is refused unless this certificate's key signed it."},
	)}
	return v.ask("Import Metadata", d, func() error {
		file, fileErr := v.upload("file")
		certificate, certificateErr := v.upload("certificate")
		if err := errors.Join(fileErr, certificateErr); err != nil {
			return err
		}
		reading, err := v.Read(v.r.Context(), registry.Source{File: file, Metadata: v.text("url"), Certificate: certificate})
		if problems := admin.Problems(err); len(problems) > 0 && problems[0].Field == "metadata" {
			field := "file"
			if v.text("url") != "" {
				field = "url"
			}
			return admin.Invalid(field, errors.New(problems[0].Message))
		}
		if err != nil {
			return err
		}
		return v.hold(reading)
	})
}

func (v *visit) hold(reading registry.Reading) error {
	id, held := rand.Text(), adminapi.Preview{Signature: reading.Signature, Weakness: reading.Weakness}
	for batch := range slices.Chunk(reading.Entities, batchSize) {
		var documents []string
		for _, entity := range batch {
			held.Entities, documents = append(held.Entities, v.Outline(entity)), append(documents, string(entity.XML()))
		}
		if err := batches.put(v, batchID(id, len(held.Entities)-1), documents); err != nil {
			return err
		}
	}
	if err := imports.put(v, id, held); err != nil {
		return err
	}
	return v.redirect("/import/" + id)
}

func preview(v *visit) error {
	held, err := imports.get(v, v.r.PathValue("id"))
	if err != nil {
		return err
	}
	view := previewView{Preview: held, Query: v.text("q"), Total: len(held.Entities)}
	at := slices.IndexFunc(held.Entities, func(e adminapi.Entity) bool { return view.Total == 1 || e.EntityID == v.r.FormValue("entityID") })
	if at < 0 {
		view.Entities = slices.DeleteFunc(view.Entities, func(e adminapi.Entity) bool { return !matches(view.Query, e.EntityID) })
		view.Matching, view.Entities = len(view.Entities), view.Entities[:min(len(view.Entities), listedEntities)]
		return previewPage.show(v, http.StatusOK, "Pick an entity", view)
	}
	documents, err := batches.get(v, batchID(v.r.PathValue("id"), at))
	if err != nil {
		return err
	}
	entity, err := metadata.ParseOne([]byte(documents[at%batchSize]), "")
	if err != nil {
		return err
	}
	view.Entity = new(v.Describe(entity))
	view.Entity.Warnings = held.Entities[at].Warnings
	if _, err = v.Remote(v.r.Context(), entity.EntityID); err != nil && !errors.Is(err, store.ErrNotFound) {
		return err
	}
	view.Known, err = err == nil, nil
	if v.posted() {
		if err = v.importAs(entity); err == nil {
			return nil
		}
	}
	if kinds := v.playable(registry.Offers(entity)); len(kinds) > 0 {
		view.Controls = v.controls(
			form.Field{Path: "name", Label: "Partnership name", Help: "It cannot be changed later."},
			form.Field{Path: "kind", Label: "The engine plays", Kind: form.Choice, Options: kinds, Help: "These are the kinds that the metadata allows."})
		view.Controls[0].Value = cmp.Or(view.Controls[0].Value, suggestName(entity.EntityID))
	}
	var status int
	status, view.Errors = v.place(view.Controls, err)
	return previewPage.show(v, status, "Preview", view)
}

func suggestName(entityID string) string {
	if parsed, err := url.Parse(entityID); err == nil && parsed.Hostname() != "" {
		return parsed.Hostname()
	}
	return entityID[strings.LastIndex(entityID, ":")+1:]
}

func (v *visit) importAs(entity metadata.Entity) error {
	if as := v.text("as"); as != "partnership" {
		if err := v.ImportRemote(v.r.Context(), entity, as == "replacement"); err != nil {
			return err
		}
		return v.done("/entities", entity.EntityID+" was imported.")
	}
	p := partnership.Partnership{Name: v.text("name")}
	p.Side, p.Protocol = v.kind()
	entry, err := v.ImportPartnership(v.r.Context(), entity, p)
	if errors.Is(err, store.ErrExists) {
		err = admin.Invalid("name", err)
	}
	if err != nil {
		return err
	}
	location, err := v.openDraft(draftOf(entry))
	if err != nil {
		return err
	}
	return v.done(location, fmt.Sprintf("%s was created, and is %s. Go through its settings, or cancel to keep the defaults.", entry.Name, strings.ToUpper(string(entry.State))))
}
