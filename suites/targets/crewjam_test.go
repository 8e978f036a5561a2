package targets

import (
	"bufio"
	"crypto/rsa"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/crewjam/saml/samlidp"
	"github.com/crewjam/saml/samlsp"
	. "github.com/onsi/gomega"
	"golang.org/x/crypto/bcrypt"

	"github.com/fedrig/fedrig/internal/browser"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/report"
)

// peerVariable makes this test binary a crewjam server, so that each has a process of its own.
const peerVariable = "FEDRIG_TEST_PEER"

// servePeer prints its URL, reads the mock's metadata from standard input, and serves until it is killed.
func servePeer(role string) error {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	base := must(url.Parse(fmt.Sprint("http://localhost:", listener.Addr().(*net.TCPAddr).Port)))
	fmt.Println(base)
	partner, key := must(io.ReadAll(os.Stdin)), must(keys.Generate(keys.RSA, role))
	if role == "samlsp" {
		return http.Serve(listener, stockSP(*base, key, partner))
	}
	return http.Serve(listener, stockIdP(*base, key, partner))
}

// stockSP is the library's example application, with every option left at its default.
// It resolves artifacts over HTTPS only, so its client trusts the mock's certificate.
func stockSP(base url.URL, key keys.Pair, partner []byte) http.Handler {
	trusted := must(metadata.ParseOne(partner, "")).IdP.Signing
	middleware := must(samlsp.New(samlsp.Options{
		URL: base, Key: key.Key.(*rsa.PrivateKey), Certificate: key.Certificate, IDPMetadata: must(samlsp.ParseMetadata(partner)),
		HTTPClient: &http.Client{Transport: browser.Transport(trusted)},
	}))
	mux := http.NewServeMux()
	mux.Handle("/saml/", middleware)
	mux.HandleFunc("/logout", middleware.HandleStartLogout)
	mux.Handle("/hello", middleware.RequireAccount(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "text/plain; charset=utf-8")
		session := samlsp.SessionFromContext(r.Context()).(samlsp.JWTSessionClaims)
		fmt.Fprintf(w, "Hello, %s! You have %q.", session.Subject, session.Attributes)
	})))
	return mux
}

func stockIdP(base url.URL, key keys.Pair, partner []byte) http.Handler {
	store := &samlidp.MemoryStore{}
	server := must(samlidp.New(samlidp.Options{URL: base, Key: key.Key, Certificate: key.Certificate, Store: store, Logger: log.New(io.Discard, "", 0)}))
	for _, name := range []string{"alice", "bob"} {
		hash := must(bcrypt.GenerateFromPassword([]byte(name+"-s3cret"), bcrypt.MinCost))
		check(store.Put("/users/"+name, samlidp.User{Name: name, HashedPassword: hash, Email: name + "@example.test"}))
	}
	for path, body := range map[string]string{"/services/mock": string(partner), "/shortcuts/mock": `{"service_provider": "urn:fedrig:mock-sp"}`} {
		answer := httptest.NewRecorder()
		server.ServeHTTP(answer, httptest.NewRequest(http.MethodPut, path, strings.NewReader(body)))
		if answer.Code != http.StatusNoContent {
			panic(path + ": " + answer.Body.String())
		}
	}
	return server
}

func startPeer(t *testing.T, role string) *project {
	peer := exec.CommandContext(t.Context(), must(os.Executable()))
	peer.Env = append(os.Environ(), peerVariable+"="+role)
	in, out := must(peer.StdinPipe()), must(peer.StdoutPipe())
	check(peer.Start())
	t.Cleanup(func() { _ = peer.Wait() })
	base := strings.TrimSpace(must(bufio.NewReader(out).ReadString('\n')))
	p := newProject(t, string(must(os.ReadFile("testdata/"+role+".yaml"))), base)
	p.env = []string{"ALICE_PASSWORD=alice-s3cret", "BOB_PASSWORD=bob-s3cret"}
	must(io.WriteString(in, p.mockMetadata()))
	check(in.Close())
	return p
}

// Each server passes the catalogue but for its baseline, and Chromium agrees on a sample.
func TestStockCrewjamServers(t *testing.T) {
	for role, atLeast := range map[string]int{"samlsp": 250, "samlidp": 120} {
		t.Run(role, func(t *testing.T) {
			t.Parallel()
			p := startPeer(t, role)
			args := []string{"--strict", "--baseline", must(filepath.Abs("testdata/" + role + ".known"))}
			plain := p.test(0, args...)
			p.Expect(plain.Count(report.Passed)).To(BeNumerically(">=", atLeast))
			p.Expect(plain.Partial).To(BeTrue())
			for id, status := range statuses(p.test(0, append(args, "--driver", "browser", "--shard", "1/12")...)) {
				p.Expect(status).To(Equal(statuses(plain)[id]), id)
			}
		})
	}
}

func TestAWrongPasswordIsDiagnosedAndKeptOutOfReports(t *testing.T) {
	p := startPeer(t, "samlidp")
	p.env = append(p.env, "ALICE_PASSWORD=not h3rs&")
	p.write("target.yaml", strings.Replace(p.read("target.yaml"), "[name=password]", "${ALICE_PASSWORD}", 1))
	result := p.test(2)
	p.Expect(result.Problem).To(And(ContainSubstring("a good sign-on failed"), ContainSubstring("${ALICE_PASSWORD}")))
	for _, name := range []string{"report.json", "junit.xml", "report.html"} {
		p.Expect(p.read("out/"+name)).NotTo(ContainSubstring("h3rs"), name)
	}
}
