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
	simpleSAMLphpIdP = "/simplesamlphp/saml2/idp/"
	aliceAtTheEngine = `"account":"alice"`
)

func TestSimpleSAMLphpIdPWithTheEngine(t *testing.T) {
	driver, e := browsertest.Launch(t), startEngine(t, bothSides())
	plain := peers.NewSite(t, peers.SimpleSAMLphp)
	plain.Start(t, asPartner(t, e, "sp"), nil)
	another := func(setting string) engine.Partner {
		site := peers.NewSite(t, peers.SimpleSAMLphp)
		site.Start(t, asPartner(t, e, "sp"), map[string]string{setting: "yes"})
		return engine.Partner{Metadata: site.URL + simpleSAMLphpIdP + "metadata.php"}
	}
	idp, sp, whoami := plain.URL+simpleSAMLphpIdP, e.URL("sp")+public, e.URL("sp")+"/whoami"
	start := sp + "saml2authnrequest?ProviderID=urn:peer:simplesamlphp-idp"

	flow := func(name string, p engine.Partnership, steps func(*testing.T, *browsertest.Visitor)) {
		t.Run(name, func(t *testing.T) {
			p.Name, p.Side, p.Application.Target = "peer"+string(p.Protocol), "relying", whoami
			if p.Partner.Metadata == "" {
				p.Partner.Metadata = idp + "metadata.php"
			}
			apply(t, e, p)
			steps(t, browsertest.NewVisitor(t, driver))
		})
	}
	signOn := func(name string, p engine.Partnership, start, field string) {
		flow(name, p, func(_ *testing.T, v *browsertest.Visitor) {
			v.Open(start).LogIn("alice").Sees(aliceAtTheEngine).Carried(field)
		})
	}
	var defaults engine.Partnership

	signOn("started at the SP, by POST", defaults, start+byPOST, "SAMLResponse")
	signOn("started at the SP, by artifact", defaults, start+byArtifact, "SAMLart")
	signOn("started at the IdP", defaults, idp+"SSOService.php?spentityid="+spID, "SAMLResponse")
	signOn("both levels signed", engine.Partnership{Signing: engine.Signing{Sign: "both"}}, start+byPOST, "SAMLResponse")
	signOn("only the ArtifactResponse signed", engine.Partnership{Partner: another("UNSIGNED_ASSERTION")}, start+byArtifact, "SAMLart")
	signOn("signed request", engine.Partnership{Signing: engine.Signing{Requests: true}}, start, "Signature")
	signOn("request by POST", engine.Partnership{SSO: engine.SSO{RequestBinding: "post"}}, start, "SAMLRequest")
	flow("forced login", defaults, func(_ *testing.T, v *browsertest.Visitor) {
		v.Open(start).LogIn("alice").Open(start + "&ForceAuthn=yes").Finds("[name=password]")
	})
	flow("passive", defaults, func(_ *testing.T, v *browsertest.Visitor) {
		v.Open(start + "&IsPassive=yes").Sees("NoPassive")
		v.Open(start).LogIn("alice").Open(start + "&IsPassive=yes").Sees(aliceAtTheEngine)
	})
	flow("encrypted assertion", engine.Partnership{
		Partner: another("ENCRYPT"), Encryption: engine.Encryption{Assertion: true},
	}, func(t *testing.T, v *browsertest.Visitor) {
		response := v.Open(start).LogIn("alice").Sees(aliceAtTheEngine).Carried("SAMLResponse")
		gomega.NewWithT(t).Expect(base64.StdEncoding.DecodeString(response)).To(gomega.ContainSubstring("EncryptedAssertion"))
	})

	for name, logOut := range map[string]func(*browsertest.Visitor){
		"SP": func(v *browsertest.Visitor) { v.Open(sp + "saml2slo").Finds("#logout[data-status=success]") },
		"IdP": func(v *browsertest.Visitor) {
			v.Open(idp + "SingleLogoutService.php?ReturnTo=" + url.QueryEscape(plain.URL+"/whoami")).Sees(signedOut)
		},
	} {
		flow("logout started at the "+name, defaults, func(t *testing.T, v *browsertest.Visitor) {
			logOut(v.Open(start).LogIn("alice").Sees(aliceAtTheEngine))
			gomega.NewWithT(t).Expect(v.Open(whoami).Page.Status).To(gomega.Equal(401))
			v.Open(start).Finds("[name=password]")
		})
	}

	producer := plain.URL + "/simplesamlphp/shib13/idp/"
	signOn("SAML 1.1 by post", engine.Partnership{
		Protocol: "saml11", Partner: engine.Partner{Metadata: producer + "metadata.php"},
		// Its SAML 1.1 NameIdentifier is a one-time handle.
		Identification: engine.Identification{Attribute: "mail"},
	}, producer+"SSOService.php?"+url.Values{"providerId": {spID}, "shire": {sp + "samlcc"}, "target": {whoami}}.Encode(), "SAMLResponse")
}
