package web

import (
	"context"
	"crypto/tls"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/fedrig/fedrig/internal/xmlread"
)

// IsLocalHost reports whether a host name or address, without a port, stands for this machine.
func IsLocalHost(host string) bool {
	host = strings.ToLower(host)
	return host == "localhost" || strings.HasSuffix(host, ".localhost") || net.ParseIP(host).IsLoopback()
}

// Transport dials loopback for names under .localhost, as browsers do and Go does not. config may be nil.
func Transport(config *tls.Config) *http.Transport {
	dialer := &net.Dialer{Timeout: 10 * time.Second}
	return &http.Transport{
		DialContext: func(ctx context.Context, network, address string) (net.Conn, error) {
			if host, port, err := net.SplitHostPort(address); err == nil && strings.HasSuffix(strings.ToLower(host), ".localhost") {
				if !isContainerName(ctx, host) {
					address = net.JoinHostPort("127.0.0.1", port)
				}
			}
			return dialer.DialContext(ctx, network, address)
		},
		Proxy: func(r *http.Request) (*url.URL, error) {
			if IsLocalHost(r.URL.Hostname()) {
				return nil, nil
			}
			return http.ProxyFromEnvironment(r)
		},
		TLSClientConfig:     config,
		TLSHandshakeTimeout: 10 * time.Second,
		MaxIdleConnsPerHost: 32,
		IdleConnTimeout:     30 * time.Second,
	}
}

// isContainerName reports whether a name under .localhost is another container's alias. The image sets
// the variable; elsewhere such names are never looked up.
func isContainerName(ctx context.Context, host string) bool {
	if os.Getenv("FEDRIG_LOCALHOST_DNS") == "" {
		return false
	}
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	_, err := net.DefaultResolver.LookupHost(ctx, host)
	return err == nil
}

// Client returns a client on Transport that gives up on a request after the time-out.
func Client(timeout time.Duration, config *tls.Config) *http.Client {
	return &http.Client{Transport: Transport(config), Timeout: timeout}
}

// ReadAll reads at most limit bytes; past them it returns an *xmlread.LimitError that carries the name.
func ReadAll(r io.Reader, name string, limit int) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, int64(limit)+1))
	if err == nil && len(data) > limit {
		return nil, &xmlread.LimitError{Limit: name, Value: limit}
	}
	return data, err
}
