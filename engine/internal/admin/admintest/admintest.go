// Package admintest starts an engine for tests of its admin listener.
package admintest

import (
	"bytes"
	"encoding/json"
	"io"
	"log/slog"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/adminapi"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/xmlcheck"
)

// Secret starts every secret of WithSecrets.
const Secret = "never-to-be-shown"

// Rig is an engine with the entities idp and sp. The key idp is RSA, and sp is ECDSA.
type Rig struct {
	*gomega.WithT
	Engine *engine.Engine
	// Config is what Restart starts.
	Config engine.Config

	tb    testing.TB
	mutex sync.Mutex
	log   bytes.Buffer
}

// Start runs an engine until the test ends.
func Start(tb testing.TB, edits ...func(*engine.Config)) *Rig {
	r := &Rig{WithT: gomega.NewWithT(tb), tb: tb}
	r.Config = engine.Config{Admin: &engine.Admin{}, Logger: slog.New(slog.NewTextHandler(r, nil))}
	for alias, kind := range map[string]keys.Kind{"idp": keys.RSA, "sp": keys.ECDSA} {
		text, err := xmlcheck.Key(tb, kind, alias).PEM()
		r.Expect(err).NotTo(gomega.HaveOccurred())
		r.Config.Keys = append(r.Config.Keys, engine.Key{Alias: alias, Key: string(text)})
	}
	for _, edit := range edits {
		edit(&r.Config)
	}
	r.Restart()
	tb.Cleanup(func() { _ = r.Engine.Close() })
	return r
}

// Restart stops the engine, and starts another from Config.
func (r *Rig) Restart() {
	if r.Engine != nil {
		r.Expect(r.Engine.Close()).To(gomega.Succeed())
	}
	started, err := engine.Start(r.tb.Context(), r.Config)
	r.Expect(err).NotTo(gomega.HaveOccurred())
	r.Engine = started
}

// Write takes the engine's log.
func (r *Rig) Write(line []byte) (int, error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.log.Write(line)
}

// Log returns what the engine has logged.
func (r *Rig) Log() string {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.log.String()
}

// Metadata returns a local entity's metadata, which serves as a partner's.
func (r *Rig) Metadata(entity string) string {
	document, err := r.Engine.Metadata(r.tb.Context(), entity)
	r.Expect(err).NotTo(gomega.HaveOccurred())
	return string(document)
}

// Shop returns a finished asserting partnership of that name.
func (r *Rig) Shop(name string) engine.Partnership {
	return engine.Partnership{Name: name, Side: "asserting", Partner: engine.Partner{Metadata: r.Metadata("sp")}}
}

// WithSecrets returns a finished relying partnership in which every secret is set.
func (r *Rig) WithSecrets(name string) engine.Partnership {
	p := engine.Partnership{
		Name: name, Side: "relying", Partner: engine.Partner{Metadata: r.Metadata("idp")}, BackChannel: engine.BackChannel{Username: "caller"},
		Provisioning: engine.Provisioning{Type: "remote", URL: "http://localhost/new"}, Application: engine.Application{Target: "http://localhost/", Delivery: "headers"},
	}
	for field, secret := range p.Secrets() {
		*secret = Secret + "-" + field
	}
	return p
}

// Answer is a response that has been read.
type Answer struct {
	Status int
	Header http.Header
	Body   string
}

// Send makes one request, such as "GET /keys", of the admin listener. headers are names and values in turn.
func (r *Rig) Send(route, body string, headers ...string) Answer {
	r.tb.Helper()
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequestWithContext(r.tb.Context(), method, r.Engine.AdminURL()+path, strings.NewReader(body))
	r.Expect(err).NotTo(gomega.HaveOccurred())
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Close = true
	response, err := http.DefaultTransport.RoundTrip(request)
	r.Expect(err).NotTo(gomega.HaveOccurred())
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	r.Expect(err).NotTo(gomega.HaveOccurred())
	return Answer{response.StatusCode, response.Header, string(content)}
}

// Call sends a route under the API's prefix with the token. A string is the body itself, and any other value is sent as JSON.
func (r *Rig) Call(route string, in any) Answer {
	r.tb.Helper()
	body, isText := in.(string)
	if !isText && in != nil {
		encoded, err := json.Marshal(in)
		r.Expect(err).NotTo(gomega.HaveOccurred())
		body = string(encoded)
	}
	return r.Send(strings.Replace(route, " ", " "+adminapi.Prefix, 1), body, "Authorization", "Bearer "+r.Engine.AdminToken())
}

// Must is Call, which has to get that status. It returns the body.
func (r *Rig) Must(status int, route string, in any) string {
	r.tb.Helper()
	answer := r.Call(route, in)
	r.Expect(answer.Status).To(gomega.Equal(status), "%s: %s", route, answer.Body)
	return answer.Body
}

// Detail is a partnership as the API answers it.
type Detail struct {
	adminapi.Partnership
	Settings engine.Partnership `json:"settings"`
}

// Decode reads JSON.
func Decode[T any](r *Rig, body string) (value T) {
	r.tb.Helper()
	r.Expect(json.Unmarshal([]byte(body), &value)).To(gomega.Succeed())
	return value
}

// Get reads a partnership.
func (r *Rig) Get(name string) Detail {
	r.tb.Helper()
	return Decode[Detail](r, r.Must(http.StatusOK, "GET /partnerships/"+name, nil))
}
