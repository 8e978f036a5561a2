// Package containers runs the engine or a mock from fedrig's image, through testcontainers-go.
//
// A SAML party must know its public URL before it starts, so a [Site] picks the port first. The container
// listens on that same port and takes the site's host name on its network. One URL then works from the
// browser, from the test and from the other containers.
package containers

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"net/netip"
	"strconv"
	"strings"

	"github.com/moby/moby/api/types/container"
	mobynetwork "github.com/moby/moby/api/types/network"
	"github.com/testcontainers/testcontainers-go"
	"github.com/testcontainers/testcontainers-go/network"
	"github.com/testcontainers/testcontainers-go/wait"

	"github.com/fedrig/fedrig/internal/web"
)

const configPath = "/fedrig.yaml"

// Site is a host name with a port that is published on the machine's loopback.
type Site struct {
	Host string
	Port int
}

// NewSite picks a free port for a host name. Use a name under .localhost, which browsers need no DNS for.
func NewSite(host string) (Site, error) {
	port, err := web.FreePort()
	return Site{host, port}, err
}

// URL is the party's public base URL.
func (s Site) URL() string { return fmt.Sprintf("http://%s:%d", s.Host, s.Port) }

// Listen is the address to listen on inside the container.
func (s Site) Listen() string { return fmt.Sprintf("0.0.0.0:%d", s.Port) }

// Options apply to any container. The zero value runs the image "fedrig" on Docker's default network.
type Options struct {
	Image string
	// Network lets containers reach each other at their sites' URLs.
	Network *testcontainers.DockerNetwork
	// Config is the YAML of the party's configuration file. A mock needs none.
	Config string
	// With is applied last, for files, variables or log consumers.
	With []testcontainers.ContainerCustomizer
}

// Mock is a running mock.
type Mock struct {
	testcontainers.Container
	// Token is the bearer token of its control API.
	Token string
}

// RunMock starts the mock of a kind, which is idp, sp or provisioner, and waits until it serves.
// As with testcontainers.Run, terminate the container even where there is an error.
func RunMock(ctx context.Context, kind string, site Site, options Options) (Mock, error) {
	token := rand.Text()
	c, err := run(ctx, []Site{site}, options, "mock", kind, "--listen", site.Listen(), "--public-url", site.URL(), "--token", token)
	return Mock{c, token}, err
}

// RunEngine starts the engine and waits until it serves. Each site is one local entity of Options.Config,
// whose listen and baseURL must be the site's [Site.Listen] and [Site.URL].
// As with testcontainers.Run, terminate the container even where there is an error.
func RunEngine(ctx context.Context, sites []Site, options Options) (testcontainers.Container, error) {
	return run(ctx, sites, options, "engine")
}

func run(ctx context.Context, sites []Site, options Options, command ...string) (testcontainers.Container, error) {
	var with []testcontainers.ContainerCustomizer
	if options.Config != "" {
		command = append(command, "--config", configPath)
		with = append(with, testcontainers.WithFiles(testcontainers.ContainerFile{
			Reader: strings.NewReader(options.Config), ContainerFilePath: configPath, FileMode: 0o644,
		}))
	}
	var hosts []string
	bindings := mobynetwork.PortMap{}
	for _, site := range sites {
		number := strconv.Itoa(site.Port)
		port, err := mobynetwork.ParsePort(number + "/tcp")
		if err != nil {
			return nil, fmt.Errorf("the site %s: %w", site.Host, err)
		}
		hosts = append(hosts, site.Host)
		bindings[port] = []mobynetwork.PortBinding{{HostIP: netip.MustParseAddr("127.0.0.1"), HostPort: number}}
		with = append(with, testcontainers.WithExposedPorts(port.String()))
	}
	if options.Network != nil {
		with = append(with, network.WithNetwork(hosts, options.Network))
	}
	// The library may take the bridge's gateway for the machine, so it cannot be left to poll a port on loopback.
	ready := wait.ForLog(`(?m)^\{"(url|entities)":`).AsRegexp()
	with = append(with, testcontainers.WithCmd(append(command, "--json")...), testcontainers.WithWaitStrategy(ready),
		testcontainers.WithHostConfigModifier(func(host *container.HostConfig) { host.PortBindings = bindings }))

	c, err := testcontainers.Run(ctx, cmp.Or(options.Image, "fedrig"), append(with, options.With...)...)
	if c == nil {
		return nil, err
	}
	return c, err
}
