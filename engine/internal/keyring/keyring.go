// Package keyring names the engine's private keys. Those that it makes are kept in the store, so replicas share them.
package keyring

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/fedrig/fedrig/engine/internal/store"
	"github.com/fedrig/fedrig/internal/keys"
)

const kind = "key"

// ErrUnknown reports an alias that names no key.
var ErrUnknown = errors.New("there is no key with the alias")

// Ring is safe for concurrent use. An alias never changes its key while the engine runs.
type Ring struct {
	documents store.Documents
	loaded    sync.Map
}

// New returns the ring of a store.
func New(documents store.Documents) *Ring { return &Ring{documents: documents} }

// Use puts a key from the configuration under an alias, without storing it.
func (r *Ring) Use(alias string, pair keys.Pair) { r.loaded.Store(alias, pair) }

// Get returns a key, or fails with ErrUnknown.
func (r *Ring) Get(ctx context.Context, alias string) (keys.Pair, error) {
	if pair, ok := r.loaded.Load(alias); ok {
		return pair.(keys.Pair), nil
	}
	document, err := r.documents.Document(ctx, kind, alias)
	if errors.Is(err, store.ErrNotFound) {
		return keys.Pair{}, fmt.Errorf("%w %q: add it under keys", ErrUnknown, alias)
	}
	if err != nil {
		return keys.Pair{}, err
	}
	pair, err := keys.Parse(document.Body, nil, "")
	if err == nil {
		r.loaded.Store(alias, pair)
	}
	return pair, err
}

// Ensure returns a key, and makes it if the alias is new.
func (r *Ring) Ensure(ctx context.Context, alias string, keyKind keys.Kind, hosts ...string) (keys.Pair, error) {
	pair, err := r.Get(ctx, alias)
	if !errors.Is(err, ErrUnknown) {
		return pair, err
	}
	if pair, err = keys.Generate(keyKind, alias, hosts...); err == nil {
		err = r.Add(ctx, alias, pair)
	}
	if err != nil && !errors.Is(err, store.ErrExists) {
		return keys.Pair{}, err
	}
	return r.Get(ctx, alias)
}

// Add stores a key, or fails with store.ErrExists.
func (r *Ring) Add(ctx context.Context, alias string, pair keys.Pair) error {
	if _, taken := r.loaded.Load(alias); taken {
		return store.ErrExists
	}
	text, err := pair.PEM()
	if err != nil {
		return err
	}
	if _, err = r.documents.Write(ctx, store.Document{Kind: kind, Name: alias, Body: text}); errors.Is(err, store.ErrConflict) {
		return store.ErrExists
	}
	return err
}

// Aliases lists every key, sorted.
func (r *Ring) Aliases(ctx context.Context) ([]string, error) {
	documents, err := r.documents.Documents(ctx, kind)
	var aliases []string
	for _, document := range documents {
		aliases = append(aliases, document.Name)
	}
	for alias := range r.loaded.Range {
		aliases = append(aliases, alias.(string))
	}
	slices.Sort(aliases)
	return slices.Compact(aliases), err
}
