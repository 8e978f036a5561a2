package peers

import (
	"fmt"
	"maps"
	"net/url"
	"testing"
)

// Product is a SAML product under Apache. Its /whoami page says "Signed in as [NameID]" or "Nobody is signed in".
type Product string

// The products, named as their folders of config are.
const (
	Shibboleth    Product = "shibboleth"
	Mellon        Product = "mellon"
	SimpleSAMLphp Product = "simplesamlphp"
)

// Site is where a product will run. A partner can be told of it before it starts.
type Site struct {
	Product Product
	URL     string
	port    int
}

// NewSite picks a port for a product.
func NewSite(tb testing.TB, product Product) Site {
	tb.Helper()
	port := FreePort(tb)
	return Site{product, fmt.Sprintf("http://%s.localhost:%d", product, port), port}
}

// Partner is the one party that a product trusts.
type Partner struct {
	EntityID string
	// URL is any address at the partner's site.
	URL      string
	Metadata []byte
}

// Start runs the product. The settings are environment variables that its files in config read.
func (s Site) Start(tb testing.TB, partner Partner, settings map[string]string) {
	tb.Helper()
	partnerURL, err := url.Parse(partner.URL)
	if err != nil {
		tb.Fatal(err)
	}
	env := portEnv(s.port)
	env["HOST"] = string(s.Product) + ".localhost"
	env["PARTNER"] = partner.EntityID
	maps.Copy(env, settings)

	ready := fmt.Sprintf(": </dev/tcp/127.0.0.1/%d", s.port)
	if s.Product == Shibboleth {
		ready += " && test -S /run/shibboleth/shibd.sock"
	}
	start(tb, recipe{
		folders: []string{"common", string(s.Product)},
		files:   map[string][]byte{"partner.xml": partner.Metadata},
		env:     env,
		hosts:   []string{partnerURL.Hostname()},
		ready:   succeeds("%s", ready),
	})
}
