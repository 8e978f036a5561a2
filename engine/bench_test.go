package engine_test

import (
	"bytes"
	"crypto"
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"html"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/mockidp"
)

// signedResponse follows a sign-on link with a live session, and returns the SAMLResponse field. It reads the
// page by hand, since an HTML parser would cost more than the engine does.
func (c client) signedResponse(link string) string {
	p := c.get(link)
	_, value, found := strings.Cut(p.body, `name="SAMLResponse" value="`)
	if !found {
		c.tb.Errorf("no response, but the status %d: %s", p.status, p.cause())
	}
	value, _, _ = strings.Cut(value, `"`)
	return html.UnescapeString(value)
}

func perSecond(b *testing.B, work func()) {
	b.SetParallelism(2)
	b.RunParallel(func(pb *testing.PB) {
		for pb.Next() {
			work()
		}
	})
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "per-second")
}

// BenchmarkSignedResponses uses every core. The client shares them with the engine.
func BenchmarkSignedResponses(b *testing.B) {
	key, digest := xmlcheck.Key(b, keys.RSA, "idp").Key, sha256.Sum256(nil)
	b.Run("bare-rsa", func(b *testing.B) {
		perSecond(b, func() {
			if _, err := key.Sign(rand.Reader, digest[:], crypto.SHA256); err != nil {
				b.Error(err)
			}
		})
	})
	r := newRig(b, onDisk)
	c := r.client()
	c.signOn(r.asserting(toMockSP))
	b.Run("engine", func(b *testing.B) { perSecond(b, func() { c.signedResponse(r.asserting(toMockSP)) }) })
}

// selfSignOn makes the engine's two sides partners, and returns a sign-on through both in which the relying
// side sees a new browser each time.
func (r *rig) selfSignOn() func() {
	r.Expect(r.engine.Apply(r.tb.Context(),
		engine.Partnership{Name: "own-sp", Side: "asserting", Partner: engine.Partner{Metadata: string(r.metadata("sp"))}},
		engine.Partnership{Name: "own-idp", Side: "relying", Partner: engine.Partner{Metadata: string(r.metadata("idp"))}},
	)).To(Succeed())
	link, atIdP, atSP := r.asserting(public+"saml2sso?SPID=urn:fedrig:engine-sp"), r.client(), r.client().stopping()
	atSP.http.Jar = nil
	atIdP.signOn(link)
	return func() {
		end := atSP.post(r.relying(consumer), url.Values{binding.Response: {atIdP.signedResponse(link)}})
		if end.status != http.StatusFound || !strings.Contains(end.header.Get("Set-Cookie"), "session") {
			r.tb.Errorf("no session, but the status %d: %s", end.status, end.cause())
		}
	}
}

func crowded(r *rig) {
	for i := range 100_000 {
		name := fmt.Sprint("user", i)
		r.config.Users = append(r.config.Users, engine.User{Name: name, Attributes: engine.Attributes{"mail": {name + "@example.test"}}})
	}
	for i := range 1000 {
		p := r.config.Partnerships[i%2]
		p.Name = fmt.Sprint("partner", i)
		p.Partner.Metadata = strings.ReplaceAll(p.Partner.Metadata, `entityID="urn:fedrig:`, `entityID="urn:`+p.Name+":")
		r.config.Partnerships = append(r.config.Partnerships, p)
	}
}

// BenchmarkScale is one sign-on through both sides, with the demo's handful of users and partnerships and with many.
func BenchmarkScale(b *testing.B) {
	for _, size := range []struct {
		name string
		edit func(*rig)
	}{{"demo", func(*rig) {}}, {"1000-partnerships-100000-users", crowded}} {
		b.Run(size.name, func(b *testing.B) {
			signOn := newRig(b, onDisk, size.edit).selfSignOn()
			for b.Loop() {
				signOn()
			}
		})
	}
}

// BenchmarkGroups is the relying side's work on one response, up to ten times past the largest that partners send.
func BenchmarkGroups(b *testing.B) {
	for _, groups := range []int{50, 500, 5000, 50_000} {
		b.Run(fmt.Sprint(groups), func(b *testing.B) {
			r := newRig(b)
			body := posted(r.response(mockidp.Outcome{User: "alice", Attributes: []mockidp.Attribute{{Name: "many", Generate: groups}}})).Encode()
			c := r.client().stopping()
			for b.Loop() {
				end := c.read(c.http.Post(r.relying(consumer), "application/x-www-form-urlencoded", bytes.NewBufferString(body)))
				r.Expect(end.status).To(Equal(http.StatusFound))
				r.Expect(r.engine.Reset(b.Context())).To(Succeed())
			}
		})
	}
}

// BenchmarkSoak is 100,000 sign-ons, on a clock by which a session ends 10,000 sign-ons after it began.
func BenchmarkSoak(b *testing.B) {
	const quarter, lifetime = 25_000, 20 * time.Minute
	r := newRig(b, onDisk, func(r *rig) {
		r.config.Entities[0].SessionLifetime = engine.Duration(1000 * time.Hour)
		r.config.Entities[1].SessionLifetime = engine.Duration(lifetime)
	})
	signOn := r.selfSignOn()
	for b.Loop() {
		for done := quarter; done <= 4*quarter; done += quarter {
			inParallel(4, func() {
				for i := 0; i < quarter/4 && !b.Failed(); i++ {
					r.ahead.Add(int64(lifetime / 10_000))
					signOn()
				}
			})
			var memory runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&memory)
			file, err := os.Stat(filepath.Join(r.config.DataDir, "engine.db"))
			r.Expect(err).NotTo(HaveOccurred())
			b.ReportMetric(float64(memory.HeapAlloc)/(1<<20), fmt.Sprintf("heap-MiB@%d", done))
			b.ReportMetric(float64(file.Size())/(1<<20), fmt.Sprintf("store-MiB@%d", done))
		}
	}
}
