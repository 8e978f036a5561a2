package runner

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"crypto/x509"
	"errors"
	"fmt"
	"html"
	"slices"
	"strings"
	"sync"

	"golang.org/x/crypto/bcrypt"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/sampleapp"
	"github.com/fedrig/fedrig/internal/scenarios"
	"github.com/fedrig/fedrig/internal/target"
	"github.com/fedrig/fedrig/internal/yamlfile"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mockprovisioner"
	"github.com/fedrig/fedrig/mocksp"
)

// bundled is the venue for the engine. Each scenario gets new parties, which share what is
// slow to make: keys and password hashes.
type bundled struct {
	mu     sync.Mutex
	keys   map[string]keys.Pair
	hashes map[string]string
}

func newBundled() *bundled {
	return &bundled{keys: map[string]keys.Pair{}, hashes: map[string]string{}}
}

// certificates returns those of the engine's own keys, which a scenario may use for HTTPS.
func (v *bundled) certificates() ([]*x509.Certificate, error) {
	b := &builder{bundled: v}
	return []*x509.Certificate{b.key("engine-idp", keys.RSA).Certificate, b.key("engine-sp", keys.RSA).Certificate}, b.err
}

func (*bundled) lacks([]scenarios.Feature) []scenarios.Feature { return nil }

func (*bundled) close() {}

// A builder sets up one stage, and keeps the first error.
type builder struct {
	*bundled
	*stage
	scenario scenarios.Scenario
	err      error
}

func (b *builder) keep(err error) bool {
	b.err = cmp.Or(b.err, err)
	return b.err == nil
}

func (b *builder) needs(feature scenarios.Feature) bool {
	return slices.Contains(b.scenario.Needs, feature)
}

func (b *builder) key(name string, kind keys.Kind) keys.Pair {
	name += "-" + string(cmp.Or(kind, keys.RSA))
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.keys[name].Key == nil {
		pair, err := keys.Generate(cmp.Or(kind, keys.RSA), name, "idp.localhost", "fed.rp.localhost")
		b.keep(err)
		b.keys[name] = pair
	}
	return b.keys[name]
}

func (b *builder) user(name string, groups ...string) engine.User {
	return engine.User{Name: name, Password: name, Groups: groups, Attributes: engine.Attributes{
		"mail": {name + "@example.test"}, "givenName": {strings.ToUpper(name[:1]) + name[1:]}, "sn": {"Example"},
	}}
}

func (v *bundled) stage(ctx context.Context, s scenarios.Scenario, elsewhere string) (*stage, func(), error) {
	t := &target.Target{Role: s.Side()}
	b := &builder{bundled: v, scenario: s, stage: &stage{target: t, users: usersOf(t), elsewhere: elsewhere, engine: &bundledEngine{side: s.Side()}}}
	strike := func() {
		b.engine.close()
		b.closeMocks()
	}
	if s.Side() == scenarios.SP {
		b.startRelyingPartners()
	} else {
		b.startMockSPs()
	}
	if b.err == nil {
		b.engine.config = b.config()
	}
	if b.err != nil || !b.keep(b.engine.start(ctx, s)) || !b.keep(b.introduce(ctx)) {
		strike()
		return nil, nil, b.err
	}
	return b.stage, strike, nil
}

func (b *builder) startRelyingPartners() {
	now := b.engine.clock.now
	config := mockidp.Config{Host: "mock-idp.localhost", Key: b.key("mock", keys.RSA), Now: now}
	if b.needs(scenarios.KeyRollover) {
		config.NextKey = b.key("mock-next", keys.RSA)
	}
	if b.needs(scenarios.ECDSA) {
		config.ECDSAKey = b.key("mock", keys.ECDSA)
	}
	var err error
	b.idp, err = mockidp.Start(config)
	b.keep(err)
	b.engine.app, err = sampleapp.Start(sampleapp.Config{Host: "app.rp.localhost", Now: now})
	b.keep(err)

	// Headers are the delivery that crosses domains, so that is how they are tested.
	var wanted engine.Partnership
	b.keep(layOver(b.scenario.Setup.Partnership, &wanted, strings.NewReplacer()))
	host := "prov.rp.localhost"
	if wanted.Provisioning.Delivery == "headers" {
		host = "prov.other.localhost"
	}
	b.engine.provisioner, err = mockprovisioner.Start(mockprovisioner.Config{Host: host, Now: now})
	b.keep(err)
}

