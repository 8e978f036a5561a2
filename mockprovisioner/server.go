package mockprovisioner

import (
	"net/http"
	"sync"
	"testing"
	"time"

	"github.com/fedrig/fedrig/internal/journal"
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

	listener    *web.Server
	client      *http.Client
	now         func() time.Time
	journal     *journal.Journal
	firstScript Script

	mu     sync.Mutex
	engine Engine
	script Script
	visits []*visit
}

// Start listens and serves until [Server.Close].
func Start(config Config) (*Server, error) {
	s := &Server{client: web.Client(10*time.Second, nil), now: config.Now, firstScript: config.Script}
	if s.now == nil {
		s.now = time.Now
	}
	s.journal = journal.New(s.now)
	if err := s.SetScript(config.Script); err != nil {
		return nil, yamlfile.Within("script", err)
	}
	if config.Engine != (Engine{}) {
		if err := s.SetEngine(config.Engine); err != nil {
			return nil, yamlfile.Within("engine", err)
		}
	}
	var err error
	if s.listener, err = web.Listen(web.Site{Listen: config.Listen, PublicURL: config.PublicURL, Host: config.Host}); err != nil {
		return nil, err
	}
	s.URL = s.listener.URL
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", s.serveFlow)
	mux.HandleFunc("POST /{$}", s.serveFlow)
	mux.Handle("/", s.controlRoutes(config.Token))
	s.listener.Serve(mux)
	return s, nil
}

// New is [Start] for a test: it fails the test on an error, and closes the mock when the test ends.
func New(tb testing.TB, config Config) *Server {
	tb.Helper()
	s, err := Start(config)
	if err != nil {
		tb.Fatalf("starting the mock provisioner: %v", err)
	}
	tb.Cleanup(func() { _ = s.Close() })
	return s
}

// Close frees the port and drops every connection.
func (s *Server) Close() error {
	s.client.CloseIdleConnections()
	return s.listener.Close()
}

// SetEngine sets the partnership's secrets and URLs for the users who arrive from now on.
func (s *Server) SetEngine(engine Engine) error {
	if err := engine.Validate(); err != nil {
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
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, v := range s.visits {
		v.released.Store(true)
	}
}

// Arrivals returns the last 500 arrivals, oldest first.
func (s *Server) Arrivals() []Arrival {
	s.mu.Lock()
	defer s.mu.Unlock()
	arrivals := make([]Arrival, len(s.visits))
	for i, v := range s.visits {
		arrivals[i] = v.arrival
	}
	return arrivals
}

// Journal returns the entries that the filter selects, oldest first.
func (s *Server) Journal(filter Filter) []Entry { return s.journal.Entries(filter) }

// Reset forgets every visit, empties the journal and goes back to the configured script.
// It keeps the engine's settings, and deletes no account.
func (s *Server) Reset() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.script, s.visits = s.firstScript, nil
	s.journal.Reset()
}
