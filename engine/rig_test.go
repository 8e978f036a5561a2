package engine_test

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/PuerkitoBio/goquery"
	. "github.com/onsi/gomega"
	"golang.org/x/crypto/bcrypt"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mockprovisioner"
	"github.com/fedrig/fedrig/mocksp"
)

const (
	public     = "/affwebservices/public/"
	toMockIdP  = public + "saml2authnrequest?ProviderID=urn:fedrig:mock-idp"
	toMockSP   = public + "saml2sso?SPID=urn:fedrig:mock-sp"
	consumer   = public + "saml2assertionconsumer"
	alice      = "alice@example.test"
	secret     = "a secret that the engine and the application share"
	usersToken = "the provisioning token"
)

// rig is an engine between a mock IdP and a mock SP. Its configuration has the asserting partnership first.
type rig struct {
	*WithT
	tb          testing.TB
	config      engine.Config
	engine      *engine.Engine
	idp         *mockidp.Server
	sp          *mocksp.Server
	provisioner *mockprovisioner.Server
	transport   *http.Transport
	ahead       atomic.Int64
}

func pemKey(tb testing.TB, kind keys.Kind, alias string) engine.Key {
	text, err := xmlcheck.Key(tb, kind, alias).PEM()
	if err != nil {
		tb.Fatal(err)
	}
	return engine.Key{Alias: alias, Key: string(text)}
}

var aliceHash = sync.OnceValue(func() string {
	hash, _ := bcrypt.GenerateFromPassword([]byte("alice"), bcrypt.MinCost)
	return string(hash)
})

func newRig(tb testing.TB, edits ...func(*rig)) *rig {
	r := &rig{WithT: NewWithT(tb), tb: tb, transport: web.Transport(nil)}
	tb.Cleanup(r.transport.CloseIdleConnections)
	r.idp = mockidp.New(tb, mockidp.Config{Host: "mock-idp.localhost", Key: xmlcheck.Key(tb, keys.RSA, "mock-idp"), Now: r.now})
	r.sp = mocksp.New(tb, mocksp.Config{Host: "mock-sp.localhost", Key: xmlcheck.Key(tb, keys.RSA, "mock-sp"), Now: r.now})
	r.provisioner = mockprovisioner.New(tb, mockprovisioner.Config{Host: "prov.rp.localhost", Now: r.now, Script: mockprovisioner.Script{AutoLogin: true}})
	r.config = engine.Config{
		Now: r.now,
		Entities: []engine.Entity{
			{Name: "idp", Side: "asserting", BaseURL: "http://idp.localhost:0"}, {Name: "sp", Side: "relying", BaseURL: "http://fed.rp.localhost:0"},
		},
		Keys:  []engine.Key{pemKey(tb, keys.RSA, "idp"), pemKey(tb, keys.RSA, "sp")},
		Users: []engine.User{{Name: "alice", PasswordHash: aliceHash(), Attributes: engine.Attributes{"mail": {alice}}, Groups: []string{"staff"}}},
		Partnerships: []engine.Partnership{
			{Name: "mock-sp", Side: "asserting", Partner: engine.Partner{Metadata: string(r.sp.Metadata())}},
			{Name: "mock-idp", Side: "relying", Partner: engine.Partner{Metadata: string(r.idp.Metadata())}},
		},
	}
	for _, edit := range edits {
		edit(r)
	}
	r.start()
	r.Expect(r.idp.AddPartner(mockidp.Partner{Metadata: string(r.metadata("sp"))})).To(Succeed())
	r.Expect(r.sp.AddPartner(mocksp.Partner{Metadata: string(r.metadata("idp"))})).To(Succeed())
	r.Expect(r.provisioner.SetEngine(mockprovisioner.Engine{
		Secret: secret, Token: usersToken, UsersAPI: r.relying("/affwebservices/provisioning/users"), ReturnURL: r.relying(consumer),
	})).To(Succeed())
	return r
}

func onDisk(r *rig) { r.config.DataDir = r.tb.TempDir() }

func withProvisioning(r *rig) {
	r.config.Partnerships[1].Provisioning = engine.Provisioning{Type: "remote", URL: r.provisioner.URL + "/", Secret: secret, Token: usersToken}
}

func (r *rig) now() time.Time { return time.Now().Add(time.Duration(r.ahead.Load())) }