func (b *builder) startMockSPs() {
	setup := b.scenario.Setup.MockSP
	config := mocksp.Config{
		Host: "mock-sp.localhost", Key: b.key("mock", keys.RSA), Now: b.engine.clock.now,
		SignRequests: setup.SignRequests || b.needs(scenarios.SignedRequests),
		Bindings:     setup.Bindings, LogoutBindings: setup.LogoutBindings, DefaultEndpoint: setup.DefaultEndpoint,
	}
	switch {
	case setup.NextKey == "ecdsa" || b.needs(scenarios.ECDSA):
		config.NextKey = b.key("mock", keys.ECDSA)
	case setup.NextKey == "rsa" || b.needs(scenarios.KeyRollover):
		config.NextKey = b.key("mock-next", keys.RSA)
	}
	for i := range mockSPNames {
		if i > 0 {
			name := fmt.Sprint("mock-sp-", i+1)
			config = mocksp.Config{Host: name + ".localhost", EntityID: mockSPID("", i), Key: b.key(name, keys.RSA), Now: config.Now, SignRequests: config.SignRequests}
		}
		sp, err := mocksp.Start(config)
		if !b.keep(err) {
			return
		}
		if b.sps = append(b.sps, sp); !b.needs(scenarios.SeveralSPs) {
			return
		}
	}
}

func (b *builder) config() engine.Config {
	entity := engine.Entity{Name: "idp", Side: "asserting", BaseURL: "http://idp.localhost:0"}
	if b.idp != nil {
		entity = engine.Entity{Name: "sp", Side: "relying", BaseURL: "http://fed.rp.localhost:0", CookieDomain: "rp.localhost"}
	}
	config := engine.Config{
		Entities: []engine.Entity{entity},
		Users:    []engine.User{b.user(alice, "staff", "admins"), b.user(bob, "staff")},
	}
	if b.idp != nil {
		config.Partnerships = append(config.Partnerships, b.partnership("mock-idp", entity.Side, b.idp.Metadata()))
	}
	if second := b.scenario.Setup.SecondIdP; second != "" {
		renamed := bytes.ReplaceAll(b.idp.Metadata(), []byte(b.idp.EntityID), []byte(html.EscapeString(second)))
		config.Partnerships = append(config.Partnerships, b.partnership("second-idp", entity.Side, renamed))
	}
	for i, sp := range b.sps {
		config.Partnerships = append(config.Partnerships, b.partnership(mockSPID("mock-sp", i), entity.Side, sp.Metadata()))
	}
	b.keep(layOver(b.scenario.Setup.Engine, &config, b.placeholders()))
	if !slices.ContainsFunc(config.Keys, func(key engine.Key) bool { return key.Alias == entity.Name }) {
		config.Keys = append(config.Keys, engine.Key{Alias: entity.Name})
	}
	b.supply(&config)
	return config
}

// supply puts in keys and hashes that the engine would otherwise make on every start.
func (b *builder) supply(config *engine.Config) {
	for i, key := range config.Keys {
		if pair := b.key("engine-"+key.Alias, key.Kind); key.Key == "" && b.err == nil {
			text, err := pair.PEM()
			b.keep(err)
			config.Keys[i] = engine.Key{Alias: key.Alias, Key: string(text)}
		}
	}
	for i, user := range config.Users {
		if user.Password != "" {
			config.Users[i].Password, config.Users[i].PasswordHash = "", b.hash(user.Password)
		}
	}
}

