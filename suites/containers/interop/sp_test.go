//go:build interop

package interop

import (
	"encoding/base64"
	"net/url"
	"testing"

	"github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/browser/browsertest"
	"github.com/fedrig/fedrig/internal/peers"
)

const (
	signedIn  = "Signed in as [" + alice + "]"
	signedOut = "Nobody is signed in"
)

// serviceProvider is a real SP, and the paths that start its flows. An empty path is a flow that it lacks.
type serviceProvider struct {
	product                                                      peers.Product
	entityID, metadata                                           string
	login, loginByArtifact, loginByForce, loginPassively, logout string
	logoutBindings                                               []engine.Binding
	// failsSOAPLogout is set where it ends the session but cannot say so.
	failsSOAPLogout bool
	settings        map[string]string
}

var (
	shibboleth = serviceProvider{
		product: peers.Shibboleth, entityID: "urn:peer:shibboleth", metadata: "/Shibboleth.sso/Metadata",
		login: "/Shibboleth.sso/Login", loginByArtifact: "/Shibboleth.sso/Login?acsIndex=3",
		loginByForce: "/Shibboleth.sso/Login?forceAuthn=true", loginPassively: "/Shibboleth.sso/Login?isPassive=true",
		logout:         "/Shibboleth.sso/Logout",
		logoutBindings: []engine.Binding{"redirect", "post", "soap"},
	}
	mellon = serviceProvider{
		product: peers.Mellon, entityID: "urn:peer:mellon", metadata: "/mellon/metadata",
		login: "/mellon/login?ReturnTo=/whoami", loginPassively: "/mellon/login?ReturnTo=/whoami&IsPassive=true",
		logout:         "/mellon/logout?ReturnTo=/whoami",
		logoutBindings: []engine.Binding{"redirect", "soap"},
		// It asks for a transient NameID, which does not say who signed in.
		settings: map[string]string{"USER_FROM": "mail"},
	}
	simpleSAMLphp = serviceProvider{
		product: peers.SimpleSAMLphp, entityID: "urn:peer:simplesamlphp-sp", metadata: "/simplesamlphp/module.php/saml/sp/metadata.php/sp",
		login: "/whoami?login", loginByArtifact: "/whoami?login&artifact", loginByForce: "/whoami?login&force",
		loginPassively: "/whoami?login&passive", logout: "/whoami?logout",
		logoutBindings: []engine.Binding{"redirect", "soap"}, failsSOAPLogout: true,
	}
)

func TestShibbolethWithTheEngine(t *testing.T)      { federateWith(t, shibboleth) }
func TestMellonWithTheEngine(t *testing.T)          { federateWith(t, mellon) }
func TestSimpleSAMLphpSPWithTheEngine(t *testing.T) { federateWith(t, simpleSAMLphp) }

// federateWith runs every flow that an SP has, with the engine as its IdP.
func federateWith(t *testing.T, sp serviceProvider) {
	driver, e, site := browsertest.Launch(t), startEngine(t, bothSides()), peers.NewSite(t, sp.product)
	site.Start(t, asPartner(t, e, "idp"), sp.settings)
	idp, whoami := e.URL("idp")+public, site.URL+"/whoami"
	unsolicited := idp + "saml2sso?SPID=" + sp.entityID + "&RelayState=" + url.QueryEscape(whoami)

	flow := func(name string, p engine.Partnership, steps func(*testing.T, *browsertest.Visitor)) {
		t.Run(name, func(t *testing.T) {
			p.Name, p.Side, p.Partner.Metadata = "peer"+string(p.Protocol), "asserting", site.URL+sp.metadata
			apply(t, e, p)
			steps(t, browsertest.NewVisitor(t, driver).Open(whoami).Sees(signedOut))
		})
	}
	signOn := func(name string, p engine.Partnership, start, field string) {
		flow(name, p, func(_ *testing.T, v *browsertest.Visitor) { v.Open(start).LogIn("alice").Sees(signedIn).Carried(field) })
	}
	var plain engine.Partnership

	signOn("started at the SP, by POST", plain, site.URL+sp.login, "SAMLResponse")
	signOn("started at the IdP, by POST", plain, unsolicited+byPOST, "SAMLResponse")
	signOn("started at the IdP, by artifact", plain, unsolicited+byArtifact, "SAMLart")
	signOn("both levels signed", engine.Partnership{Signing: engine.Signing{Sign: "both", Hash: "sha512"}}, site.URL+sp.login, "SAMLResponse")
	if sp.loginByArtifact != "" {
		signOn("started at the SP, by artifact", plain, site.URL+sp.loginByArtifact, "SAMLart")
	}
	if sp.loginByForce != "" {
		flow("forced login", plain, func(_ *testing.T, v *browsertest.Visitor) {
			v.Open(site.URL + sp.login).LogIn("alice").Open(site.URL + sp.loginByForce).LogIn("alice").Sees(signedIn)
		})
	}
	flow("passive", plain, func(t *testing.T, v *browsertest.Visitor) {
		answer := func() ([]byte, error) {
			return base64.StdEncoding.DecodeString(v.Open(site.URL + sp.loginPassively).Carried("SAMLResponse"))
		}
		g := gomega.NewWithT(t)
		g.Expect(answer()).To(gomega.ContainSubstring("NoPassive"))
		first := v.Open(whoami).Sees(signedOut).Open(site.URL + sp.login).LogIn("alice").Carried("SAMLResponse")
		g.Expect(answer()).To(gomega.ContainSubstring("status:Success"))
		g.Expect(v.Sees(signedIn).Carried("SAMLResponse")).NotTo(gomega.Equal(first))
	})
	for name, encryption := range map[string]engine.Encryption{
		"assertion under GCM": {Assertion: true},
		"assertion under CBC": {Assertion: true, Cipher: "aes128-cbc"},
		"NameID":              {NameID: true, Cipher: "aes256-cbc"},
	} {
		flow("encrypted "+name, engine.Partnership{Encryption: encryption}, func(t *testing.T, v *browsertest.Visitor) {
			response := v.Open(site.URL + sp.login).LogIn("alice").Sees(signedIn).Carried("SAMLResponse")
			gomega.NewWithT(t).Expect(base64.StdEncoding.DecodeString(response)).To(gomega.ContainSubstring("EncryptedData"))
		})
	}

	loggedOutOfBoth := func(v *browsertest.Visitor) {
		v.Open(whoami).Sees(signedOut).Open(site.URL + sp.login).Finds("[name=password]")
	}
	flow("logout started at the SP", plain, func(_ *testing.T, v *browsertest.Visitor) {
		v.Open(site.URL + sp.login).LogIn("alice").Sees(signedIn).Open(site.URL + sp.logout).Carried("SAMLResponse")
		loggedOutOfBoth(v)
	})
	for _, binding := range sp.logoutBindings {
		result := "#logout[data-status=success]"
		if binding == "soap" && sp.failsSOAPLogout {
			result = "#logout[data-status=partial]"
		}
		flow("logout started at the IdP, by "+string(binding), engine.Partnership{Logout: engine.Logout{Binding: binding}}, func(_ *testing.T, v *browsertest.Visitor) {
			v.Open(site.URL + sp.login).LogIn("alice").Sees(signedIn).Open(idp + "saml2slo").Finds(result)
			loggedOutOfBoth(v)
		})
	}
}
