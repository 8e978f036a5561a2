package runner

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/browser"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/scenarios"
	"github.com/fedrig/fedrig/internal/target"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mocksp"
)

// external is the venue for somebody's own SP or IdP. Its mocks last for the run, since the
// target knows their addresses and may keep connections to them.
type external struct {
	parties stage
	trust   []*x509.Certificate
	has     map[scenarios.Feature]bool
}

func startExternal(ctx context.Context, t *target.Target, dataDir string) (*external, error) {
	e := &external{parties: stage{target: t, users: usersOf(t)}}
	client := &http.Client{Transport: browser.Transport(t.Certificates), Timeout: t.Patience()}
	defer client.CloseIdleConnections()
	document, err := metadata.Fetch(ctx, client, t.Metadata, maxMetadataBytes)
	if err == nil {
		err = e.parties.describe(document)
	}
	if err != nil {
		return nil, fmt.Errorf("reading the target's metadata (is the target running?): %w", err)
	}
	e.has = t.FeaturesOf(e.parties.role)
	if t.Role == scenarios.SP && len(e.parties.role.Encryption) == 0 && (e.has[scenarios.Encryption] || t.Mock.Respond.Encrypt != nil) {
		return nil, errors.New("the target file asks for encryption, and the SP's metadata has no key for it: publish one, or leave encryption out of features and mock.respond")
	}
	home, err := t.MockHome(dataDir)
	if err != nil {
		return nil, err
	}
	if e.trust = t.Certificates; t.Mock.HTTPS {
		e.trust = append(slices.Clip(e.trust), home.Key.Certificate)
	}
	if err := e.startMocks(home); err != nil {
		e.close()
		return nil, fmt.Errorf("starting the mock (mock.listen in the target file sets its address): %w", err)
	}
	if err := e.introduce(); err != nil {
		e.close()
		return nil, fmt.Errorf("the mock cannot use the target's metadata: %w", err)
	}
	return e, nil
}

const maxMetadataBytes = 256 << 20

func (e *external) startMocks(home target.Home) error {
	t := e.parties.target
	var serving *tls.Config
	if t.Mock.HTTPS {
		serving = &tls.Config{Certificates: []tls.Certificate{home.Key.TLS()}, MinVersion: tls.VersionTLS12}
	}
	if t.Role == scenarios.SP {
		return e.startIdP(home, serving)
	}
	for i, site := range home.Sites {
		sp, err := mocksp.Start(mocksp.Config{
			Listen: site.Listen, PublicURL: site.PublicURL, TLS: serving, Token: rand.Text(),
			EntityID: mockSPID(t.Mock.EntityID, i), Key: home.Key, NextKey: nextKey(home),
			SignRequests: t.Features[scenarios.SignedRequests], RootCAs: browser.Roots(t.Certificates), Limits: mocksp.Limits{BackChannelTime: t.Timeout},
		})
		if err != nil {
			return err
		}
		e.parties.sps = append(e.parties.sps, sp)
	}
	return nil
}

// nextKey returns the one further key that a mock SP can publish.
func nextKey(home target.Home) keys.Pair {
	if home.NextKey.Key != nil {
		return home.NextKey
	}
	return home.ECDSAKey
}

func mockSPID(first string, i int) string {
	first = cmp.Or(first, "urn:fedrig:mock-sp")
	if i == 0 {
		return first
	}
	return fmt.Sprint(first, "-", i+1)
}

// idpUsers describes the stage's users to the mock IdP.
func (e *external) idpUsers() (users []mockidp.User) {
	for _, name := range []string{alice, bob, carol} {
		user := e.parties.users[name]
		known := mockidp.User{Name: name, NameID: user.NameID, PersistentID: user.NameID}
		for _, attribute := range slices.Sorted(maps.Keys(user.Attributes)) {
			known.Attributes = append(known.Attributes, mockidp.Attribute{Name: attribute, Values: user.Attributes[attribute]})
		}
		users = append(users, known)
	}
	return users
}

