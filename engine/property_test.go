package engine_test

import (
	"reflect"
	"testing"

	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/mockidp"
)

// signedSample is a response that is accepted as it is, with the session that it gives.
type signedSample struct {
	path     string
	response []byte
	session  visitor
}

// signedSamples also adds an account for the name that mutations forge, so that a forgery would sign in.
func signedSamples(tb testing.TB) (*rig, []signedSample) {
	r := newRig(tb, withSAML11, func(r *rig) {
		r.config.Users = append(r.config.Users, engine.User{Name: "forged", Attributes: engine.Attributes{"mail": {"forged", "alice@exa"}}})
		r.config.Partnerships[3].Application.Target = "http://fed.rp.localhost/"
	})
	var samples []signedSample
	for _, sign := range []string{"assertion", "response", "both"} {
		samples = append(samples, signedSample{path: consumer, response: r.response(mockidp.Outcome{User: "alice", Sign: sign})})
	}
	r.Expect(r.idp.Enqueue(mockidp.Outcome{User: "alice"})).To(Succeed())
	_, fields := r.client().get(r.idp.SignOnURL(mockidp.SignOn{Protocol: mockidp.SAML11, Binding: "post", RelayState: "/"})).form()
	message, err := binding.ParseForm(fields.Encode(), binding.Limits{})
	r.Expect(err).NotTo(HaveOccurred())
	samples = append(samples, signedSample{path: public + "samlcc", response: message.XML})
	for i, sample := range samples {
		samples[i].session = r.sessionFrom(sample.path, sample.response)
		r.Expect(samples[i].session.User).To(Equal(alice))
	}
	return r, samples
}

// sessionFrom delivers a response to an engine whose replay cache is empty.
func (r *rig) sessionFrom(path string, response []byte) visitor {
	r.Expect(r.engine.Reset(r.tb.Context())).To(Succeed())
	c := r.client().stopping()
	if answer := c.post(r.relying(path), posted(response)); answer.status >= 500 || answer.status == 0 {
		return visitor{User: "a server error: " + answer.cause()}
	}
	return c.whoami()
}

func (s signedSample) allows(got visitor) bool {
	return got.User == "" || reflect.DeepEqual(got, s.session)
}

func TestNoChangeToASignedMessageGivesAnotherSession(t *testing.T) {
	r, samples := signedSamples(t)
	for _, sample := range samples {
		xmlcheck.Property(t, func(t *rapid.T) {
			changed := xmlcheck.Mutate(t, sample.response)
			if got := r.sessionFrom(sample.path, changed); !sample.allows(got) {
				t.Fatalf("got the session %+v from\n%s", got, changed)
			}
		})
	}
}
