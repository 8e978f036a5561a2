package mockidp_test

import (
	"net/url"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/mockidp"
)

// The catalogue sends each dialect's responses; here its metadata, entity ID and sign-on URL take part too.
func TestTheEngineAndXmlsec1AcceptEachDialect(t *testing.T) {
	g := NewWithT(t)
	config := engine.Config{
		DataDir: t.TempDir(), Entities: []engine.Entity{{Name: "sp", Side: "relying", BaseURL: "http://localhost:0"}},
		Users: []engine.User{{Name: "alice", Attributes: engine.Attributes{"mail": {"alice@example.test"}}}},
	}
	var mocks []*mockidp.Server
	for _, dialect := range mockidp.Dialect("").Choices() {
		c := mockidp.Config{Dialect: mockidp.Dialect(dialect), Key: xmlcheck.Key(t, keys.RSA, "idp")}
		if c.Dialect != mockidp.Google {
			c.EntityID = "urn:" + dialect
		}
		idp := mockidp.New(t, c)
		mocks = append(mocks, idp)
		config.Partnerships = append(config.Partnerships, engine.Partnership{Name: dialect, Side: "relying", Partner: engine.Partner{Metadata: string(idp.Metadata())}})
	}
	relying, err := engine.Start(t.Context(), config)
	g.Expect(err).NotTo(HaveOccurred())
	defer relying.Close()

	for _, idp := range mocks {
		g.Expect(idp.AddPartner(mockidp.Partner{Metadata: relying.URL("sp") + "/metadata"})).To(Succeed())
		visit, err := idp.SignIn(t.Context(), relying.URL("sp")+"/affwebservices/public/saml2authnrequest?ProviderID="+url.QueryEscape(idp.EntityID), "alice")
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(visit.Open(t.Context(), relying.URL("sp")+"/whoami")).To(Succeed())
		g.Expect(visit).To(And(HaveField("StatusCode", 200), HaveField("Body", ContainSubstring("alice"))), idp.EntityID)

		response := []byte(idp.Journal(mockidp.Filter{Kind: "Response"})[0].XML)
		xmlcheck.Signatures(t, response, idp.Certificate())
		xmlcheck.Schema(t, response, idp.Metadata())
	}
}
