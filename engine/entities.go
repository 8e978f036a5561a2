package engine

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/fedrig/fedrig/engine/internal/asserting"
	"github.com/fedrig/fedrig/engine/internal/logout"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/party"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/engine/internal/relying"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
)

func (c Config) entities() []Entity {
	if len(c.Entities) > 0 {
		return c.Entities
	}
	return []Entity{{Name: "idp", Side: partnership.Asserting}, {Name: "sp", Side: partnership.Relying}}
}

// loadKeys reads the given keys, and makes the missing ones side by side, since each takes a while.
func (e *Engine) loadKeys(ctx context.Context, config Config) error {
	ring := e.registry.Keys
	toMake := map[string]keys.Kind{}
	for _, entity := range config.entities() {
		if len(entity.Keys) == 0 {
			toMake[entity.Name] = keys.RSA
		}
	}
	for i, key := range config.Keys {
		if toMake[key.Alias] = key.Kind; key.Key == "" {
			continue
		}
		keyData, keyErr := registry.ReadInlineOrFile(key.Key)
		certificateData, certificateErr := registry.ReadInlineOrFile(key.Certificate)
		pair, parseErr := keys.Parse(keyData, certificateData, key.Password)
		if err := cmp.Or(keyErr, certificateErr, parseErr); err != nil {
			return fieldError(fmt.Sprintf("keys[%d]", i), err)
		}
		ring.Use(key.Alias, pair)
	}
	var making errgroup.Group
	for alias, kind := range toMake {
		making.Go(func() error {
			_, err := ring.Ensure(ctx, alias, kind)
			return err
		})
	}
	return making.Wait()
}

// bind opens an entity's listener, which fixes its base URL.
func (e *Engine) bind(ctx context.Context, entity Entity) error {
	local := &registry.Local{
		Name: entity.Name, Side: entity.Side, EntityID: cmp.Or(entity.EntityID, "urn:fedrig:engine-"+entity.Name),
		KeyAliases: entity.Keys, CookieDomain: entity.CookieDomain,
		SessionLifetime: cmp.Or(time.Duration(entity.SessionLifetime), 8*time.Hour),
		LoginContext:    partnership.ClassURI(cmp.Or(entity.LoginContext, urn.ClassProtectedPassword)),
	}
	if len(local.KeyAliases) == 0 {
		local.KeyAliases = []string{entity.Name}
	}
	for _, alias := range local.KeyAliases {
		pair, err := e.registry.Keys.Get(ctx, alias)
		if err != nil {
			return err
		}
		local.Keys = append(local.Keys, pair)
	}
	base, err := url.Parse(entity.BaseURL)
	if err != nil {
		return err
	}
	site := web.Site{Listen: entity.Listen, PublicURL: entity.BaseURL}
	if entity.HTTPS || entity.TLSKey != "" {
		if site.TLS, err = e.serverTLS(ctx, entity, cmp.Or(base.Hostname(), "localhost")); err != nil {
			return err
		}
	}
	server, err := listen(site, *base)
	if err != nil {
		return err
	}
	local.BaseURL = server.URL
	e.servers, e.registry.Entities = append(e.servers, server), append(e.registry.Entities, local)
	return nil
}

// listen binds a site whose public URL is base. A local one names the port to take, where 0 is any.
func listen(site web.Site, base url.URL) (*web.Server, error) {
	if site.Listen == "" && web.IsLocalHost(base.Hostname()) && base.Port() != "" {
		site.Listen = ":" + base.Port()
	}
	server, err := web.Listen(site)
	if err == nil && base.Port() == "0" {
		base.Host = net.JoinHostPort(base.Hostname(), strconv.Itoa(server.Addr.Port))
		server.URL = strings.TrimRight(base.String(), "/")
	}
	return server, err
}

// serverTLS asks for client certificates without judging them: the back channels hold them to the partner's keys.
func (e *Engine) serverTLS(ctx context.Context, entity Entity, host string) (*tls.Config, error) {
	var pair keys.Pair
	var err error
	if entity.TLSKey != "" {
		pair, err = e.registry.Keys.Get(ctx, entity.TLSKey)
	} else {
		pair, err = e.registry.Keys.Ensure(ctx, "tls-"+host, keys.ECDSA, host)
	}
	if err != nil {
		return nil, errors.Join(errors.New("the key for HTTPS"), err)
	}
	return &tls.Config{Certificates: []tls.Certificate{pair.TLS()}, ClientAuth: tls.RequestClientCert, MinVersion: tls.VersionTLS12}, nil
}

func (e *Engine) routes(local *registry.Local) http.Handler {
	p := &party.Party{Local: local, Registry: e.registry, Records: e.store, Trace: e.trace, Now: e.now}
	mux := http.NewServeMux()
	p.Routes(mux)
	e.monitor.Routes(mux)
	logout.Routes(p, mux, relying.Withdraw)
	if local.Side == partnership.Asserting {
		asserting.Routes(p, mux)
		return mux
	}
	side := relying.New(p, mux)
	e.cleanups = append(e.cleanups, func() error {
		side.Close()
		return nil
	})
	return mux
}
