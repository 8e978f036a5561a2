//go:build interop

package interop

import (
	"testing"

	"github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mockprovisioner"
	"github.com/fedrig/fedrig/mocksp"
)

const (
	provisioningSecret = "the secret of this test's provisioning cookie"
	provisioningToken  = "the-token-of-this-tests-provisioner"

	carolAtTheEngine = `"account":"carol@example.test"`
)

// mocks are the engine's partners where its back ends are under test.
type mocks struct {
	idp         *mockidp.Server
	sp          *mocksp.Server
	provisioner *mockprovisioner.Server
}

func startMocks(t *testing.T) mocks {
	return mocks{
		mockidp.New(t, mockidp.Config{Host: "mock-idp.localhost"}),
		mocksp.New(t, mocksp.Config{Host: "mock-sp.localhost"}),
		mockprovisioner.New(t, mockprovisioner.Config{Host: "prov.rp.localhost"}),
	}
}

// trust registers the engine's two entities by their base URLs.
func (m mocks) trust(t *testing.T, idp, sp string) {
	g := gomega.NewWithT(t)
	g.Expect(m.sp.AddPartner(mocksp.Partner{Metadata: idp + "/metadata"})).To(gomega.Succeed())
	g.Expect(m.idp.AddPartner(mockidp.Partner{Metadata: sp + "/metadata"})).To(gomega.Succeed())
}

func (m mocks) asserting() engine.Partnership {
	return engine.Partnership{Name: "mock-sp", Side: "asserting", Partner: engine.Partner{Metadata: m.sp.URL + "/metadata"}}
}

func (m mocks) relying(target string) engine.Partnership {
	return engine.Partnership{
		Name: "mock-idp", Side: "relying", Partner: engine.Partner{Metadata: m.idp.URL + "/metadata"},
		Provisioning: engine.Provisioning{Type: "remote", URL: m.provisioner.URL + "/", Secret: provisioningSecret, Token: provisioningToken},
		Application:  engine.Application{Target: target},
	}
}
