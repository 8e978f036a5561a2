package pages

import (
	"net/url"
	"slices"
	"strconv"

	"github.com/fedrig/fedrig/engine/internal/admin/form"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/internal/metadata"
)

type exportView struct {
	Back     string
	Document []control
	// Settings are the partnership's own that shape its metadata.
	Settings []control
	Revision int64
	Locked   bool
	Errors   []string
}

var exportPage = newPage[exportView]("export")

// published are the settings that the export dialog offers while a partnership is not active.
var published = []string{"description", "sso.bindings", "signing.key", "signing.requests"}

func (v *visit) exportOptions() registry.Export {
	return registry.Export{Validity: v.text("validity"), Key: v.text("key"), Now: v.Now()}
}

// export shows the dialog and, once it is posted, sends the file that document makes.
func (v *visit) export(label, name string, view exportView, document func() ([]byte, error)) error {
	aliases, err := v.Keys.Aliases(v.r.Context())
	if err != nil {
		return err
	}
	if v.posted() {
		var content []byte
		if content, err = document(); err == nil {
			return v.download(name+".xml", metadata.ContentType, content)
		}
	}
	controls := v.controls(
		form.Field{Path: "name", Label: label, Help: "The file is named after it."},
		form.Field{Path: "validity", Label: "Validity duration", Help: "How long the partner may rely on the file, such as 720h for 30 days. Leave it empty for no end."},
		form.Field{Path: "key", Label: "Sign the file with", Kind: form.Choice, Options: append(form.Options("", "No signature"), form.Named(aliases...)...),
			Help: "The alias of the key that signs the document. The partner checks it against that key's certificate."})
	controls[0].Value, controls[0].Fixed = name, true
	all := slices.Concat(controls, view.Settings)
	status, others := v.place(all, err)
	view.Document, view.Settings, view.Errors = all[:len(controls)], all[len(controls):], others
	return exportPage.show(v, status, "Export Metadata", view)
}

func exportLocal(v *visit) error {
	local, err := v.Local(v.r.PathValue("name"))
	if err != nil {
		return err
	}
	return v.export("Local entity", local.Name, exportView{Back: "/entities/local/" + url.PathEscape(local.Name)}, func() ([]byte, error) {
		return v.ExportLocal(v.r.Context(), local.Name, v.exportOptions())
	})
}

func exportPartnership(v *visit) error {
	entry, w, err := v.entryInWizard()
	if err != nil {
		return err
	}
	// The revision is among the settings, so a browser sends it only where they are not locked.
	revision, _ := strconv.ParseInt(v.r.PostFormValue("revision"), 10, 64)
	view := exportView{Back: pathOf(entry.Name), Revision: entry.Revision, Locked: entry.State == partnership.Active}
	for _, path := range published {
		if field, offered := w.steps.Field(path); offered {
			if revision != 0 {
				v.typeInto(&w.Draft, field)
				view.Revision = revision
			}
			view.Settings = append(view.Settings, w.control(field, false))
		}
	}
	return v.export("Partnership name", entry.Name, view, func() ([]byte, error) {
		// Exporting first finds a mistake in the options before anything is saved.
		content, err := v.ExportPartnership(v.r.Context(), entry.Name, v.exportOptions())
		if err != nil || len(w.Typed) == 0 {
			return content, err
		}
		p, _ := w.Build(w.steps)
		if _, err := v.Save(v.r.Context(), p, revision); err != nil {
			return nil, err
		}
		return v.ExportPartnership(v.r.Context(), entry.Name, v.exportOptions())
	})
}
