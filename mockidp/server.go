package mockidp

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/yamlfile"
	"github.com/fedrig/fedrig/mockidp/internal/compose"
)

// Server is a running mock. Its methods are safe for concurrent use.
type Server struct {
	// URL is the public base URL, with no trailing slash. The metadata is at URL + "/metadata".
	URL      string
	EntityID string
	// SSOURL takes AuthnRequests, by Redirect and by POST.
	SSOURL string

	config     Config
	listener   *web.Server
	handler    http.Handler
	client     *http.Client
	journal    *journal.Journal
	keys       *keyring
	cookieName string
	clockShift atomic.Int64

	mu       sync.Mutex
	partners map[string]*partner
	isolated map[string]*Server
	state
}

// state is what Reset puts back.
type state struct {
	users users
	rules []Rule
	queue []Outcome

	signOns    *memory[*signOn]
	sessions   *memory[*session]
	logouts    *memory[*awaitedLogout]
	artifacts  *memory[*issuedArtifact]
	seenIDs    *memory[bool]
	persistent *memory[bool]
	// earlier holds each partner's last assertion, for the faults that replay.
	earlier *memory[*compose.Message]
	// released ends the answers that are being held back.
	released chan struct{}
}

// Start listens and serves until Close.
func Start(config Config) (*Server, error) {
	listener, err := web.Listen(web.Site{Listen: config.Listen, PublicURL: config.PublicURL, Host: config.Host, TLS: config.TLS})
	if err != nil {
		return nil, err
	}
	s, err := newServer(config, listener, listener.URL)
	if err != nil {
		_ = listener.Close()
		return nil, err
	}
	s.isolated = map[string]*Server{}
	s.handler = s.routes()
	listener.Serve(s.handler)
	return s, nil
}

// New is Start for a test: it fails the test on an error, and closes the mock when the test ends.
func New(tb testing.TB, config Config) *Server {
	tb.Helper()
	s, err := Start(config)
	if err != nil {
		tb.Fatalf("starting the mock IdP: %v", err)
	}
	tb.Cleanup(func() { _ = s.Close() })
	return s
}

func newServer(config Config, listener *web.Server, url string) (*Server, error) {
	if config.Now == nil {
		config.Now = time.Now
	}
	if len(config.Users) == 0 {
		config.Users = defaultUsers()
	}
	s := &Server{
		URL: url, config: config, listener: listener, client: web.Client(backChannelTimeout, config.ClientTLS),
		partners: map[string]*partner{},
		// Cookies ignore ports, so each mock needs a name of its own.
		cookieName: "mockidp-" + strings.ToLower(rand.Text()[:8]),
	}
	s.EntityID, s.SSOURL = identity(url, config.Dialect)
	s.EntityID = cmp.Or(config.EntityID, s.EntityID)
	s.journal = journal.New(s.now)
	s.Reset()
	var err error
	if s.keys, err = newKeyring(config); err != nil {
		return nil, err
	}
	if err := cmp.Or(
		s.users.validate(), s.users.check("autoLogin", config.AutoLogin), s.SetRules(config.Rules...),
		checkChoice("dialect", string(config.Dialect), config.Dialect.Choices()),
	); err != nil {
		return nil, err
	}
	for i, p := range config.Partners {
		if err := s.AddPartner(p); err != nil {
			return nil, yamlfile.Within(fmt.Sprintf("partners[%d]", i), err)
		}
	}
	return s, nil
}

// Close frees the port and drops every connection.
func (s *Server) Close() error {
	s.client.CloseIdleConnections()
	return s.listener.Close()
}

// Reset empties the queue and the journal, ends every session, and puts back the clock and the configured users and
// rules. It keeps the partners and the keys.
func (s *Server) Reset() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.released != nil {
		close(s.released)
	}
	s.state = state{
		users: s.config.Users, rules: s.config.Rules, released: make(chan struct{}),
		signOns: newMemory[*signOn](maxQueued), sessions: newMemory[*session](maxRemembered),
		logouts: newMemory[*awaitedLogout](maxQueued), artifacts: newMemory[*issuedArtifact](maxMessages),
		seenIDs: newMemory[bool](maxRemembered), persistent: newMemory[bool](maxRemembered),
		earlier: newMemory[*compose.Message](maxMessages),
	}
	s.clockShift.Store(0)
	s.journal.Reset()
}

// Journal returns the entries that the filter selects, oldest first.
func (s *Server) Journal(filter Filter) []Entry { return s.journal.Entries(filter) }

// Await returns the oldest entry that the filter selects, and waits for one until ctx ends.
func (s *Server) Await(ctx context.Context, filter Filter) (Entry, error) {
	return s.journal.Wait(ctx, filter)
}

// hold waits for a delay, or with forever until released. It reports whether the answer should still be sent.
func (s *Server) hold(r *http.Request, delay Duration, forever bool) bool {
	if delay == 0 && !forever {
		return true
	}
	s.mu.Lock()
	released := s.released
	s.mu.Unlock()
	var over <-chan time.Time
	if !forever {
		over = time.After(time.Duration(delay))
	}
	select {
	case <-over:
		return true
	case <-released:
		panic(http.ErrAbortHandler)
	case <-r.Context().Done():
		return false
	}
}
