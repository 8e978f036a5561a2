package registry

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/store"
	"github.com/fedrig/fedrig/internal/metadata"
)

// Errors of a change, beside store.ErrNotFound, store.ErrExists, store.ErrConflict and joined *yamlfile.FieldError.
var (
	ErrLocked = errors.New("an active partnership cannot be changed or deleted: deactivate it first")
	ErrState  = errors.New("the partnership's state does not allow this")
)

// Check returns a partnership as Save would store it, with its Problems, and stores nothing. It reads URLs but no
// files, which only the configuration may name.
func (r *Registry) Check(ctx context.Context, p partnership.Partnership) (*Entry, error) {
	p.State = ""
	return inliner{Registry: r, read: map[string][]metadata.Entity{}}.check(ctx, p)
}

func (n inliner) check(ctx context.Context, p partnership.Partnership) (*Entry, error) {
	unread := n.inline(ctx, &p)
	entry, err := n.compile(ctx, p)
	if err == nil && len(unread.Invalid) > 0 {
		// What compile made of sources that could not be read would only mislead.
		entry.Problems = unread
	}
	return entry, err
}

// Save creates a partnership where revision is 0, and else replaces that revision. It becomes Incomplete or
// Defined, or stays Inactive; p.State is not read. A secret given as its placeholder keeps its value. Saving
// what is stored already changes nothing, and so succeeds in any state.
func (r *Registry) Save(ctx context.Context, p partnership.Partnership, revision int64) (*Entry, error) {
	earlier, err := r.Get(ctx, p.Name)
	switch {
	case errors.Is(err, store.ErrNotFound) && revision == 0:
		earlier = &Entry{}
	case err != nil:
		return nil, err
	case revision == 0:
		return nil, taken("partnership", p.Name)
	}
	unknown := earlier.restoreSecrets(&p)
	entry, err := r.Check(ctx, p)
	if err != nil {
		return nil, err
	}
	p, p.State = entry.Partnership, earlier.State
	switch err := unknown.Err(""); {
	case revision != 0 && sameSettings(p, earlier.Partnership):
		return earlier, nil
	case earlier.State == partnership.Active:
		return nil, ErrLocked
	case revision != earlier.Revision:
		return nil, fmt.Errorf("the partnership %q was not saved: %w", p.Name, store.ErrConflict)
	case err != nil:
		return nil, err
	case len(entry.Problems.Invalid) > 0:
		return nil, entry.Problems.Err("")
	case len(entry.Problems.Missing) > 0:
		p.State = partnership.Incomplete
	case earlier.State != partnership.Inactive:
		p.State = partnership.Defined
	}
	return r.write(ctx, "partnership saved", p, earlier)
}

func taken(what, name string) error {
	return fmt.Errorf("the %s %q was not added: %w", what, name, store.ErrExists)
}

func sameSettings(a, b partnership.Partnership) bool {
	first, firstErr := json.Marshal(a)
	second, secondErr := json.Marshal(b)
	return firstErr == nil && secondErr == nil && bytes.Equal(first, second)
}

// Activate makes a Defined or Inactive partnership Active.
func (r *Registry) Activate(ctx context.Context, name string) (*Entry, error) {
	revision, err := r.decide(ctx, func(snapshot *Snapshot) ([]store.Document, error) { return activation(snapshot, name) })
	if err != nil {
		return nil, err
	}
	r.Logger.InfoContext(ctx, "partnership made active", "name", name, "revision", revision)
	return r.Get(ctx, name)
}

func activation(snapshot *Snapshot, name string) ([]store.Document, error) {
	entry, err := snapshot.get(name)
	if err != nil {
		return nil, err
	}
	if !entry.State.CanActivate() {
		return nil, fmt.Errorf("%w: it is %s, and only a defined or inactive one can be activated", ErrState, entry.State)
	}
	if err := entry.Problems.Err(""); err != nil {
		return nil, err
	}
	if rival := snapshot.bySource[entry.source()]; rival != nil && rival.State == partnership.Active {
		return nil, fmt.Errorf("%w: %w", ErrState, rivalError(rival))
	}
	p := entry.Partnership
	p.State = partnership.Active
	change, err := document(p, entry.Revision, entry.fileDigest)
	return []store.Document{change}, err
}

// decide writes changes that depend on the other partnerships. Where another replica wrote first, it plans again.
func (r *Registry) decide(ctx context.Context, plan func(*Snapshot) ([]store.Document, error)) (int64, error) {
	r.deciding.Lock()
	defer r.deciding.Unlock()
	for ctx.Err() == nil {
		snapshot, err := r.Snapshot(ctx)
		if err != nil {
			return 0, err
		}
		changes, err := plan(snapshot)
		if err != nil || len(changes) == 0 {
			return snapshot.revision, err
		}
		if revision, err := r.Documents.WriteAt(ctx, snapshot.revision, changes...); !errors.Is(err, store.ErrConflict) {
			return revision, err
		}
	}
	return 0, ctx.Err()
}

func rivalError(rival *Entry) error {
	return fmt.Errorf("the partnership %q is active with the same partner: deactivate it first", rival.Name)
}

// Deactivate makes an Active partnership Inactive. Flows that are under way fail at their next step.
func (r *Registry) Deactivate(ctx context.Context, name string) (*Entry, error) {
	entry, err := r.Get(ctx, name)
	if err != nil {
		return nil, err
	}
	if entry.State != partnership.Active {
		return nil, fmt.Errorf("%w: it is %s, and only an active one can be deactivated", ErrState, entry.State)
	}
	p := entry.Partnership
	p.State = partnership.Inactive
	return r.write(ctx, "partnership made inactive", p, entry)
}

// Delete removes a partnership that is not Active.
func (r *Registry) Delete(ctx context.Context, name string) error {
	entry, err := r.Get(ctx, name)
	if err != nil {
		return err
	}
	if entry.State == partnership.Active {
		return ErrLocked
	}
	return r.commit(ctx, "partnership deleted", name, store.Document{Kind: kind, Name: name, Revision: entry.Revision})
}

func (r *Registry) write(ctx context.Context, event string, p partnership.Partnership, earlier *Entry) (*Entry, error) {
	change, err := document(p, earlier.Revision, earlier.fileDigest)
	if err != nil {
		return nil, err
	}
	if err := r.commit(ctx, event, p.Name, change); err != nil {
		return nil, err
	}
	return r.Get(ctx, p.Name)
}

// commit writes a change that an administrator made, and logs it.
func (r *Registry) commit(ctx context.Context, event, name string, change store.Document) error {
	revision, err := r.Documents.Write(ctx, change)
	if err == nil {
		r.Logger.InfoContext(ctx, event, "name", name, "revision", revision)
	}
	return err
}
