package mockidp

import (
	"cmp"
	"context"
	"crypto/x509"
	"sync"
	"testing"
	"time"

	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/mockidp/internal/compose"
)

// Server is a running mock. Its methods are safe for concurrent use.
type Server struct {
	// URL is the public base URL, with no trailing slash. The metadata is at URL + "/metadata".
	URL      string
	EntityID string
	// SSOURL takes AuthnRequests, by Redirect and by POST.
	SSOURL string

	base     *mock.Base
	config   Config
	keys     *mock.Keyring
	partners mock.Partners[partner]
	judge    mock.Judge

	signOns    mock.Table[*signOn]
	sessions   mock.Table[*session]
	logouts    mock.Table[*awaitedLogout]
	artifacts  mock.Table[*issuedArtifact]
	persistent mock.Table[bool]
	// earlier holds each partner's last assertion, for the faults that replay.
	earlier mock.Table[*compose.Message]

	// mu guards the script, and the participants of sessions.
	mu    sync.Mutex
	users users
	rules []Rule
	queue []Outcome
}

// Start listens and serves until [Server.Close].
func Start(config Config) (*Server, error) {
	keys, err := mock.NewKeyring(config.Key, config.NextKey, config.ECDSAKey)
	if err != nil {
		return nil, err
	}
	return mock.Start(mock.Settings{
		Party: party, Site: web.Site{Listen: config.Listen, PublicURL: config.PublicURL, Host: config.Host, TLS: config.TLS},
		Token: config.Token, RootCAs: config.RootCAs, Limits: config.Limits, Now: config.Now,
	}, func(base *mock.Base) (*Server, error) { return newServer(base, config, keys) })
}

// New is [Start] for a test: it fails the test on an error, and closes the mock when the test ends.
func New(tb testing.TB, config Config) *Server {
	tb.Helper()
	return mock.ForTest(tb, Start, config)
}

func newServer(base *mock.Base, config Config, keys *mock.Keyring) (*Server, error) {
	if len(config.Users) == 0 {
		config.Users = defaultUsers()
	}
	s := &Server{URL: base.URL, base: base, config: config, keys: keys, users: config.Users}
	s.EntityID, s.SSOURL = identity(s.URL, config.Dialect)
	s.EntityID = cmp.Or(config.EntityID, s.EntityID)
	if err := cmp.Or(
		s.users.validate(), s.users.check("autoLogin", config.AutoLogin), s.SetRules(config.Rules...),
		config.Dialect.check(), mock.NotNegative("skew", config.Skew), mock.AddEach(config.Partners, s.AddPartner),
	); err != nil {
		return nil, err
	}
	base.Serve(s.routes())
	return s, nil
}

// Close frees the port and drops every connection.
func (s *Server) Close() error { return s.base.Close() }

// Reset empties the queue and the journal, ends every session, and puts back the clock and the configured users and
// rules. It keeps the partners and the keys.
func (s *Server) Reset() {
	s.base.Reset()
	s.judge.Reset()
	s.signOns.Clear()
	s.sessions.Clear()
	s.logouts.Clear()
	s.artifacts.Clear()
	s.persistent.Clear()
	s.earlier.Clear()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.users, s.rules, s.queue = s.config.Users, s.config.Rules, nil
}

// Journal returns the entries that the filter selects, oldest first.
func (s *Server) Journal(filter Filter) []Entry { return s.base.Journal.Entries(filter) }

// Await returns the oldest entry that the filter selects, and waits for one until ctx ends.
func (s *Server) Await(ctx context.Context, filter Filter) (Entry, error) {
	return s.base.Journal.Wait(ctx, filter)
}

// Advance moves the mock's clock, backwards if by is negative.
func (s *Server) Advance(by time.Duration) { s.base.Advance(by) }

// RotateKey drops the current key. Config.NextKey takes its place or, without that, a new key does.
func (s *Server) RotateKey() { s.keys.Rotate() }

// Certificate returns the certificate of the current key.
func (s *Server) Certificate() *x509.Certificate { return s.keys.Current().Certificate }
