package engine_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mockprovisioner"
	"github.com/fedrig/fedrig/mocksp"
)

func inParallel(times int, work func()) {
	var all sync.WaitGroup
	for range times {
		all.Go(work)
	}
	all.Wait()
}

// successes runs a use fifty times at once.
func successes(use func() bool) int {
	var count atomic.Int32
	inParallel(50, func() {
		if use() {
			count.Add(1)
		}
	})
	return int(count.Load())
}

func TestAnAssertionIsUsedOnceAcrossRequestsAndRestarts(t *testing.T) {
	r := newRig(t, onDisk)
	form := posted(r.response(mockidp.Outcome{User: "alice"}))
	r.Expect(successes(func() bool {
		c := r.client()
		c.post(r.relying(consumer), form)
		return c.whoami().User != ""
	})).To(Equal(1))
	r.restart()
	r.Expect(r.client().post(r.relying(consumer), form).cause()).To(ContainSubstring("replay"))
}

func TestAnArtifactIsResolvedOnceAcrossRequestsAndRestarts(t *testing.T) {
	r := newRig(t, onDisk)
	artifact := r.artifact()
	resolves := func() bool {
		result, err := r.sp.Resolve(t.Context(), artifact, mocksp.Resolution{})
		if err != nil || result.Unreachable {
			t.Error(err, result.Failure)
		}
		return result.Assertions > 0
	}
	r.restart()
	r.Expect(successes(resolves)).To(Equal(1))
	r.restart()
	r.Expect(resolves()).To(BeFalse())
}

func (r *rig) createUser(token, body string) int {
	request, err := http.NewRequestWithContext(r.tb.Context(), http.MethodPost, r.relying("/affwebservices/provisioning/users"), strings.NewReader(body))
	r.Expect(err).NotTo(HaveOccurred())
	request.Header.Set("Authorization", "Bearer "+token)
	c := r.client()
	return c.read(c.http.Do(request)).status
}

func TestAProvisioningStateIsUsedOnce(t *testing.T) {
	r := newRig(t, onDisk, withProvisioning)
	pending := r.client().stopping()
	pending.post(r.relying(consumer), posted(r.response(mockidp.Outcome{User: "carol"})))
	r.Expect(r.createUser(usersToken, `{"name": "carol", "attributes": {"mail": "carol@example.test"}}`)).To(Equal(http.StatusCreated))
	site, err := url.Parse(r.relying("/"))
	r.Expect(err).NotTo(HaveOccurred())
	cookies := pending.http.Jar.Cookies(site)
	r.Expect(successes(func() bool {
		c := r.client()
		c.http.Jar.SetCookies(site, cookies)
		c.get(r.relying(consumer))
		return c.whoami().User != ""
	})).To(Equal(1))
}

func TestTheProvisioningTokenOnlyCreatesAccounts(t *testing.T) {
	r := newRig(t, withProvisioning, func(r *rig) { r.config.Admin = &engine.Admin{} })
	for _, call := range []struct {
		token, body string
		status      int
	}{
		{"", `{"name": "dana"}`, http.StatusUnauthorized},
		{secret, `{"name": "dana"}`, http.StatusUnauthorized},
		{usersToken, `{"name": ""}`, http.StatusBadRequest},
		{usersToken, `{"name": "dana", "password": "x"}`, http.StatusBadRequest},
		{usersToken, `{"name": "alice", "attributes": {"mail": ["taken@example.test"]}}`, http.StatusConflict},
		{usersToken, `{"name": "dana"}`, http.StatusCreated},
	} {
		r.Expect(r.createUser(call.token, call.body)).To(Equal(call.status), "%+v", call)
	}
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, r.engine.AdminURL()+"/api/partnerships", nil)
	r.Expect(err).NotTo(HaveOccurred())
	request.Header.Set("Authorization", "Bearer "+usersToken)
	c := r.client()
	r.Expect(c.read(c.http.Do(request)).status).To(Equal(http.StatusUnauthorized))
}

func TestTwentyUsersProvisionedAtOnceEndAsThemselves(t *testing.T) {
	for _, delivery := range []engine.ProvisioningDelivery{"cookie", "headers"} {
		t.Run(string(delivery), func(t *testing.T) {
			r := newRig(t, onDisk, withProvisioning, func(r *rig) { r.config.Partnerships[1].Provisioning.Delivery = delivery })
			forms := map[string]url.Values{}
			for i := range 20 {
				name := fmt.Sprintf("user%d@example.test", i)
				forms[name] = posted(r.response(mockidp.Outcome{
					User: "carol", NameID: &mockidp.NameID{Value: name}, Attributes: []mockidp.Attribute{{Name: "mail", Values: []string{name}}},
				}))
			}
			var users sync.WaitGroup
			for name, form := range forms {
				users.Go(func() {
					c := r.client()
					end := c.post(r.relying(consumer), form)
					if who := c.whoami(); who.User != name || who.Account != name {
						t.Errorf("%s ended as %+v, at %s: %s", name, who, end.url, end.cause())
					}
				})
			}
			users.Wait()
			arrivals := r.provisioner.Arrivals()
			r.Expect(arrivals).To(HaveLen(20))
			r.Expect(arrivals).To(HaveEach(Satisfy(func(a mockprovisioner.Arrival) bool {
				return a.Identity.Values("mail")[0] == a.Identity.LoginID
			})))
		})
	}
}

func TestOfTwoRivalsThatReplicasActivateAtOnceOneIsActive(t *testing.T) {
	r := newRig(t, onDisk)
	second, err := engine.Start(t.Context(), r.config)
	r.Expect(err).NotTo(HaveOccurred())
	defer second.Close()
	for round := range 40 {
		partner := engine.Partner{Metadata: strings.ReplaceAll(string(r.sp.Metadata()), r.sp.EntityID, fmt.Sprint("urn:partner:", round))}
		outcomes := make(chan error)
		for i, replica := range []*engine.Engine{r.engine, second} {
			go func() {
				outcomes <- replica.Apply(t.Context(), engine.Partnership{Name: fmt.Sprint("rival-", round, "-", i), Side: "asserting", Partner: partner})
			}()
		}
		r.Expect([]error{<-outcomes, <-outcomes}).To(ConsistOf(BeNil(), MatchError(ContainSubstring("is active with the same partner"))))
	}
}
