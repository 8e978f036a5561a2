package engine

import (
	"context"
	"fmt"

	"github.com/fedrig/fedrig/engine/internal/directory"
	"github.com/fedrig/fedrig/engine/internal/monitor"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/engine/internal/store"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

func openStore(ctx context.Context, config Config) (*store.SQL, error) {
	if config.Store == "" {
		return store.OpenSQLite(ctx, config.DataDir)
	}
	s, err := store.OpenPostgres(ctx, config.Store)
	return s, fieldError("store", err)
}

// addDirectories does not connect, so the engine starts while a directory is down.
func (e *Engine) addDirectories(configs []Directory) error {
	for i, config := range configs {
		field := fmt.Sprintf("directories[%d]", i)
		if err := partnership.CheckName(config.Name); err != nil {
			return fieldError(field+".name", err)
		}
		if e.registry.Directories[config.Name] != nil {
			return fieldError(field+".name", fmt.Errorf("there is a directory named %q already: rename this one", config.Name))
		}
		ca, err := registry.ReadInlineOrFile(config.CA)
		if err != nil {
			return fieldError(field+".ca", err)
		}
		config.CA = string(ca)
		ldap, err := directory.NewLDAP(config)
		if err != nil {
			return yamlfile.Within(field, err)
		}
		e.registry.Directories[config.Name], e.cleanups = ldap, append(e.cleanups, ldap.Close)
	}
	return nil
}

// watch has /readyz ask the back ends, and /metrics count the outcomes.
func (e *Engine) watch() {
	e.monitor = monitor.New(e.trace.Logger)
	e.trace.Observe = e.monitor.Observe
	e.monitor.Require("store", e.store.Ping)
	for name, users := range e.registry.Directories {
		e.monitor.Require("directory "+name, users.Ping)
	}
}
