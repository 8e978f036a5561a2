package mockidp_test

import (
	"testing"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mocksp"
)

// federation is a mock IdP and a mock SP, which judges all that it gets, with one browser between them.
type federation struct {
	*WithT
	t     *testing.T
	idp   *mockidp.Server
	sp    *mocksp.Server
	visit *mockidp.Visit
}

func newFederation(t *testing.T, config mockidp.Config) *federation {
	t.Helper()
	config.Key, config.NextKey, config.ECDSAKey = xmlcheck.Key(t, keys.RSA, "idp"), xmlcheck.Key(t, keys.RSA, "next"), xmlcheck.Key(t, keys.ECDSA, "idp")
	f := &federation{WithT: NewWithT(t), t: t, idp: mockidp.New(t, config)}
	f.sp = f.addSP("urn:sp")
	return f
}

func (f *federation) addSP(entityID string) *mocksp.Server {
	f.t.Helper()
	sp := mocksp.New(f.t, mocksp.Config{
		EntityID: entityID, Key: xmlcheck.Key(f.t, keys.RSA, "sp"), Partners: []mocksp.Partner{{Metadata: string(f.idp.Metadata()), Username: "sp", Password: "secret"}},
	})
	f.Expect(f.idp.AddPartner(mockidp.Partner{Metadata: sp.URL + "/metadata"})).To(Succeed())
	return sp
}

func (f *federation) open(link string) error {
	if f.visit != nil {
		return f.visit.Open(f.t.Context(), link)
	}
	var err error
	f.visit, err = f.idp.SignIn(f.t.Context(), link, "alice")
	return err
}

func (f *federation) link(sp *mocksp.Server, request mocksp.Request) string {
	f.t.Helper()
	link, err := sp.RequestLink(request)
	f.Expect(err).NotTo(HaveOccurred())
	return link.URL
}

func (f *federation) signOn(request mocksp.Request, outcomes ...mockidp.Outcome) mocksp.Result {
	f.t.Helper()
	f.Expect(f.idp.Enqueue(outcomes...)).To(Succeed())
	f.Expect(f.open(f.link(f.sp, request))).To(Succeed())
	return f.last(f.sp)
}

func (f *federation) last(sp *mocksp.Server) mocksp.Result {
	f.t.Helper()
	results := sp.Results()
	f.Expect(results).NotTo(BeEmpty())
	return results[len(results)-1]
}

func (f *federation) logins() int { return len(f.idp.Journal(mockidp.Filter{Kind: "Login"})) }

// checkSent holds everything that the mock sent to the OASIS schemas, and each XML signature to xmlsec1.
func (f *federation) checkSent(key mockidp.KeyPair) {
	f.t.Helper()
	var documents [][]byte
	for _, entry := range f.idp.Journal(mockidp.Filter{Direction: "sent"}) {
		documents = append(documents, []byte(entry.XML))
		if entry.Binding != "redirect" {
			xmlcheck.Signatures(f.t, []byte(entry.XML), key.Certificate)
		}
	}
	f.Expect(documents).NotTo(BeEmpty())
	xmlcheck.Schema(f.t, documents...)
}

func (f *federation) key() mockidp.KeyPair { return xmlcheck.Key(f.t, keys.RSA, "idp") }

func status(code, subCode string) OmegaMatcher {
	return And(HaveField("Status", HaveSuffix(code)), HaveField("SubStatus", HaveSuffix(subCode)))
}

func signedInAs(nameID string) OmegaMatcher {
	return And(HaveField("SignedIn", true), HaveField("NameID.Value", nameID))
}

func signedInAsAlice() OmegaMatcher { return signedInAs("alice@example.test") }
