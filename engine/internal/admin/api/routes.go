package api

import (
	"cmp"
	"errors"
	"net/http"
	"strconv"

	"github.com/fedrig/fedrig/engine/internal/admin"
	"github.com/fedrig/fedrig/engine/internal/directory"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/engine/internal/trace"
	"github.com/fedrig/fedrig/internal/adminapi"
	"github.com/fedrig/fedrig/internal/metadata"
)

// Partnership is a partnership with its settings, in which each secret is a placeholder.
type Partnership struct {
	adminapi.Partnership
	Settings partnership.Partnership `json:"settings"`
}

func detail(entry *registry.Entry, err error) (Partnership, error) {
	if err != nil {
		return Partnership{}, err
	}
	return Partnership{admin.Summary(entry), entry.Redacted()}, nil
}

func (s *server) partnershipRoutes() {
	handle(s, "GET /partnerships", "List the partnerships", s.listPartnerships)
	create(s, "POST /partnerships", "Create a partnership, as defined or incomplete", func(r *http.Request, p partnership.Partnership) (Partnership, error) {
		return detail(s.Save(r.Context(), p, 0))
	})
	handle(s, "GET /partnerships/{name}", "Read a partnership with its settings", func(r *http.Request, _ none) (Partnership, error) {
		return detail(s.Get(r.Context(), r.PathValue("name")))
	})
	handle(s, "PUT /partnerships/{name}?revision", "Replace the settings of a partnership that is not active, and is still at that revision", s.replacePartnership)
	handle(s, "DELETE /partnerships/{name}", "Delete a partnership that is not active", func(r *http.Request, _ none) (none, error) {
		return none{}, s.Delete(r.Context(), r.PathValue("name"))
	})
	handle(s, "POST /partnerships/{name}/activate", "Activate a defined or inactive partnership", func(r *http.Request, _ none) (Partnership, error) {
		return detail(s.Activate(r.Context(), r.PathValue("name")))
	})
	handle(s, "POST /partnerships/{name}/deactivate", "Deactivate an active partnership", func(r *http.Request, _ none) (Partnership, error) {
		return detail(s.Deactivate(r.Context(), r.PathValue("name")))
	})
	s.file("GET /partnerships/{name}/metadata?validity&key", "Export a partnership's metadata", metadata.ContentType, func(r *http.Request) ([]byte, error) {
		return s.ExportPartnership(r.Context(), r.PathValue("name"), s.exportOptions(r))
	})
	s.file("GET /partnerships/{name}/yaml", "Save a partnership as a configuration file", "application/yaml", func(r *http.Request) ([]byte, error) {
		entry, err := s.Get(r.Context(), r.PathValue("name"))
		if err != nil {
			return nil, err
		}
		return entry.YAML()
	})
}

func (s *server) listPartnerships(r *http.Request, _ none) ([]adminapi.Partnership, error) {
	snapshot, err := s.Snapshot(r.Context())
	if err != nil {
		return nil, err
	}
	all := make([]adminapi.Partnership, len(snapshot.Entries))
	for i, entry := range snapshot.Entries {
		all[i] = admin.Summary(entry)
	}
	return all, nil
}

func (s *server) replacePartnership(r *http.Request, p partnership.Partnership) (Partnership, error) {
	revision, err := strconv.ParseInt(r.FormValue("revision"), 10, 64)
	if err != nil || revision <= 0 {
		return Partnership{}, admin.Invalid("revision", errors.New("add ?revision= with the revision that you read, so that nobody's change is overwritten"))
	}
	if p.Name = cmp.Or(p.Name, r.PathValue("name")); p.Name != r.PathValue("name") {
		return Partnership{}, admin.Invalid("name", errors.New("a partnership cannot be renamed: create one with the new name"))
	}
	return detail(s.Save(r.Context(), p, revision))
}

func (s *server) exportOptions(r *http.Request) registry.Export {
	return registry.Export{Validity: r.FormValue("validity"), Key: r.FormValue("key"), Now: s.Now()}
}