func (b *builder) hash(password string) string {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.hashes[password] == "" {
		hash, err := bcrypt.GenerateFromPassword([]byte(password), bcrypt.MinCost)
		b.keep(err)
		b.hashes[password] = string(hash)
	}
	return b.hashes[password]
}

// partnership has the features that the scenario needs, under the scenario's own settings.
func (b *builder) partnership(name string, side engine.Side, partner []byte) engine.Partnership {
	p := engine.Partnership{Name: name, Side: side, Partner: engine.Partner{Metadata: string(partner)}}
	if b.needs(scenarios.SAML11) || b.needs(scenarios.SAML11Artifact) {
		p.Protocol = "saml11"
	}
	p.Signing.Requests = b.needs(scenarios.SignedRequests)
	if b.idp != nil {
		p.Application.Target = b.engine.appURL() + "/"
	} else {
		p.Encryption.Assertion = b.needs(scenarios.Encryption)
		p.SSO.AllowCreate = b.needs(scenarios.PersistentID)
		if p.Protocol == "saml11" && b.scenario.Binding != "" {
			// The SAML 1.1 link cannot ask for a binding.
			p.SSO.Bindings = []engine.Binding{engine.Binding(b.scenario.Binding)}
		}
	}
	if b.scenario.Setup.MockSP.Proof == mocksp.ProofBasic {
		p.BackChannel.Username, p.BackChannel.Password = name, secret()
	}
	b.keep(layOver(b.scenario.Setup.Partnership, &p, b.placeholders()))
	if remote := &p.Provisioning; remote.Type == "remote" {
		remote.URL = cmp.Or(remote.URL, b.engine.provisionerURL()+"/")
		remote.Secret, remote.Token = cmp.Or(remote.Secret, secret()), cmp.Or(remote.Token, secret())
	}
	if delivery := p.Application.Delivery; delivery == "openFormat" || delivery == "headers" {
		p.Application.Secret = cmp.Or(p.Application.Secret, secret())
	}
	return p
}

func secret() string { return rand.Text() + rand.Text() }

func layOver[T any](overlay *scenarios.Overlay, value *T, placeholders *strings.Replacer) error {
	if overlay == nil {
		return nil
	}
	_, err := yamlfile.Decode("setup", []byte(placeholders.Replace(overlay.YAML)), value)
	return err
}

// Validate checks the set-up of a scenario against the engine's configuration, which the
// scenarios package does not know.
func Validate(s scenarios.Scenario) error {
	none := strings.NewReplacer()
	err := errors.Join(layOver(s.Setup.Partnership, &engine.Partnership{}, none), layOver(s.Setup.Engine, &engine.Config{}, none))
	if err != nil {
		return fmt.Errorf("%s:%d: %s: %w", s.File, s.Line, s.Case, err)
	}
	return nil
}

// introduce tells the other parties about the engine, now that it has an address.
func (b *builder) introduce(ctx context.Context) error {
	document, err := b.engine.Metadata(ctx, b.engine.entity())
	if err != nil {
		return err
	}
	if err := b.describe(document); err != nil {
		return err
	}
	partnerships := b.engine.config.Partnerships
	for i, sp := range b.sps {
		channel := partnerships[min(i, len(partnerships)-1)].BackChannel
		b.keep(sp.AddPartner(mocksp.Partner{Metadata: string(document), Proof: b.scenario.Setup.MockSP.Proof, Username: channel.Username, Password: channel.Password}))
	}
	if b.idp == nil {
		return b.err
	}
	p := partnerships[0]
	b.keep(b.idp.AddPartner(mockidp.Partner{Metadata: string(document), Username: p.BackChannel.Username, Password: p.BackChannel.Password}))
	return errors.Join(b.err, b.engine.introduceApplications(p))
}