func (e *external) startIdP(home target.Home, serving *tls.Config) (err error) {
	t := e.parties.target
	e.parties.idp, err = mockidp.Start(mockidp.Config{
		Listen: home.Sites[0].Listen, PublicURL: home.Sites[0].PublicURL, TLS: serving, Token: rand.Text(),
		RootCAs:  browser.Roots(t.Certificates),
		EntityID: t.Mock.EntityID, Key: home.Key, NextKey: home.NextKey, ECDSAKey: home.ECDSAKey, Users: e.idpUsers(),
	})
	return err
}

// introduce gives the mocks the target's metadata.
func (e *external) introduce() error {
	s, mock := &e.parties, e.parties.target.Mock
	var problems []error
	for _, sp := range s.sps {
		problems = append(problems, sp.AddPartner(mocksp.Partner{
			Metadata: string(s.metadata), EntityID: s.entityID, Proof: mock.Proof, Username: mock.Username, Password: mock.Password,
		}))
	}
	if s.idp == nil || s.pages != nil {
		return errors.Join(problems...)
	}
	own, err := metadata.ParseOne(s.idp.Metadata(), "")
	if err != nil {
		return err
	}
	s.pages = &sessionPage{target: s.target, signOnURLs: locations(own.IdP.SingleSignOn.With(urn.BindingRedirect, urn.BindingPOST))}
	return s.idp.AddPartner(mockidp.Partner{Metadata: string(s.metadata), EntityID: s.entityID, Username: mock.Username, Password: mock.Password})
}

// urls returns where the browser meets the target.
func (e *external) urls() []string {
	t, role := e.parties.target, e.parties.role
	all := append(locations(slices.Concat(role.AssertionConsumer, role.SingleSignOn)), t.Start, t.Logout, t.SignedIn.URL)
	for i, address := range all {
		all[i] = web.Origin(address)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func (e *external) lacks(needs []scenarios.Feature) []scenarios.Feature {
	return slices.DeleteFunc(slices.Clone(needs), func(feature scenarios.Feature) bool { return e.has[feature] })
}

func (e *external) stage(_ context.Context, _ scenarios.Scenario, elsewhere string) (*stage, func(), error) {
	e.parties.elsewhere = elsewhere
	if e.parties.idp != nil {
		e.parties.idp.Reset()
		e.parties.users = usersOf(e.parties.target)
		if err := e.parties.idp.SetUsers(e.idpUsers()...); err != nil {
			return nil, nil, err
		}
	}
	for _, sp := range e.parties.sps {
		sp.Reset()
	}
	return &e.parties, func() {}, e.introduce()
}

func (e *external) close() { e.parties.closeMocks() }

func (e *external) lastNameID() string {
	results := e.parties.sps[0].Results()
	if len(results) == 0 {
		return ""
	}
	return results[len(results)-1].NameID.Value
}

// learn takes a user's NameID, unless the target file states one.
func (e *external) learn(name, nameID string) {
	stated := map[string]target.User{alice: e.parties.target.Users.Alice, bob: e.parties.target.Users.Bob}
	user := e.parties.users[name]
	user.NameID = cmp.Or(stated[name].NameID, nameID)
	e.parties.users[name] = user
}

// Metadata returns what a target must trust. It does not contact the target, and does not
// take the mock's port, so it also works during a run.
func Metadata(t *target.Target, dataDir string) ([]byte, error) {
	home, err := t.MockHome(dataDir)
	if err != nil {
		return nil, err
	}
	for i := range home.Sites {
		home.Sites[i].Listen = ""
	}
	e := &external{parties: stage{target: t, users: usersOf(t)}}
	defer e.close()
	if err := e.startMocks(home); err != nil {
		return nil, err
	}
	if e.parties.idp != nil {
		return e.parties.idp.Metadata(), nil
	}
	if len(e.parties.sps) == 1 {
		return e.parties.sps[0].Metadata(), nil
	}
	aggregate := etree.NewElement("md:EntitiesDescriptor")
	aggregate.CreateAttr("xmlns:md", urn.Metadata)
	for _, sp := range e.parties.sps {
		entity, err := xmlread.Parse(sp.Metadata())
		if err != nil {
			return nil, err
		}
		aggregate.AddChild(entity)
	}
	return append(xmlread.Bytes(aggregate), '\n'), nil
}
