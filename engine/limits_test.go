package engine_test

import (
	"bytes"
	"math"
	"net/http"
	"net/url"
	"runtime"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/mockidp"
)

var unlimited = xmlread.Limits{Bytes: math.MaxInt, Elements: math.MaxInt}

// allocationCap bounds all that the client and the engine allocate for one refusal at the default limits.
const allocationCap = 300 << 20

func TestEachLimitIsNamedAndSignOnGoesOn(t *testing.T) {
	postXML := func(xml string) func(*rig) page {
		return func(r *rig) page { return r.client().post(r.relying(consumer), posted([]byte(xml))) }
	}
	byArtifact := func(outcome mockidp.Outcome) func(*rig) page {
		return func(r *rig) page {
			r.Expect(r.idp.Enqueue(outcome)).To(Succeed())
			return r.client().signOn(r.relying(toMockIdP + "&ProtocolBinding=" + urn.BindingArtifact))
		}
	}
	bomb := binding.RedirectQuery(binding.Request, bytes.Repeat([]byte(" "), 64<<20), "")
	for want, c := range map[string]struct {
		limits engine.Limits
		exceed func(*rig) page
	}{
		"limit on message size": {engine.Limits{MessageBytes: 100_000}, func(r *rig) page {
			return r.client().post(r.relying(consumer), url.Values{binding.Response: {strings.Repeat("A", 100_001)}})
		}},
		"limit on inflated size": {exceed: func(r *rig) page { return r.client().get(r.asserting(public + "saml2sso?" + bomb)) }},
		"limit on XML depth":     {exceed: postXML(strings.Repeat("<a>", 1_000_000))},
		"limit on XML elements":  {exceed: postXML("<a>" + strings.Repeat("<b/>", 1_000_000) + "</a>")},
		"DOCTYPE":                {exceed: postXML(`<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>`)},
		"limit on back-channel size": {engine.Limits{BackChannelBytes: 50_000},
			byArtifact(mockidp.Outcome{Attributes: []mockidp.Attribute{{Name: "groups", Generate: 2000}}})},
		"limit on back-channel time": {engine.Limits{BackChannelTime: engine.Duration(200 * time.Millisecond)},
			byArtifact(mockidp.Outcome{BackChannel: &mockidp.BackChannel{Hang: true}})},
		"limit on pending sign-ons": {engine.Limits{PendingSignOns: 20}, func(r *rig) page {
			for range 20 {
				r.Expect(r.client().stopping().get(r.relying(toMockIdP)).status).To(Equal(http.StatusFound))
			}
			defer r.ahead.Store(int64(time.Hour))
			return r.client().get(r.relying(toMockIdP))
		}},
		"limit on login attempts": {exceed: func(r *rig) page {
			c := r.client()
			action, fields := c.get(r.asserting(toMockSP)).form()
			fields.Set("username", "alice")
			fields.Set("password", "wrong")
			for range 10 {
				r.Expect(c.post(action, fields).body).To(ContainSubstring("password is wrong"))
			}
			fields.Set("password", "alice")
			defer r.ahead.Store(int64(5 * time.Minute))
			return c.post(action, fields)
		}},
	} {
		t.Run(want, func(t *testing.T) {
			r := newRig(t, func(r *rig) { r.config.Limits = c.limits })
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			refused := c.exceed(r)
			runtime.ReadMemStats(&after)
			r.Expect(refused.cause()).To(ContainSubstring(want))
			r.Expect(after.TotalAlloc - before.TotalAlloc).To(BeNumerically("<", allocationCap))

			user := r.client()
			user.signOn(r.relying(toMockIdP))
			r.Expect(user.whoami().User).To(Equal(alice))
			r.Expect(user.signOn(r.asserting(toMockSP)).body).To(ContainSubstring(alice))
		})
	}
}

func TestMetadataPastItsLimitIsRefused(t *testing.T) {
	r := newRig(t, func(r *rig) { r.config.Limits.MetadataBytes = 50_000 })
	large := r.config.Partnerships[0]
	large.Partner.Metadata += strings.Repeat(" ", 50_000)
	r.Expect(r.engine.Apply(t.Context(), large)).To(MatchError(ContainSubstring("partner.metadata: the input is past the limit on")))
	r.Expect(r.client().signOn(r.asserting(toMockSP)).body).To(ContainSubstring(alice))
}

func TestFiveThousandGroupsSignIn(t *testing.T) {
	r := newRig(t)
	c := r.client()
	c.post(r.relying(consumer), posted(r.response(mockidp.Outcome{User: "alice", Attributes: []mockidp.Attribute{{Name: "many", Generate: 5000}}})))
	r.Expect(c.whoami().Attributes).To(ContainElement(And(HaveField("Name", "many"), HaveField("Values", HaveLen(5000)))))
}
