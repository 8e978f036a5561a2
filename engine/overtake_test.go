package engine_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/mockidp"
)

// A use makes a request, and reports whether it signed someone in.
type use func() bool

// oneOfTwoWins leaves no race to chance. The engine reads its clock before each access to its store, so in round n
// the second use runs to its end within the first one's nth reading. rivals returns two uses of one fresh state.
func oneOfTwoWins(t *testing.T, rivals func(r *rig, round int32) (first, second use), edits ...func(*rig)) {
	var readingsLeft atomic.Int32
	waiting, overtook := make(chan use, 1), make(chan bool, 1)
	r := newRig(t, append(edits, func(r *rig) {
		r.config.Now = func() time.Time {
			if readingsLeft.Add(-1) == 0 {
				overtook <- (<-waiting)()
			}
			return r.now()
		}
	})...)
	for round := int32(1); ; round++ {
		first, second := rivals(r, round)
		waiting <- second
		readingsLeft.Store(round)
		won := first()
		if readingsLeft.Swap(0) > 0 {
			r.Expect(won).To(BeTrue(), "with no rival")
			r.Expect(round).To(BeNumerically(">", 2))
			return
		}
		r.Expect(<-overtook).NotTo(Equal(won), "with a rival at reading %d", round)
	}
}

func (c client) postsAndIsSignedIn(address string, form url.Values) use {
	return func() bool {
		c.post(address, form)
		return c.whoami().User != ""
	}
}

func TestOneOfTwoLoginsWithOneFormWins(t *testing.T) {
	oneOfTwoWins(t, func(r *rig, _ int32) (first, second use) {
		c := r.client()
		action, fields := c.get(r.asserting(toMockSP)).form()
		// Two accounts, since logins to one take turns.
		as := func(name string) use {
			form := url.Values{"state": fields["state"], "username": {name}, "password": {"alice"}}
			return func() bool { return strings.Contains(c.post(action, form).body, binding.Response) }
		}
		return as("alice"), as("bob")
	}, func(r *rig) {
		r.config.Users = append(r.config.Users, engine.User{Name: "bob", PasswordHash: aliceHash(), Attributes: engine.Attributes{"mail": {"bob@example.test"}}})
	})
}

func TestOneOfTwoAnswersToOneRequestWins(t *testing.T) {
	oneOfTwoWins(t, func(r *rig, _ int32) (first, second use) {
		toIdP := r.client().stopping().get(r.relying(toMockIdP)).header.Get("Location")
		answer := func() use {
			r.Expect(r.idp.Enqueue(mockidp.Outcome{User: "alice"})).To(Succeed())
			return r.client().postsAndIsSignedIn(r.client().get(toIdP).form())
		}
		return answer(), answer()
	})
}

func TestOneOfTwoReturnsFromProvisioningWins(t *testing.T) {
	oneOfTwoWins(t, func(r *rig, round int32) (first, second use) {
		name := fmt.Sprintf("user%d@example.test", round)
		pending := r.client().stopping()
		pending.post(r.relying(consumer), posted(r.response(mockidp.Outcome{User: "carol", NameID: &mockidp.NameID{Value: name}})))
		r.Expect(r.createUser(usersToken, fmt.Sprintf(`{"name": %q, "attributes": {"mail": %[1]q}}`, name))).To(Equal(http.StatusCreated))
		site, err := url.Parse(r.relying("/"))
		r.Expect(err).NotTo(HaveOccurred())
		returning := func() use {
			c := r.client()
			c.http.Jar.SetCookies(site, pending.http.Jar.Cookies(site))
			return c.postsAndIsSignedIn(r.relying(consumer), nil) // a GET would be sent again after a panic
		}
		return returning(), returning()
	}, withProvisioning)
}
