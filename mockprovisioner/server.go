package mockprovisioner

import (
	"context"
	"net/http"
	"sync"
	"testing"
	"time"

	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

type (
	// Entry is one step in the journal. Its Kind is Arrival, Login, Account, Return or Refusal.
	Entry = journal.Entry
	// Filter selects journal entries. The zero value selects all.
	Filter = journal.Filter
)

// Server is a running mock. Its methods are safe for concurrent use.
type Server struct {
	// URL is the public base URL. With a slash added, it is the partnership's provisioning URL.
	URL string

	base        *mock.Base
	firstScript Script
	visits      mock.Table[*visit]

	mu     sync.Mutex
	engine Engine
	script Script
}

// Start listens and serves until [Server.Close].
func Start(config Config) (*Server, error) {
	return mock.Start(mock.Settings{
		Party: party, Site: web.Site{Listen: config.Listen, PublicURL: config.PublicURL, Host: config.Host, TLS: config.TLS},
		Token: config.Token, RootCAs: config.RootCAs, Now: config.Now,
	}, func(base *mock.Base) (*Server, error) { return newServer(base, config.Engine, config.Script) })
}

// New is [Start] for a test: it fails the test on an error, and closes the mock when the test ends.
func New(tb testing.TB, config Config) *Server {
	tb.Helper()
	return mock.ForTest(tb, Start, config)
}

func newServer(base *mock.Base, engine Engine, script Script) (*Server, error) {
	s := &Server{URL: base.URL, base: base, firstScript: script}
	if err := s.SetScript(script); err != nil {
		return nil, yamlfile.Within("script", err)
	}
	if engine != (Engine{}) {
		if err := s.SetEngine(engine); err != nil {
			return nil, yamlfile.Within("engine", err)
		}
	}
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", s.serveFlow)
	mux.HandleFunc("POST /{$}", s.serveFlow)
	s.mountControl(mux)
	base.Serve(mux)
	return s, nil
}

// Close frees the port and drops every connection.
func (s *Server) Close() error { return s.base.Close() }

// SetEngine sets the partnership's secrets and URLs for the users who arrive from now on.
func (s *Server) SetEngine(engine Engine) error {
	if err := engine.validate(); err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.engine = engine
	return nil
}

// SetScript sets the script for the users who arrive from now on.
func (s *Server) SetScript(script Script) error {
	if err := script.Validate(); err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.script = script
	return nil
}

// Release ends the wait of every user who has arrived under [Slow]. Each goes on when the waiting page next asks.
func (s *Server) Release() {
	for _, v := range s.visits.All() {
		v.released.Store(true)
	}
}

// Arrivals returns who arrived, oldest first.
func (s *Server) Arrivals() []Arrival {
	arrivals := []Arrival{}
	for _, v := range s.visits.All() {
		arrivals = append(arrivals, v.arrival)
	}
	return arrivals
}

// Journal returns the entries that the filter selects, oldest first.
func (s *Server) Journal(filter Filter) []Entry { return s.base.Journal.Entries(filter) }

// Await returns the oldest entry that the filter selects, and waits for one until ctx ends.
func (s *Server) Await(ctx context.Context, filter Filter) (Entry, error) {
	return s.base.Journal.Wait(ctx, filter)
}

// Advance moves the mock's clock, backwards if by is negative.
func (s *Server) Advance(by time.Duration) { s.base.Advance(by) }

// Reset forgets every visit, empties the journal, and puts back the clock and the configured script.
// It keeps the engine's settings, and deletes no account.
func (s *Server) Reset() {
	s.base.Reset()
	s.visits.Clear()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.script = s.firstScript
}
