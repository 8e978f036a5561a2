//go:build interop

package interop

import (
	"bytes"
	"context"
	"crypto/x509"
	"net/url"
	"testing"

	"github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/browser"
	"github.com/fedrig/fedrig/internal/browser/browsertest"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/peers"
	"github.com/fedrig/fedrig/internal/urn"
)

func TestShibbolethConsumesSAML11(t *testing.T) {
	produceFor(t, shibboleth, "/Shibboleth.sso/Login?acsIndex=6", "post", "artifact")
}

// SimpleSAMLphp takes no artifact that it did not ask for.
func TestSimpleSAMLphpSPConsumesSAML11(t *testing.T) {
	produceFor(t, simpleSAMLphp, simpleSAMLphp.loginByArtifact, "post")
}

// produceFor runs an SP's SAML 1.1 flows. The engine serves HTTPS with its signing key, which is how both peers
// recognise its back channel, and they prove themselves there by client certificate.
func produceFor(t *testing.T, sp serviceProvider, loginByArtifact string, unsolicited ...engine.Binding) {
	g := gomega.NewWithT(t)
	pair, err := keys.Generate(keys.RSA, "idp.localhost", "idp.localhost")
	g.Expect(err).NotTo(gomega.HaveOccurred())
	key, err := pair.PEM()
	g.Expect(err).NotTo(gomega.HaveOccurred())
	config := bothSides()
	config.Keys = []engine.Key{{Alias: "idp", Key: string(key)}}
	config.Entities = []engine.Entity{{Name: "idp", Side: "asserting", BaseURL: "https://idp.localhost:0", TLSKey: "idp"}}
	e, site := startEngine(t, config), peers.NewSite(t, sp.product)

	// Both would choose SAML 2.0 if the metadata offered it.
	producer := asPartner(t, e, "idp")
	producer.Metadata = bytes.Replace(producer.Metadata, []byte(urn.Protocol+" "), nil, 1)
	site.Start(t, producer, sp.settings)
	p := engine.Partnership{Name: "peer", Side: "asserting", Protocol: "saml11", Partner: engine.Partner{Metadata: site.URL + sp.metadata}}
	apply(t, e, p)

	driver, err := browser.Launch(context.WithoutCancel(t.Context()), browser.Options{Trust: []*x509.Certificate{pair.Certificate}, TrustURLs: []string{e.URL("idp")}})
	g.Expect(err).NotTo(gomega.HaveOccurred())
	t.Cleanup(driver.Close)
	signOn := func(name, start string, binding engine.Binding) {
		t.Run(name+", by "+string(binding), func(t *testing.T) {
			v := browsertest.NewVisitor(t, driver).Open(start).LogIn("alice").Sees(signedIn)
			v.Carried("TARGET")
			v.Carried(map[engine.Binding]string{"post": "SAMLResponse", "artifact": "SAMLart"}[binding])
		})
	}

	signOn("started at the consumer", site.URL+sp.login, "post")
	signOn("started at the consumer", site.URL+loginByArtifact, "artifact")
	for _, binding := range unsolicited {
		p.SSO.Bindings = []engine.Binding{binding}
		apply(t, e, p)
		signOn("started at the producer", e.URL("idp")+public+"intersitetransfer?NAME=peer&TARGET="+url.QueryEscape(site.URL+"/whoami"), binding)
	}
}
