package mocksp

import (
	"cmp"
	"context"
	"crypto/x509"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/web"
)

const (
	party           = "mock service provider"
	defaultEntityID = "urn:fedrig:mock-sp"
)

// Server is a running mock. Its methods are safe for concurrent use.
type Server struct {
	// URL is the public base URL, with no trailing slash. The metadata is at URL + "/metadata".
	URL      string
	EntityID string

	base     *mock.Base
	config   Config
	keys     *mock.Keyring
	partners mock.Partners[partner]
	judge    mock.Judge

	lastLink  atomic.Int64
	links     mock.Table[scripted]
	waiting   mock.Table[*asked]   // by request ID
	artifacts mock.Table[*arrival] // by artifact
	sessions  mock.Table[*session]
	results   mock.Table[Result] // by number

	mu           sync.Mutex
	lastResult   int
	logoutAnswer LogoutAnswer
}

// Start listens and serves until [Server.Close].
func Start(config Config) (*Server, error) {
	keys, err := mock.NewKeyring(config.Key, config.NextKey, KeyPair{})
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
	if len(config.LogoutBindings) == 0 {
		config.LogoutBindings = []Binding{Redirect, POST, SOAP}
	}
	s := &Server{URL: base.URL, EntityID: cmp.Or(config.EntityID, defaultEntityID), base: base, config: config, keys: keys}
	if err := cmp.Or(config.validate(), mock.AddEach(config.Partners, s.AddPartner)); err != nil {
		return nil, err
	}
	base.Serve(s.routes())
	return s, nil
}

func (s *Server) routes() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", s.serveHome)
	mux.HandleFunc("GET /whoami", s.serveWhoAmI)
	mux.HandleFunc("GET /login", s.serveLogin)
	mux.HandleFunc("GET /logout", func(w http.ResponseWriter, r *http.Request) {
		s.startLogout(w, r, Logout{Via: Binding(r.FormValue("via"))})
	})
	mux.HandleFunc("GET /links/{id}", s.serveLink)
	mux.HandleFunc("GET /results/{number}", s.serveResult)
	mux.HandleFunc("/acs/", s.serveConsumer)
	mux.HandleFunc(logoutPath, s.serveLogout)
	mux.HandleFunc("POST "+soapLogoutPath, s.serveSOAPLogout)
	s.mountControl(mux)
	return mux
}

// Close frees the port and drops every connection.
func (s *Server) Close() error { return s.base.Close() }

// Reset forgets sessions, links, waiting requests, results and the journal,
// and puts back the clock and the logout answer. It keeps the partners and the keys.
func (s *Server) Reset() {
	s.base.Reset()
	s.judge.Reset()
	s.links.Clear()
	s.waiting.Clear()
	s.artifacts.Clear()
	s.sessions.Clear()
	s.results.Clear()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.logoutAnswer = ""
}

// Results returns the verdicts, oldest first. A result is there before the browser or the partner gets its answer.
func (s *Server) Results() []Result { return s.results.All() }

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