func (r *rig) start() {
	running, err := engine.Start(r.tb.Context(), r.config)
	r.Expect(err).NotTo(HaveOccurred())
	r.tb.Cleanup(func() { _ = running.Close() })
	r.engine = running
}

// restart stops the engine and starts another on the same ports and data.
func (r *rig) restart() {
	for i, entity := range r.config.Entities {
		r.config.Entities[i].BaseURL = r.engine.URL(entity.Name)
	}
	r.Expect(r.engine.Close()).To(Succeed())
	r.transport.CloseIdleConnections()
	r.start()
}

func (r *rig) metadata(entity string) []byte {
	document, err := r.engine.Metadata(r.tb.Context(), entity)
	r.Expect(err).NotTo(HaveOccurred())
	return document
}

func (r *rig) asserting(path string) string { return r.engine.URL("idp") + path }
func (r *rig) relying(path string) string   { return r.engine.URL("sp") + path }

// response returns the XML of an unsolicited response that the mock IdP made and nobody has delivered.
func (r *rig) response(outcome mockidp.Outcome) []byte {
	r.Expect(r.idp.Enqueue(outcome)).To(Succeed())
	_, fields := r.client().get(r.idp.SignOnURL(mockidp.SignOn{Binding: "post"})).form()
	message, err := binding.ParseForm(fields.Encode(), binding.Limits{XML: unlimited, Body: 1 << 30})
	r.Expect(err).NotTo(HaveOccurred())
	return message.XML
}

func posted(response []byte) url.Values {
	return url.Values{binding.Response: {binding.Encoded(binding.Response, response).Value}}
}

// client is a user agent with cookies of its own, which submits forms only when told to.
type client struct {
	*rig
	http *http.Client
}

type page struct {
	status int
	url    string
	header http.Header
	body   string
}

func (r *rig) client() client {
	jar, _ := cookiejar.New(nil)
	return client{r, &http.Client{Jar: jar, Transport: r.transport, Timeout: time.Minute}}
}

func (c client) read(response *http.Response, err error) page {
	if err != nil {
		c.tb.Error(err)
		return page{}
	}
	defer response.Body.Close()
	var body strings.Builder
	body.Grow(int(max(0, response.ContentLength)))
	_, _ = io.CopyBuffer(&body, response.Body, make([]byte, 4096))
	return page{response.StatusCode, response.Request.URL.String(), response.Header, body.String()}
}

func (c client) get(address string) page { return c.read(c.http.Get(address)) }

func (c client) post(address string, form url.Values) page {
	return c.read(c.http.PostForm(address, form))
}

// stopping returns the same client, but one that follows no redirect.
func (c client) stopping() client {
	copied := *c.http
	copied.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return client{c.rig, &copied}
}

// follow submits self-submitting forms, and logs in as alice, until the flow ends.
func (c client) follow(p page) page {
	for range 10 {
		if !strings.Contains(p.body, "data-autosubmit") && !strings.Contains(p.body, `id="login"`) {
			break
		}
		action, fields := p.form()
		if fields.Has("password") {
			fields.Set("username", "alice")
			fields.Set("password", "alice")
		}
		p = c.post(action, fields)
	}
	return p
}

func (c client) signOn(link string) page { return c.follow(c.get(link)) }

type visitor struct {
	User       string
	Account    string
	Attributes []struct {
		Name   string
		Values []string
	}
}

// whoami returns who is signed in at the relying side; the zero value is nobody.
func (c client) whoami() (who visitor) {
	_ = json.Unmarshal([]byte(c.get(c.relying("/whoami")).body), &who)
	return who
}

func (p page) find(selector string) *goquery.Selection {
	document, _ := goquery.NewDocumentFromReader(strings.NewReader(p.body))
	return document.Find(selector)
}

func (p page) cause() string { return p.find("#cause").Text() }

func (p page) form() (action string, fields url.Values) {
	form, fields := p.find("form").First(), url.Values{}
	for _, input := range form.Find("input[name]").EachIter() {
		fields.Set(input.AttrOr("name", ""), input.AttrOr("value", ""))
	}
	base, _ := url.Parse(p.url)
	target, _ := base.Parse(form.AttrOr("action", ""))
	return target.String(), fields
}
