package engine_test

import (
	"net/http"
	"net/url"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/urn"
)

const (
	logout     = public + "saml2slo"
	logoutSOAP = public + "saml2slosoap"
)

// logoutRequest is the mock IdP's wish to end all of alice's sessions.
func (r *rig) logoutRequest(change edit) []byte {
	return r.signed(r.message("mock-idp", "LogoutRequest", "<a:NameID>"+alice+"</a:NameID>"), "mock-idp", change)
}

func TestAWrongLogoutEndsNoSession(t *testing.T) {
	r := newRig(t)
	c := r.client()
	c.signOn(r.relying(toMockIdP))
	bySOAP := func(change edit) page { return c.call(r.relying(logoutSOAP), r.logoutRequest(change)) }
	for cause, answer := range map[string]page{
		"has the Destination":     bySOAP(set(".", "Destination", "http://elsewhere.invalid/")),
		"it was issued at":        bySOAP(set(".", "IssueInstant", r.in(-11*time.Minute))),
		"has no NameID":           bySOAP(remove("NameID")),
		"XML":                     c.get(r.relying(logout + "?" + binding.RedirectQuery(binding.Request, []byte("<a"), ""))),
		"not by artifact":         c.post(r.relying(logout), url.Values{binding.Artifact: {binding.NewArtifact(binding.ArtifactSAML2, r.idp.EntityID, 0).String()}}),
		"is unknown: use":         c.get(r.relying(logout + "?ProtocolBinding=post")),
		"names no LogoutRequest ": c.post(r.relying(logout), posted(r.signed(r.message("mock-idp", "LogoutResponse", ""), "mock-idp", unchanged))),
	} {
		r.Expect(answer.body).To(ContainSubstring(cause))
		r.Expect(answer.status).To(BeNumerically(">=", http.StatusBadRequest), cause)
	}
	r.Expect(c.whoami().User).To(Equal(alice))
}

func TestALogoutRequestIsUsedOnce(t *testing.T) {
	r := newRig(t)
	c, request := r.client(), r.logoutRequest(unchanged)
	c.signOn(r.relying(toMockIdP))
	r.Expect(c.call(r.relying(logoutSOAP), request).body).To(ContainSubstring(urn.StatusSuccess))
	r.Expect(c.whoami()).To(BeZero())
	c.signOn(r.relying(toMockIdP))
	r.Expect(c.call(r.relying(logoutSOAP), request).body).To(ContainSubstring("replay"))
	r.Expect(c.whoami().User).To(Equal(alice))
}

func TestAnotherMessageDoesNotConfirmALogout(t *testing.T) {
	r := newRig(t)
	for kind, outcome := range map[string]string{"LogoutResponse": "success", "Response": "partial"} {
		c := r.client()
		c.signOn(r.relying(toMockIdP))
		_, sent := c.get(r.relying(logout + "?ProtocolBinding=" + urn.BindingPOST)).form()
		request, err := binding.ParseForm(sent.Encode(), binding.Limits{XML: unlimited, Body: 1 << 20})
		r.Expect(err).NotTo(HaveOccurred())
		answer := r.message("mock-idp", kind, `<p:Status><p:StatusCode Value="`+urn.StatusSuccess+`"/></p:Status>`)
		answer.CreateAttr("Destination", r.relying(logout))
		end := c.post(r.relying(logout), posted(r.signed(answer, "mock-idp", set(".", "InResponseTo", request.Root.SelectAttrValue("ID", "")))))
		r.Expect(end.find("#logout").AttrOr("data-status", end.cause())).To(Equal(outcome))
	}
}

func TestAPartnerThatCannotBeToldMakesALogoutPartial(t *testing.T) {
	for name, change := range map[string]func(*rig){
		"deleted":  func(r *rig) { r.config.Partnerships = r.config.Partnerships[1:] },
		"inactive": func(r *rig) { r.config.Partnerships[0].State = "inactive" },
		"saml11":   func(r *rig) { r.config.Partnerships[0].Protocol = "saml11" },
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, onDisk)
			c := r.client()
			c.signOn(r.asserting(toMockSP))
			change(r)
			r.restart()
			before := len(r.received())
			r.Expect(c.get(r.asserting(logout)).body).To(ContainSubstring("PartialLogout"))
			r.Expect(r.received()).To(HaveLen(before))
			r.Expect(c.get(r.asserting("/whoami")).status).To(Equal(http.StatusUnauthorized))
		})
	}
}
