//go:build interop

package interop

import (
	"log/slog"
	"testing"

	"github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/peers"
)

const (
	public = "/affwebservices/public/"
	alice  = "alice@example.test"

	idpID = "urn:fedrig:engine-idp"
	spID  = "urn:fedrig:engine-sp"

	byPOST     = "&ProtocolBinding=urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST"
	byArtifact = "&ProtocolBinding=urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Artifact"
)

// bothSides is an engine with an asserting and a relying entity, where alice has an account.
func bothSides() engine.Config {
	return engine.Config{
		Entities: []engine.Entity{
			{Name: "idp", Side: "asserting", BaseURL: "http://idp.localhost:0"},
			{Name: "sp", Side: "relying", BaseURL: "http://fed.rp.localhost:0"},
		},
		Users: []engine.User{{Name: "alice", Password: "alice", Attributes: engine.Attributes{"mail": {alice}}}},
	}
}

func startEngine(t *testing.T, config engine.Config) *engine.Engine {
	t.Helper()
	config.Logger = slog.New(slog.NewTextHandler(peers.LogOnFailure(t), &slog.HandlerOptions{Level: slog.LevelWarn}))
	e, err := engine.Start(t.Context(), config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = e.Close() })
	return e
}

func apply(t *testing.T, e *engine.Engine, partnerships ...engine.Partnership) {
	t.Helper()
	gomega.NewWithT(t).Expect(e.Apply(t.Context(), partnerships...)).To(gomega.Succeed())
}

// asPartner describes one of the engine's entities to a peer.
func asPartner(t *testing.T, e *engine.Engine, entity string) peers.Partner {
	t.Helper()
	metadata, err := e.Metadata(t.Context(), entity)
	if err != nil {
		t.Fatal(err)
	}
	return peers.Partner{EntityID: "urn:fedrig:engine-" + entity, URL: e.URL(entity), Metadata: metadata}
}
