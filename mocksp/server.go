package mocksp

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

const (
	maxPartners = 1000
	maxResults  = 1000
	party       = "mock service provider"
	keyName     = "fedrig mock SP"
)

// Entry is one hop in the journal.
type Entry = journal.Entry

// Filter selects journal entries. The zero value selects all.
type Filter = journal.Filter

// Server is a running mock. Its methods are safe for concurrent use.
type Server struct {
	// URL is the public base URL, with no trailing slash.
	URL      string
	EntityID string

	config  Config
	site    *web.Server
	journal *journal.Journal
	// stranger is a key that no metadata lists.
	stranger func() (KeyPair, error)
	shift    atomic.Int64
	lastLink atomic.Int64

	links     table[scripted]
	waiting   table[*asked]  // by request ID
	artifacts table[arrival] // by artifact
	sessions  table[*session]
	seen      table[bool]
	// judging lets one of several copies of a message be the first with all its IDs.
	judging sync.Mutex

	mu           sync.Mutex
	own          []KeyPair // the first signs
	partners     []*partner
	results      []Result
	lastResult   int
	logoutAnswer LogoutAnswer
}

// Start runs a mock until Close.
func Start(config Config) (*Server, error) {
	if err := config.Validate(); err != nil {
		return nil, err
	}
	if err := config.fillDefaults(); err != nil {
		return nil, err
	}
	s := &Server{EntityID: config.EntityID, config: config, own: []KeyPair{config.Key}}
	s.journal = journal.New(s.now)
	s.stranger = sync.OnceValues(func() (KeyPair, error) { return keys.Generate(keys.RSA, keyName) })
	if config.SecondKey.Key != nil {
		s.own = append(s.own, config.SecondKey)
	}
	for i, p := range config.Partners {
		if err := s.AddPartner(p); err != nil {
			return nil, yamlfile.Within(fmt.Sprintf("partners[%d]", i), err)
		}
	}
	site, err := web.Listen(web.Site{Listen: config.Listen, PublicURL: config.PublicURL, Host: config.Host, TLS: config.TLS})
	if err != nil {
		return nil, err
	}
	s.site, s.URL = site, site.URL
	site.Serve(s.routes())
	return s, nil
}

// New is Start for a test: it fails the test on an error, and closes the mock when the test ends.
func New(t testing.TB, config Config) *Server {
	t.Helper()
	s, err := Start(config)
	if err != nil {
		t.Fatalf("starting the mock SP: %v", err)
	}
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func (c *Config) fillDefaults() (err error) {
	c.EntityID = cmp.Or(c.EntityID, "urn:fedrig:mock-sp")
	c.Skew = cmp.Or(c.Skew, Duration(30*time.Second))
	c.Timeout = cmp.Or(c.Timeout, Duration(10*time.Second))
	if c.Now == nil {
		c.Now = time.Now
	}
	if len(c.LogoutBindings) == 0 {
		c.LogoutBindings = []Binding{Redirect, POST, SOAP}
	}
	if c.Key.Key == nil {
		c.Key, err = keys.Generate(keys.RSA, keyName)
	}
	return err
}

func (s *Server) routes() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /{$}", s.serveHome)
	mux.HandleFunc("GET /metadata", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", metadata.ContentType)
		_, _ = w.Write(s.Metadata())
	})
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

// Close stops the mock and frees its port.
func (s *Server) Close() error { return s.site.Close() }

// Reset forgets sessions, links, waiting requests, results and the journal,
// and puts back the clock and the logout answer. It keeps the partners and the keys.
func (s *Server) Reset() {
	s.links.clear()
	s.waiting.clear()
	s.artifacts.clear()
	s.sessions.clear()
	s.seen.clear()
	s.journal.Reset()
	s.shift.Store(0)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.results, s.logoutAnswer = nil, ""
}

// AddPartner trusts an identity provider, in place of any with the same entity ID.
func (s *Server) AddPartner(p Partner) error {
	added, err := s.readPartner(p)
	if err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	partners := slices.Clone(s.partners) // readers keep the old slice
	switch i := slices.IndexFunc(partners, func(p *partner) bool { return p.EntityID == added.EntityID }); {
	case i >= 0:
		partners[i] = added
	case len(partners) == maxPartners:
		return fmt.Errorf("the mock holds at most %d partners; remove one", maxPartners)
	default:
		partners = append(partners, added)
	}
	s.partners = partners
	return nil
}

// RemovePartner stops trusting an identity provider.
func (s *Server) RemovePartner(entityID string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	kept := slices.DeleteFunc(slices.Clone(s.partners), func(p *partner) bool { return p.EntityID == entityID })
	if len(kept) == len(s.partners) {
		return fmt.Errorf("there is no partner %q", entityID)
	}
	s.partners = kept
	return nil
}

func (s *Server) allPartners() []*partner {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.partners
}

var errNoPartner = errors.New("the mock trusts no identity provider yet; give it one's metadata")

// partnerNamed returns the first partner where entityID is empty.
func (s *Server) partnerNamed(entityID string) (*partner, error) {
	var known []string
	for _, p := range s.allPartners() {
		if entityID == "" || p.EntityID == entityID {
			return p, nil
		}
		known = append(known, p.EntityID)
	}
	if known == nil {
		return nil, errNoPartner
	}
	return nil, oneOf("partner", entityID, known...)
}

// likelyPartner returns the partner that matches, or else the first, so that a stranger's message still gets a verdict.
func (s *Server) likelyPartner(match func(*partner) bool) (*partner, error) {
	partners := s.allPartners()
	if len(partners) == 0 {
		return nil, errNoPartner
	}
	return partners[max(0, slices.IndexFunc(partners, match))], nil
}

// Advance moves the mock's clock, backwards if by is negative.
func (s *Server) Advance(by time.Duration) { s.shift.Add(int64(by)) }

func (s *Server) now() time.Time { return s.config.Now().Add(time.Duration(s.shift.Load())) }

// RotateKey makes a new key for signing and encryption. The one before becomes the second key, and still decrypts.
func (s *Server) RotateKey() error {
	key, err := keys.Generate(keys.RSA, keyName)
	if err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.own = []KeyPair{key, s.own[0]}
	return nil
}

func (s *Server) keys() []KeyPair {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.own
}

// Journal returns what the mock sent and received, oldest first.
func (s *Server) Journal(filter Filter) []Entry { return s.journal.Entries(filter) }

// Results returns the verdicts on the last 1,000 exchanges, oldest first.
// A result is there before the browser or the partner gets its answer.
func (s *Server) Results() []Result {
	s.mu.Lock()
	defer s.mu.Unlock()
	return append([]Result{}, s.results...)
}

func (s *Server) record(result Result) Result {
	result.Time = s.now()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.lastResult++
	result.Number = s.lastResult
	s.results = append(s.results[max(0, len(s.results)-maxResults+1):], result)
	return result
}
