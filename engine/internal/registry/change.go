package registry

import (
	"context"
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

// Check returns a partnership as it would be stored, with its Problems, and stores nothing.
func (r *Registry) Check(ctx context.Context, p partnership.Partnership) (*Entry, error) {
	return inliner{r, map[string][]metadata.Entity{}}.check(ctx, p)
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
// Defined, or stays Inactive; p.State is not read.
func (r *Registry) Save(ctx context.Context, p partnership.Partnership, revision int64) (*Entry, error) {
	entry, err := r.Check(ctx, p)
	if err != nil {
		return nil, err
	}
	p = entry.Partnership
	earlier, err := r.Get(ctx, p.Name)
	switch {
	case errors.Is(err, store.ErrNotFound) && revision == 0:
		earlier = &Entry{}
	case err != nil:
		return nil, err
	case earlier.State == partnership.Active:
		return nil, ErrLocked
	case revision == 0:
		return nil, fmt.Errorf("the partnership %q: %w", p.Name, store.ErrExists)
	}
	switch {
	case len(entry.Problems.Invalid) > 0:
		return nil, entry.Problems.Err("")
	case len(entry.Problems.Missing) > 0:
		p.State = partnership.Incomplete
	case earlier.State == partnership.Inactive:
		p.State = partnership.Inactive
	default:
		p.State = partnership.Defined
	}
	if revision != earlier.Revision {
		return nil, store.ErrConflict
	}
	return r.write(ctx, p, earlier)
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
	_, err = r.Documents.Write(ctx, store.Document{Kind: kind, Name: name, Revision: entry.Revision})
	return err
}

// SetSigningKey changes the one setting that may change while a partnership is Active, as for a rollover.
func (r *Registry) SetSigningKey(ctx context.Context, name, alias string) (*Entry, error) {
	entry, err := r.Get(ctx, name)
	if err != nil {
		return nil, err
	}
	if _, err := r.Keys.Get(ctx, alias); err != nil {
		return nil, err
	}
	p := entry.Partnership
	p.Signing.Key = alias
	return r.write(ctx, p, entry)
}

func (r *Registry) moveTo(ctx context.Context, entry *Entry, state partnership.State) (*Entry, error) {
	p := entry.Partnership
	p.State = state
	return r.write(ctx, p, entry)
}

func (r *Registry) write(ctx context.Context, p partnership.Partnership, earlier *Entry) (*Entry, error) {
	change, err := document(p, earlier.Revision, earlier.fileDigest)
	if err != nil {
		return nil, err
	}
	if _, err := r.Documents.Write(ctx, change); err != nil {
		return nil, err
	}
	return r.Get(ctx, p.Name)
}
