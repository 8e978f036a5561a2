package mocksp_test

import (
	"crypto/tls"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mocksp"
)

func TestHeldArtifactResolvesOnce(t *testing.T) {
	for _, protocol := range []mocksp.Protocol{mocksp.SAML2, mocksp.SAML11} {
		f := federate(t, mocksp.Config{})
		held := f.signOn(mocksp.Request{Protocol: protocol, Binding: mocksp.Artifact, HoldArtifact: true})
		if held.Artifact == "" || held.Assertions != 0 || held.Failure != "" {
			t.Fatalf("%s, held: %+v", protocol, held)
		}
		for _, script := range []mocksp.Resolution{
			{Proof: mocksp.ProofNone},
			{Faults: []mocksp.Fault{"unknownArtifact"}},
			{Proof: mocksp.ProofBasic, Faults: []mocksp.Fault{"wrongPassword"}},
		} {
			if got := must(f.sp.Resolve(t.Context(), held.Artifact, script)); got.Assertions != 0 {
				t.Errorf("%s, %+v: %+v", protocol, script, got)
			}
		}
		first := must(f.sp.Resolve(t.Context(), held.Artifact, mocksp.Resolution{Proof: mocksp.ProofBasic}))
		second := must(f.sp.Resolve(t.Context(), held.Artifact, mocksp.Resolution{}))
		if first.NameID.Value != alice || len(first.Broken) > 0 || !first.Solicited || second.Assertions != 0 || f.signedIn() {
			t.Errorf("%s: first %+v, second %+v", protocol, first, second)
		}
	}
}

func TestASilentBackChannelIsNotARefusal(t *testing.T) {
	f := federate(t, mocksp.Config{})
	refusal := f.signOn(mocksp.Request{Binding: mocksp.Artifact}, mockidp.Outcome{BackChannel: &mockidp.BackChannel{HTTPStatus: 403}})
	f = federate(t, mocksp.Config{Limits: mocksp.Limits{BackChannelTime: mocksp.Duration(50 * time.Millisecond)}})
	silence := f.signOn(mocksp.Request{Binding: mocksp.Artifact}, mockidp.Outcome{BackChannel: &mockidp.BackChannel{Hang: true}})
	if refusal.Unreachable || !strings.Contains(refusal.Failure, "403") || !silence.Unreachable {
		t.Errorf("refusal %+v, silence %+v", refusal, silence)
	}
}

func TestClientCertificate(t *testing.T) {
	shown := make(chan bool, 2)
	resolver := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		shown <- slices.ContainsFunc(r.TLS.PeerCertificates, spKey(t).Certificate.Equal)
		w.WriteHeader(http.StatusForbidden)
	}))
	resolver.TLS = &tls.Config{Certificates: []tls.Certificate{idpKey(t).TLS()}, ClientAuth: tls.RequestClientCert}
	resolver.Config.ErrorLog = log.New(io.Discard, "", 0)
	resolver.StartTLS()
	defer resolver.Close()
	role := &metadata.Role{Protocols: []string{urn.Protocol}, ArtifactResolution: metadata.Endpoints{{Binding: urn.BindingSOAP, Location: resolver.URL}}}
	artifact := binding.NewArtifact(binding.ArtifactSAML2, "urn:example:idp", 0).String()
	sp := mocksp.New(t, mocksp.Config{Key: spKey(t)})
	trust := func() {
		check(t, sp.AddPartner(mocksp.Partner{Metadata: string(metadata.Entity{EntityID: "urn:example:idp", IdP: role}.XML())}))
	}

	trust()
	if _, err := sp.Resolve(t.Context(), artifact, mocksp.Resolution{}); err == nil || !strings.Contains(err.Error(), "certificate") {
		t.Errorf("a server that nothing vouches for: %v", err)
	}
	role.Signing = append(role.Signing, idpKey(t).Certificate)
	trust()
	for proof, want := range map[mocksp.Proof]bool{mocksp.ProofCertificate: true, mocksp.ProofNone: false} {
		must(sp.Resolve(t.Context(), artifact, mocksp.Resolution{Proof: proof}))
		if got := <-shown; got != want {
			t.Errorf("with the proof %s, the certificate was shown: %v", proof, got)
		}
	}
}
