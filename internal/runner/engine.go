package runner

import (
	"context"
	"fmt"
	"log/slog"
	"net/url"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/sampleapp"
	"github.com/fedrig/fedrig/internal/scenarios"
	"github.com/fedrig/fedrig/mockprovisioner"
)

// A bundledEngine is the engine of one scenario, with the applications around it.
type bundledEngine struct {
	*engine.Engine
	side   scenarios.Side
	config engine.Config
	clock  clock
	log    logBuffer
	// Only a relying party has these.
	app         *sampleapp.App
	provisioner *mockprovisioner.Server
}

func (e *bundledEngine) entity() string { return string(e.side) }

func (e *bundledEngine) public() string { return e.URL(e.entity()) + "/affwebservices/public" }

func (e *bundledEngine) appURL() string {
	if e.app == nil {
		return ""
	}
	return e.app.URL
}

func (e *bundledEngine) provisionerURL() string {
	if e.provisioner == nil {
		return ""
	}
	return e.provisioner.URL
}

// start keeps the engine's state in memory, unless the scenario restarts it.
func (e *bundledEngine) start(ctx context.Context, s scenarios.Scenario) (err error) {
	if slices.ContainsFunc(s.Steps, func(step scenarios.Step) bool { return step.Engine == "restart" }) {
		if e.config.DataDir, err = os.MkdirTemp("", "fedrig-engine-"); err != nil {
			return err
		}
	}
	e.config.Now, e.config.Logger = e.clock.now, slog.New(slog.NewTextHandler(&e.log, nil))
	e.Engine, err = engine.Start(ctx, e.config)
	return err
}

func (e *bundledEngine) introduceApplications(p engine.Partnership) error {
	base := e.URL(e.entity())
	e.app.Configure(sampleapp.Settings{
		EngineURL: base, Secret: p.Application.Secret, CookieName: p.Application.Cookie.Name, HeaderPrefix: p.Application.HeaderPrefix,
	})
	if p.Provisioning.Type != "remote" {
		return nil
	}
	consumer := "/saml2assertionconsumer"
	if p.Protocol == "saml11" {
		consumer = "/samlcc"
	}
	searched, _, _ := strings.Cut(p.Identification.Search, "=")
	return e.provisioner.SetEngine(mockprovisioner.Engine{
		Secret: p.Provisioning.Secret, CookieName: p.Provisioning.Cookie.Name, HeaderPrefix: p.Provisioning.HeaderPrefix,
		ReturnURL: e.public() + consumer, UsersAPI: base + usersAPI, Token: p.Provisioning.Token, LoginAttribute: searched,
	})
}

const usersAPI = "/affwebservices/provisioning/users"

func (e *bundledEngine) do(ctx context.Context, action scenarios.EngineAction) error {
	if action == "restart" {
		return e.restart(ctx)
	}
	for i := range e.config.Partnerships {
		e.config.Partnerships[i].State = "active"
		if action == "deactivate" {
			e.config.Partnerships[i].State = "inactive"
		}
	}
	return e.Apply(ctx, e.config.Partnerships...)
}

// restart comes back on the same ports, with nothing but the data folder kept.
func (e *bundledEngine) restart(ctx context.Context) (err error) {
	for i, entity := range e.config.Entities {
		address, err := url.Parse(e.URL(entity.Name))
		if err != nil {
			return err
		}
		e.config.Entities[i].Listen = "127.0.0.1:" + address.Port()
	}
	if err := e.Close(); err != nil {
		return fmt.Errorf("stopping the engine: %w", err)
	}
	e.Engine, err = engine.Start(ctx, e.config)
	return err
}

// close ignores errors, since nothing of a finished scenario is kept.
func (e *bundledEngine) close() {
	if e.Engine != nil {
		_ = e.Close()
	}
	if e.app != nil {
		_ = e.app.Close()
	}
	if e.provisioner != nil {
		_ = e.provisioner.Close()
	}
	if e.config.DataDir != "" {
		_ = os.RemoveAll(e.config.DataDir)
	}
}

type logBuffer struct {
	mu   sync.Mutex
	text strings.Builder
}

func (b *logBuffer) Write(line []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(line)
}

func (b *logBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.String()
}
