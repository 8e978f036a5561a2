// Package registry is the one service that holds the partnerships and their rules. The sign-on code reads from
// it; the configuration file, the admin pages, the API and the commands all write through it.
package registry

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"

	"github.com/fedrig/fedrig/engine/internal/directory"
	"github.com/fedrig/fedrig/engine/internal/keyring"
	"github.com/fedrig/fedrig/engine/internal/limits"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/store"
	"github.com/fedrig/fedrig/internal/binding"
)

// EmbeddedDirectory names the default directory.
const EmbeddedDirectory = "embedded"

const kind = "partnership"

// Registry is safe for concurrent use once its fields are set.
type Registry struct {
	Documents   store.Documents
	Keys        *keyring.Ring
	Entities    []*Local
	Directories map[string]directory.Directory
	Limits      limits.Limits
	// Logger is told of each change by an administrator.
	Logger *slog.Logger

	current  atomic.Pointer[Snapshot]
	loading  sync.Mutex
	deciding sync.Mutex
}

// stored is the body of a partnership's document.
type stored struct {
	partnership.Partnership
	FileDigest string `json:"fileDigest,omitempty"`
}

// Snapshot is every partnership at one revision of the store.
type Snapshot struct {
	// Entries are sorted by name.
	Entries []*Entry

	revision int64
	byName   map[string]*Entry
	bySource map[source]*Entry
}

// source is a partner as a local entity knows it. The entity ID is hashed as artifacts hash it.
type source struct {
	entity   string
	protocol partnership.Protocol
	id       [20]byte
}

func (e *Entry) source() source {
	return source{e.Entity, e.Protocol, binding.SourceID(e.Remote.EntityID)}
}

// Named returns the partnership of that name, or nil.
func (s *Snapshot) Named(name string) *Entry { return s.byName[name] }

// WithSource returns a local entity's partnership with the partner whose entity ID has that hash, or nil.
// An active one comes before any other.
func (s *Snapshot) WithSource(local *Local, protocol partnership.Protocol, sourceID [20]byte) *Entry {
	return s.bySource[source{local.Name, protocol, sourceID}]
}

// With is WithSource by entity ID.
func (s *Snapshot) With(local *Local, protocol partnership.Protocol, entityID string) *Entry {
	if entry := s.WithSource(local, protocol, binding.SourceID(entityID)); entry != nil && entry.Remote.EntityID == entityID {
		return entry
	}
	return nil
}

// Working returns the partnerships by which a local entity signs users in.
func (s *Snapshot) Working(local *Local) []*Entry {
	var working []*Entry
	for _, entry := range s.Entries {
		if entry.Local == local && entry.Works() {
			working = append(working, entry)
		}
	}
	return working
}

// Snapshot returns the partnerships as the store has them now, so that a change made on one replica holds on all.
func (r *Registry) Snapshot(ctx context.Context) (*Snapshot, error) {
	revision, err := r.Documents.Revision(ctx)
	if err != nil {
		return nil, err
	}
	if current := r.current.Load(); current != nil && current.revision == revision {
		return current, nil
	}
	r.loading.Lock()
	defer r.loading.Unlock()
	earlier := r.current.Load()
	if earlier == nil {
		earlier = &Snapshot{}
	} else if earlier.revision == revision {
		return earlier, nil
	}
	next, err := r.load(ctx, earlier, revision)
	if err == nil {
		r.current.Store(next)
	}
	return next, err
}

func (r *Registry) load(ctx context.Context, earlier *Snapshot, revision int64) (*Snapshot, error) {
	documents, err := r.Documents.Documents(ctx, kind)
	if err != nil {
		return nil, err
	}
	next := &Snapshot{revision: revision, byName: map[string]*Entry{}, bySource: map[source]*Entry{}}
	for _, document := range documents {
		entry := earlier.byName[document.Name]
		if entry == nil || entry.Revision != document.Revision || len(entry.Problems.Invalid) > 0 {
			var body stored
			if err := json.Unmarshal(document.Body, &body); err != nil {
				return nil, fmt.Errorf("the stored partnership %q cannot be read: %w", document.Name, err)
			}
			if entry, err = r.compile(ctx, body.Partnership); err != nil {
				return nil, err
			}
			entry.Revision, entry.fileDigest = document.Revision, body.FileDigest
		}
		next.Entries, next.byName[entry.Name] = append(next.Entries, entry), entry
		if entry.Remote.EntityID != "" && (next.bySource[entry.source()] == nil || entry.State == partnership.Active) {
			next.bySource[entry.source()] = entry
		}
	}
	return next, nil
}

// Get returns one partnership, or fails with store.ErrNotFound.
func (r *Registry) Get(ctx context.Context, name string) (*Entry, error) {
	snapshot, err := r.Snapshot(ctx)
	if err != nil {
		return nil, err
	}
	return snapshot.get(name)
}

func (s *Snapshot) get(name string) (*Entry, error) {
	if entry := s.Named(name); entry != nil {
		return entry, nil
	}
	return nil, fmt.Errorf("the partnership %q was %w", name, store.ErrNotFound)
}

// Close drops the idle connections to partners.
func (r *Registry) Close() {
	if current := r.current.Load(); current != nil {
		for _, entry := range current.Entries {
			if entry.Channel.Client != nil {
				entry.Channel.Client.CloseIdleConnections()
			}
		}
	}
}

func document(p partnership.Partnership, revision int64, fileDigest string) (store.Document, error) {
	body, err := json.Marshal(stored{p, fileDigest})
	if err != nil {
		return store.Document{}, errors.Join(errors.New("storing the partnership"), err)
	}
	return store.Document{Kind: kind, Name: p.Name, Revision: revision, Body: body}, nil
}
