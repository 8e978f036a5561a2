// Package engine is a federation engine for SAML 2.0 and 1.1: asserting party, relying party, provisioning and
// single logout. Start one with a Config; docs/configuration.md describes it.
package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/fedrig/fedrig/engine/internal/directory"
	"github.com/fedrig/fedrig/engine/internal/keyring"
	"github.com/fedrig/fedrig/engine/internal/limits"
	"github.com/fedrig/fedrig/engine/internal/monitor"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/engine/internal/store"
	"github.com/fedrig/fedrig/engine/internal/trace"
	"github.com/fedrig/fedrig/internal/web"
)

const shutdownGrace = 5 * time.Second

// Engine is a running engine.
type Engine struct {
	now      func() time.Time
	store    *store.SQL
	registry *registry.Registry
	trace    *trace.Log
	monitor  *monitor.Monitor
	servers  []*web.Server

	adminURL, adminToken string
	// cleanups run once the servers have stopped, last first.
	cleanups []func() error
	closing  sync.Once
}

// Start opens the store, loads the configuration and serves every local entity. ctx bounds the start alone.
// A configuration that cannot work is refused, with the field and, if it came from LoadConfig, the line.
func Start(ctx context.Context, config Config) (*Engine, error) {
	e := &Engine{now: config.Now, trace: &trace.Log{Logger: cmp.Or(config.Logger, slog.New(slog.DiscardHandler))}}
	if e.now == nil {
		e.now = time.Now
	}
	if err := e.start(ctx, config); err != nil {
		return nil, errors.Join(config.locate(err), e.Close())
	}
	return e, nil
}

func (e *Engine) start(ctx context.Context, config Config) (err error) {
	if err := config.validate(); err != nil {
		return err
	}
	if e.store, err = openStore(ctx, config); err != nil {
		return err
	}
	e.cleanups = append(e.cleanups, e.store.Close)
	e.registry = &registry.Registry{
		Documents: e.store, Keys: keyring.New(e.store), Limits: limits.Filled(config.Limits), Logger: e.trace.Logger,
		Directories: map[string]directory.Directory{registry.EmbeddedDirectory: e.store.Users()},
	}
	if err := e.addDirectories(config.Directories); err != nil {
		return err
	}
	e.watch()
	if err := e.loadKeys(ctx, config); err != nil {
		return err
	}
	for i, entity := range config.entities() {
		if err := e.bind(ctx, entity); err != nil {
			return fieldError(fmt.Sprintf("entities[%d]", i), err)
		}
	}
	if err := e.store.Users().LoadFile(ctx, config.fileUsers()); err != nil {
		return fmt.Errorf("storing the users: %w", err)
	}
	if err := e.registry.LoadFile(ctx, config.Partnerships); err != nil {
		return err
	}
	for i, local := range e.registry.Entities {
		e.servers[i].Serve(e.routes(local))
	}
	e.sweepInBackground(context.WithoutCancel(ctx))
	return e.serveAdmin(ctx, config)
}

// Close lets requests in flight finish, for five seconds at most, and frees the ports and the store.
func (e *Engine) Close() (err error) {
	e.closing.Do(func() {
		ctx, cancel := context.WithTimeout(context.Background(), shutdownGrace)
		defer cancel()
		for _, server := range e.servers {
			err = errors.Join(err, server.Shutdown(ctx))
		}
		if e.registry != nil {
			e.registry.Close()
		}
		for i := len(e.cleanups) - 1; i >= 0; i-- {
			err = errors.Join(err, e.cleanups[i]())
		}
	})
	return err
}

func (e *Engine) local(name string) *registry.Local {
	for _, local := range e.registry.Entities {
		if local.Name == name {
			return local
		}
	}
	return nil
}

// URL returns the base URL of the local entity with that name, or "" where there is none.
func (e *Engine) URL(entity string) string {
	if local := e.local(entity); local != nil {
		return local.BaseURL
	}
	return ""
}

// Metadata returns what the local entity with that name serves at /metadata.
func (e *Engine) Metadata(ctx context.Context, entity string) ([]byte, error) {
	local := e.local(entity)
	if local == nil {
		return nil, fmt.Errorf("there is no local entity named %q", entity)
	}
	snapshot, err := e.registry.Snapshot(ctx)
	if err != nil {
		return nil, err
	}
	return local.Metadata(snapshot.Working(local)).XML(), nil
}

// Apply adds or replaces partnerships, all or none, with the authority of the configuration file: they are active
// unless they say otherwise, and an active one may be replaced.
func (e *Engine) Apply(ctx context.Context, partnerships ...Partnership) error {
	return e.registry.Apply(ctx, partnerships)
}

// Reset forgets every session and pending flow, and the embedded directory's identifiers and provisioned users.
// Partnerships, keys and the configuration's users stay.
func (e *Engine) Reset(ctx context.Context) error { return e.store.Reset(ctx) }
