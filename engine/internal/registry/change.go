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
	r.writing.Lock()
	defer r.writing.Unlock()
	entry, err := r.Get(ctx, name)
	if err != nil {
		return nil, err
	}
	if !entry.State.CanActivate() {
		return nil, fmt.Errorf("%w: it is %s, and only a defined or inactive one can be activated", ErrState, entry.State)
	}
	if err := entry.Problems.Err(""); err != nil {
		return nil, err
	}
	if rival := r.current.Load().bySource[entry.source()]; rival != nil && rival.State == partnership.Active {
		return nil, fmt.Errorf("%w: %w", ErrState, rivalError(rival))
	}
	return r.moveTo(ctx, entry, partnership.Active)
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
	return r.moveTo(ctx, entry, partnership.Inactive)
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

func (r *Registry) moveTo(ctx context.Context, entry *Entry, state partnership.State) (*Entry, error) {
	p := entry.Partnership
	p.State = state
	return r.write(ctx, "partnership made "+string(state), p, entry)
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
