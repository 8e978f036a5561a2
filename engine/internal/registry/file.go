package registry

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/store"
	"github.com/fedrig/fedrig/internal/metadata"
)

// LoadFile takes the partnerships of the configuration file, all or none. The last edit wins: one that changed in
// the file since the last start replaces the stored one, and one that did not keeps what was done to it at run
// time. Those that left the file are removed.
func (r *Registry) LoadFile(ctx context.Context, partnerships []partnership.Partnership) error {
	return r.apply(ctx, partnerships, true)
}

// Apply stores partnerships as they are given, Active unless they say otherwise, over any of the same name.
func (r *Registry) Apply(ctx context.Context, partnerships []partnership.Partnership) error {
	return r.apply(ctx, partnerships, false)
}

func (r *Registry) apply(ctx context.Context, partnerships []partnership.Partnership, file bool) error {
	entries, err := r.checkAll(ctx, partnerships)
	if err != nil {
		return err
	}
	_, err = r.decide(ctx, func(snapshot *Snapshot) ([]store.Document, error) { return plan(snapshot, entries, file) })
	return err
}

func fieldPrefix(i int) string { return fmt.Sprintf("partnerships[%d].", i) }

func (r *Registry) checkAll(ctx context.Context, partnerships []partnership.Partnership) ([]*Entry, error) {
	sources := inliner{Registry: r, files: true, read: map[string][]metadata.Entity{}}
	named := map[string]bool{}
	var entries []*Entry
	var problems []error
	for i, p := range partnerships {
		p.State = cmp.Or(p.State, partnership.Active)
		entry, err := sources.check(ctx, p)
		if err != nil {
			return nil, err
		}
		if named[p.Name] {
			entry.Problems.Refuse("name", fmt.Errorf("two partnerships are named %q: rename one", p.Name))
		}
		if p.State == partnership.Incomplete {
			entry.Problems.Missing = nil
		}
		named[p.Name] = true
		entries, problems = append(entries, entry), append(problems, entry.Problems.Err(fieldPrefix(i)))
	}
	return entries, errors.Join(problems...)
}

func plan(snapshot *Snapshot, entries []*Entry, file bool) ([]store.Document, error) {
	var changes []store.Document
	given := map[string]bool{}
	for _, entry := range entries {
		given[entry.Name] = true
	}
	active := map[source]*Entry{}
	for _, earlier := range snapshot.Entries {
		switch {
		case given[earlier.Name]:
		case file && earlier.FromFile():
			changes = append(changes, store.Document{Kind: kind, Name: earlier.Name, Revision: earlier.Revision})
		case earlier.State == partnership.Active:
			active[earlier.source()] = earlier
		}
	}
	for i, entry := range entries {
		earlier := cmp.Or(snapshot.Named(entry.Name), &Entry{})
		digest := earlier.fileDigest
		if file {
			body, err := json.Marshal(entry.Partnership)
			if err != nil {
				return nil, err
			}
			digest = store.Digest(string(body))
		}
		if file && digest == earlier.fileDigest {
			entry = earlier
		} else {
			change, err := document(entry.Partnership, earlier.Revision, digest)
			if err != nil {
				return nil, err
			}
			changes = append(changes, change)
		}
		if entry.State != partnership.Active {
			continue
		}
		if rival := active[entry.source()]; rival != nil {
			var problems partnership.Problems
			problems.Refuse("partner", rivalError(rival))
			return nil, problems.Err(fieldPrefix(i))
		}
		active[entry.source()] = entry
	}
	return changes, nil
}
