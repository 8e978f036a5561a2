package mockidp_test

import (
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mocksp"
)

func (f *federation) resolved(sp *mocksp.Server, artifact string, how mocksp.Resolution) bool {
	f.t.Helper()
	result, err := sp.Resolve(f.t.Context(), artifact, how)
	f.Expect(err).NotTo(HaveOccurred())
	return result.Assertions > 0
}

func TestAnArtifactResolvesOnceInTimeForItsPartner(t *testing.T) {
	for _, protocol := range []mocksp.Protocol{mocksp.SAML2, mocksp.SAML11} {
		f := newFederation(t, mockidp.Config{})
		f.Expect(f.idp.AddPartner(mockidp.Partner{Metadata: string(f.sp.Metadata()), Username: "sp", Password: "secret"})).To(Succeed())
		held := func() string {
			return f.signOn(mocksp.Request{Protocol: protocol, Binding: mocksp.Artifact, HoldArtifact: true}).Artifact
		}

		artifact := held()
		f.Expect(f.resolved(f.sp, artifact, mocksp.Resolution{Proof: mocksp.ProofNone})).To(BeFalse())
		f.Expect(f.resolved(f.sp, artifact, mocksp.Resolution{Faults: []mocksp.Fault{"wrongKey"}})).To(BeFalse())
		if protocol == mocksp.SAML2 {
			f.Expect(f.resolved(f.addSP("urn:other"), artifact, mocksp.Resolution{})).To(BeFalse())
		}
		f.Expect(f.resolved(f.sp, artifact, mocksp.Resolution{Proof: mocksp.ProofBasic})).To(BeTrue())
		f.Expect(f.resolved(f.sp, artifact, mocksp.Resolution{})).To(BeFalse())

		artifact = held()
		f.idp.Advance(6 * time.Minute)
		f.Expect(f.resolved(f.sp, artifact, mocksp.Resolution{})).To(BeFalse())
		f.checkSent(f.key())
	}
}

func TestAWrongPasswordResolvesNothing(t *testing.T) {
	f := newFederation(t, mockidp.Config{})
	f.Expect(f.idp.AddPartner(mockidp.Partner{Metadata: string(f.sp.Metadata()), Username: "sp", Password: "another"})).To(Succeed())
	result := f.signOn(mocksp.Request{Binding: mocksp.Artifact, Resolve: mocksp.Resolution{Proof: mocksp.ProofBasic}})
	f.Expect(result.Assertions).To(BeZero())
	f.Expect(f.idp.Journal(mockidp.Filter{Kind: "ArtifactResponse"})).To(ConsistOf(HaveField("Status", "Requester/RequestDenied")))
}

func TestScriptedBackChannelFailures(t *testing.T) {
	f := newFederation(t, mockidp.Config{})
	byArtifact := mocksp.Request{Binding: mocksp.Artifact}
	f.Expect(f.signOn(byArtifact, mockidp.Outcome{BackChannel: &mockidp.BackChannel{HTTPStatus: 503}}).Failure).To(ContainSubstring("503"))
	f.Expect(f.signOn(byArtifact, mockidp.Outcome{Faults: []mockidp.Fault{"soapFault"}}).Failure).To(ContainSubstring("scripted to fail"))
	f.Expect(f.signOn(byArtifact, mockidp.Outcome{Faults: []mockidp.Fault{"unknownArtifact"}}).Assertions).To(BeZero())
	f.Expect(f.signOn(byArtifact, mockidp.Outcome{Faults: []mockidp.Fault{"unknownArtifactSource"}}).Broken).To(ContainElement(HaveField("Rule", "artifact.source")))
	f.Expect(f.signOn(byArtifact, mockidp.Outcome{Faults: []mockidp.Fault{"artifactResponseWrongKey"}}).Broken).To(ContainElement(HaveField("Rule", "signature.valid")))
}
