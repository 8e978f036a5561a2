package registry

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/goccy/go-yaml"

	"github.com/fedrig/fedrig/engine/internal/keyring"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/store"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// Export shapes a metadata document. It changes no partnership, so an Active one allows it.
type Export struct {
	// Validity is a duration such as 720h, from Now. With none, the document has no validUntil.
	Validity string
	Now      time.Time
	// Key is the alias of the key that signs the document. With none, it is unsigned.
	Key string
}

func invalid(field string, err error) error {
	var problems partnership.Problems
	problems.Refuse(field, err)
	return problems.Err("")
}

// ExportPartnership returns the metadata that a partnership's partner needs, whether or not it is finished.
func (r *Registry) ExportPartnership(ctx context.Context, name string, options Export) ([]byte, error) {
	entry, err := r.Get(ctx, name)
	if err != nil {
		return nil, err
	}
	if entry.Local == nil {
		return nil, entry.Problems.Err("")
	}
	return r.export(ctx, entry.Metadata(), options)
}

// Local returns the local entity of that name, or fails with store.ErrNotFound.
func (r *Registry) Local(name string) (*Local, error) {
	if at := slices.IndexFunc(r.Entities, func(l *Local) bool { return l.Name == name }); at >= 0 {
		return r.Entities[at], nil
	}
	return nil, fmt.Errorf("the local entity %q was %w", name, store.ErrNotFound)
}

// ExportLocal returns a local entity's metadata for every partner.
func (r *Registry) ExportLocal(ctx context.Context, name string, options Export) ([]byte, error) {
	local, err := r.Local(name)
	if err != nil {
		return nil, err
	}
	snapshot, err := r.Snapshot(ctx)
	if err != nil {
		return nil, err
	}
	return r.export(ctx, local.Metadata(snapshot.Working(local)), options)
}

func (o Export) validUntil() (time.Time, error) {
	if o.Validity == "" {
		return time.Time{}, nil
	}
	var validity yamlfile.Duration
	err := validity.UnmarshalText([]byte(o.Validity))
	if err == nil && validity <= 0 {
		err = errors.New("the validity must be longer than zero: leave it out for a document that does not expire")
	}
	return o.Now.Add(time.Duration(validity)).Truncate(time.Second), invalid("validity", err)
}

func (r *Registry) export(ctx context.Context, entity metadata.Entity, options Export) (document []byte, err error) {
	if entity.ValidUntil, err = options.validUntil(); err != nil {
		return nil, err
	}
	if options.Key == "" {
		return entity.XML(), nil
	}
	key, err := r.Keys.Get(ctx, options.Key)
	if errors.Is(err, keyring.ErrUnknown) {
		err = invalid("key", err)
	}
	if err != nil {
		return nil, err
	}
	return entity.SignedXML(key)
}

// YAML returns a configuration file that holds this partnership alone, with placeholders for its secrets.
func (e *Entry) YAML() ([]byte, error) {
	type file struct {
		Version      int                       `json:"version"`
		Partnerships []partnership.Partnership `json:"partnerships"`
	}
	written := file{1, []partnership.Partnership{e.Redacted()}}
	text, err := yaml.MarshalWithOptions(written, yaml.UseLiteralStyleIfMultiline(true), yaml.IndentSequence(true))
	if err != nil {
		return nil, err
	}
	// The library writes some text wrongly, such as a lone carriage return. JSON is YAML too, and has no such gap.
	var read file
	if _, err := yamlfile.Decode("", text, &read); err != nil || len(read.Partnerships) != 1 || !sameSettings(read.Partnerships[0], written.Partnerships[0]) {
		return json.MarshalIndent(written, "", "  ")
	}
	return text, nil
}