func (s *server) entityRoutes() {
	handle(s, "GET /entities", "List the local and the imported entities", func(r *http.Request, _ none) ([]adminapi.Entity, error) {
		return s.AllEntities(r.Context())
	})
	handle(s, "GET /entities/local/{name}", "Read a local entity", func(r *http.Request, _ none) (adminapi.Entity, error) {
		return s.LocalEntity(r.Context(), r.PathValue("name"))
	})
	s.file("GET /entities/local/{name}/metadata?validity&key", "Export a local entity's metadata", metadata.ContentType, func(r *http.Request) ([]byte, error) {
		return s.ExportLocal(r.Context(), r.PathValue("name"), s.exportOptions(r))
	})
	handle(s, "GET /entities/remote/{entityID}", "Read an imported entity", func(r *http.Request, _ none) (adminapi.Entity, error) {
		return s.RemoteEntity(r.Context(), r.PathValue("entityID"))
	})
	handle(s, "DELETE /entities/remote/{entityID}", "Delete an imported entity; partnerships keep their copies", func(r *http.Request, _ none) (none, error) {
		return none{}, s.DeleteRemote(r.Context(), r.PathValue("entityID"))
	})
	handle(s, "POST /import/preview", "Read metadata, and store nothing", func(r *http.Request, source adminapi.Source) (adminapi.Preview, error) {
		reading, err := s.read(r, source)
		if err != nil {
			return adminapi.Preview{}, err
		}
		return s.Preview(reading, source.EntityID)
	})
	create(s, "POST /import/entity", "Import metadata as a remote entity", s.importEntity)
	create(s, "POST /import/partnership", "Import metadata as a partnership", s.importPartnership)
}

func (s *server) read(r *http.Request, source adminapi.Source) (registry.Reading, error) {
	return s.Read(r.Context(), registry.Source{File: source.File, Metadata: source.Metadata, Certificate: []byte(source.Certificate)})
}

func (s *server) pick(r *http.Request, source adminapi.Source) (metadata.Entity, error) {
	reading, err := s.read(r, source)
	if err != nil {
		return metadata.Entity{}, err
	}
	return reading.Pick(source.EntityID)
}

func (s *server) importEntity(r *http.Request, given adminapi.EntityImport) (adminapi.Entity, error) {
	entity, err := s.pick(r, given.Source)
	if err == nil {
		err = s.ImportRemote(r.Context(), entity, given.Replace)
	}
	return s.Describe(entity), err
}

func (s *server) importPartnership(r *http.Request, given adminapi.PartnershipImport) (Partnership, error) {
	entity, err := s.pick(r, given.Source)
	if err != nil {
		return Partnership{}, err
	}
	return detail(s.ImportPartnership(r.Context(), entity, partnership.Partnership{
		Name: given.Name, Side: partnership.Side(given.Side), Protocol: partnership.Protocol(given.Protocol), Entity: given.Entity,
	}))
}

func (s *server) otherRoutes() {
	handle(s, "GET /keys", "List the keys, with their certificates", func(r *http.Request, _ none) ([]admin.Key, error) {
		return s.AllKeys(r.Context())
	})
	create(s, "POST /keys", "Add a key, or have one made", func(r *http.Request, key admin.NewKey) (admin.Key, error) {
		return s.AddKey(r.Context(), key)
	})
	handle(s, "GET /users?after", "List 200 users of the embedded directory, from the name after the given one", func(r *http.Request, _ none) ([]directory.User, error) {
		return s.Users(r.Context(), r.FormValue("after"))
	})
	create(s, "POST /users", "Add a user to the embedded directory", func(r *http.Request, user admin.NewUser) (directory.User, error) {
		return s.AddUser(r.Context(), user)
	})
	handle(s, "DELETE /users/{name}", "Delete a user of the embedded directory", func(r *http.Request, _ none) (none, error) {
		return none{}, s.DeleteUser(r.Context(), r.PathValue("name"))
	})
	handle(s, "GET /transactions", "List this engine's last 200 transactions, newest first", func(*http.Request, none) ([]trace.Transaction, error) {
		return s.Trace.Recent(), nil
	})
}
