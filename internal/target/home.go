package target

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/fedrig/fedrig/internal/datadir"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/scenarios"
	"github.com/fedrig/fedrig/internal/web"
)

// A Home is where a target's mocks live, and their keys. It is the same on every run with
// one data folder, since the target has been told of it.
type Home struct {
	// Sites has one site, or three on consecutive ports for the feature several-sps.
	Sites []web.Site
	// NextKey and ECDSAKey are zero unless the target states key-rollover and ecdsa.
	Key, NextKey, ECDSAKey keys.Pair
}

const mostMocks = 3

// MockHome takes from the data folder what the target file leaves open, and makes it on first use.
func (t *Target) MockHome(dataDir string) (Home, error) {
	var home Home
	var err error
	if home.Sites, err = t.sites(dataDir); err != nil {
		return home, err
	}
	public, err := url.Parse(home.Sites[0].PublicURL)
	if err != nil {
		return home, err
	}
	var problems []error
	key := func(wanted bool, field, file, suffix string, kind keys.Kind) (pair keys.Pair) {
		var err error
		if file != "" {
			pair, err = keys.Load(file, "", "")
		} else if wanted {
			pair, err = keys.InFolder(dataDir, t.mockName()+suffix, kind, public.Hostname())
		}
		if err != nil {
			problems = append(problems, fmt.Errorf("mock.%s: %w", field, err))
		}
		return pair
	}
	home.Key = key(true, "key", t.Mock.Key, "", keys.RSA)
	home.NextKey = key(t.Features[scenarios.KeyRollover], "nextKey", t.Mock.NextKey, "-next", keys.RSA)
	home.ECDSAKey = key(t.Features[scenarios.ECDSA], "ecdsaKey", t.Mock.ECDSAKey, "-ecdsa", keys.ECDSA)
	return home, errors.Join(problems...)
}

func (t *Target) mockName() string {
	if t.Role == scenarios.SP {
		return "suite-idp"
	}
	return "suite-sp"
}

func (t *Target) sites(dataDir string) ([]web.Site, error) {
	listen := t.Mock.Listen
	public, err := url.Parse(strings.TrimSuffix(t.Mock.PublicURL, "/"))
	if err != nil {
		return nil, err
	}
	if listen == "" {
		port := public.Port()
		if port == "" {
			if port, err = keptPort(dataDir, t.mockName()); err != nil {
				return nil, err
			}
		}
		listen = ":" + port
	}
	host, portText, _ := net.SplitHostPort(listen)
	port, err := strconv.Atoi(portText)
	if err != nil || port <= 0 {
		return nil, fmt.Errorf("mock.listen is %q; give a host and a fixed port, such as 127.0.0.1:7100", listen)
	}
	host = cmp.Or(host, "127.0.0.1")
	if public.Host == "" {
		public.Scheme, public.Host = "http", net.JoinHostPort(host, portText)
		if net.ParseIP(host).IsUnspecified() {
			public.Host = net.JoinHostPort("127.0.0.1", portText)
		}
		if t.Mock.HTTPS {
			public.Scheme = "https"
		}
	}
	sites := []web.Site{{Listen: net.JoinHostPort(host, portText), PublicURL: public.String()}}
	for i := 1; i < mostMocks && t.Features[scenarios.SeveralSPs] && t.Role == scenarios.IdP; i++ {
		publicPort, err := strconv.Atoi(public.Port())
		if err != nil {
			return nil, errors.New("mock.publicURL needs a port for several-sps: the other two SPs take the next two")
		}
		next := *public
		next.Host = net.JoinHostPort(public.Hostname(), strconv.Itoa(publicPort+i))
		sites = append(sites, web.Site{Listen: net.JoinHostPort(host, strconv.Itoa(port+i)), PublicURL: next.String()})
	}
	return sites, nil
}

func keptPort(dataDir, name string) (string, error) {
	if err := datadir.Prepare(dataDir); err != nil {
		return "", err
	}
	path := filepath.Join(dataDir, name+".port")
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		if err := datadir.WriteOnce(path, fmt.Appendln(nil, freePort())); err != nil {
			return "", err
		}
	}
	port, err := os.ReadFile(path)
	return strings.TrimSpace(string(port)), err
}

// freePort picks from below the range that systems hand to outgoing connections, where the
// port is likely to be free next time too.
func freePort() (port int) {
	for range 20 {
		port = 20000 + mostMocks*rand.IntN(3000)
		if listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", port)); err == nil {
			_ = listener.Close()
			break
		}
	}
	return port
}
