// Package web is the HTTP plumbing that every party shares: listeners, clients, pages and JSON.
package web

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"sync"
	"time"
)

// Site says where a server listens and how others reach it.
type Site struct {
	// Listen is host:port. The default is a free port on 127.0.0.1, and a bare :port also means loopback.
	Listen string
	// PublicURL is the base URL that others use. Without a port of its own, set Host instead.
	PublicURL string
	// Host, with the port that was bound, makes the base URL where PublicURL is empty. The default is localhost.
	Host string
	// TLS turns on HTTPS.
	TLS *tls.Config
}

// Server is a bound listener. It knows its URL before it serves, so that parties can be told of each other.
type Server struct {
	// URL is the public base URL, with no trailing slash.
	URL string
	// Addr is the address that was bound.
	Addr *net.TCPAddr

	listener net.Listener
	server   *http.Server
	unused   sync.Map
}

// Listen binds the site's address.
func Listen(site Site) (*Server, error) {
	address := cmp.Or(site.Listen, ":0")
	if strings.HasPrefix(address, ":") {
		address = "127.0.0.1" + address
	}
	if site.PublicURL != "" {
		if _, err := ParseURL(site.PublicURL); err != nil {
			return nil, fmt.Errorf("the public URL: %w", err)
		}
	}
	listener, err := new(net.ListenConfig).Listen(context.Background(), "tcp", address)
	if err != nil {
		return nil, fmt.Errorf("cannot listen on %s (choose another port, or 0 for a free one): %w", address, err)
	}
	s := &Server{listener: listener}
	s.Addr, _ = listener.Addr().(*net.TCPAddr)
	scheme := "http://"
	if site.TLS != nil {
		scheme, s.listener = "https://", tls.NewListener(listener, site.TLS)
	}
	s.URL = cmp.Or(strings.TrimRight(site.PublicURL, "/"),
		scheme+net.JoinHostPort(cmp.Or(site.Host, "localhost"), strconv.Itoa(s.Addr.Port)))
	s.server = &http.Server{
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       time.Minute,
		IdleTimeout:       2 * time.Minute,
		ErrorLog:          log.New(quietHandshakes{log.Writer()}, "", log.LstdFlags),
		ConnState:         s.track,
	}
	return s, nil
}

// Serve answers /healthz and passes everything else to the handler, in the background. Call it once.
func (s *Server) Serve(handler http.Handler) {
	s.server.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/healthz" {
			_, _ = io.WriteString(w, "ok\n")
			return
		}
		handler.ServeHTTP(w, r)
	})
	go func() { _ = s.server.Serve(s.listener) }()
}

// IsLoopback reports whether only this machine can reach the server.
func (s *Server) IsLoopback() bool { return s.Addr.IP.IsLoopback() }

// Close frees the port and drops every connection at once.
func (s *Server) Close() error {
	err := s.server.Close()
	_ = s.listener.Close()
	return err
}

// Shutdown lets requests in flight finish until ctx ends, and then closes.
func (s *Server) Shutdown(ctx context.Context) error {
	s.unused.Range(func(conn, _ any) bool {
		_ = conn.(net.Conn).Close()
		return true
	})
	if err := s.server.Shutdown(ctx); err != nil && !errors.Is(err, ctx.Err()) {
		return errors.Join(err, s.Close())
	}
	return s.Close()
}

// track notes connections that have sent nothing: browsers open them ahead of need, and Shutdown would wait for them.
func (s *Server) track(conn net.Conn, state http.ConnState) {
	if state == http.StateNew {
		s.unused.Store(conn, true)
	} else {
		s.unused.Delete(conn)
	}
}

// quietHandshakes drops the line that net/http logs whenever a browser doubts a self-signed certificate.
type quietHandshakes struct{ io.Writer }

func (q quietHandshakes) Write(line []byte) (int, error) {
	if strings.Contains(string(line), "TLS handshake error") {
		return len(line), nil
	}
	return q.Writer.Write(line)
}

// ParseURL reads an absolute http or https URL.
func ParseURL(text string) (*url.URL, error) {
	parsed, err := url.Parse(text)
	if err != nil || (parsed.Scheme != "http" && parsed.Scheme != "https") || parsed.Hostname() == "" {
		return nil, fmt.Errorf("%q is not a URL that starts with http:// or https://", text)
	}
	return parsed, nil
}

// Origin returns the scheme, host and port of a URL in one spelling, or "" if it is no http or https URL.
func Origin(text string) string {
	parsed, err := ParseURL(text)
	if err != nil {
		return ""
	}
	usual := map[string]string{"http": ":80", "https": ":443"}[parsed.Scheme]
	return parsed.Scheme + "://" + strings.TrimSuffix(strings.ToLower(parsed.Host), usual)
}
