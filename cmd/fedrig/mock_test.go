package main

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/onsi/gomega"
	"golang.org/x/text/encoding/unicode"

	"github.com/fedrig/fedrig/internal/binarytest"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/xmlcheck"
)

// startMock runs fedrig mock in this process until the test ends, and returns its line of JSON or its error.
func startMock(t *testing.T, data string, args ...string) (ready, error) {
	t.Helper()
	ctx, stop := context.WithCancel(t.Context())
	output, input := io.Pipe()
	root := newRootCommand()
	root.SetOut(input)
	root.SetArgs(append([]string{"mock"}, append(args, "--port", "0", "--json", "--data", data)...))
	done := make(chan struct{})
	go func() {
		defer close(done)
		input.CloseWithError(root.ExecuteContext(ctx))
	}()
	t.Cleanup(func() { stop(); <-done })
	var r ready
	return r, json.NewDecoder(output).Decode(&r)
}

func askMock(t *testing.T, url, body string) string {
	t.Helper()
	g := gomega.NewWithT(t)
	request, err := http.NewRequestWithContext(t.Context(), map[bool]string{true: "GET", false: "POST"}[body == ""], url, strings.NewReader(body))
	g.Expect(err).NotTo(gomega.HaveOccurred())
	response, err := http.DefaultClient.Do(request)
	g.Expect(err).NotTo(gomega.HaveOccurred())
	defer response.Body.Close()
	answer, _ := io.ReadAll(response.Body)
	g.Expect(response.StatusCode).To(gomega.BeNumerically("<", 300), string(answer))
	return string(answer)
}

func TestMocksFederateWithNoConfiguration(t *testing.T) {
	g, data := gomega.NewWithT(t), t.TempDir()
	idp, err := startMock(t, data, "idp", "--user", "dana@shop.test")
	g.Expect(err).NotTo(gomega.HaveOccurred())
	g.Expect(idp.URL).To(gomega.HavePrefix("http://localhost:"))
	sp, err := startMock(t, data, "sp", "--partner", idp.Metadata)
	g.Expect(err).NotTo(gomega.HaveOccurred())

	var visit struct{ Cookie string }
	g.Expect(json.Unmarshal([]byte(askMock(t, idp.URL+"/control/sign-in", `{"url": "`+sp.URL+`/login", "user": "dana@shop.test"}`)), &visit)).To(gomega.Succeed())
	g.Expect(visit.Cookie).NotTo(gomega.BeEmpty())
	g.Expect(askMock(t, sp.URL+"/control/journal?kind=Response", "")).To(gomega.ContainSubstring("dana@shop.test"))

	again, err := startMock(t, data, "idp")
	g.Expect(err).NotTo(gomega.HaveOccurred())
	g.Expect(askMock(t, again.URL+"/certificate.pem", "")).To(gomega.Equal(askMock(t, idp.URL+"/certificate.pem", "")))

	provisioner, err := startMock(t, data, "provisioner")
	g.Expect(err).NotTo(gomega.HaveOccurred())
	g.Expect(askMock(t, provisioner.URL+"/healthz", "")).To(gomega.Equal("ok\n"))
}

func TestMockFlagsWinOverTheEnvironmentAndThatOverTheFile(t *testing.T) {
	g, folder := gomega.NewWithT(t), t.TempDir()
	key := xmlcheck.Key(t, keys.ECDSA, "own")
	pem, err := key.PEM()
	g.Expect(err).NotTo(gomega.HaveOccurred())
	file := filepath.Join(folder, "idp.yaml")
	g.Expect(os.WriteFile(filepath.Join(folder, "own.pem"), pem, 0o600)).To(gomega.Succeed())
	g.Expect(os.WriteFile(file, []byte("entityID: urn:file\nkey: own.pem\n"), 0o600)).To(gomega.Succeed())

	idp, err := startMock(t, t.TempDir(), "idp", "--config", file)
	g.Expect(idp.EntityID, err).To(gomega.Equal("urn:file"))
	g.Expect(askMock(t, idp.URL+"/certificate.pem", "")).To(gomega.BeEquivalentTo(keys.CertificatePEM(key.Certificate)))
	t.Setenv("FEDRIG_MOCK_CONFIG", file)
	t.Setenv("FEDRIG_MOCK_ENTITY_ID", "urn:environment")
	g.Expect(startMock(t, t.TempDir(), "idp")).To(gomega.HaveField("EntityID", "urn:environment"))
	g.Expect(startMock(t, t.TempDir(), "idp", "--entity-id", "urn:flag")).To(gomega.HaveField("EntityID", "urn:flag"))
}

func TestTheManualsMockSettingsWork(t *testing.T) {
	g := gomega.NewWithT(t)
	manual, err := os.ReadFile("../../docs/mock-idp.md")
	g.Expect(err).NotTo(gomega.HaveOccurred())
	idp, err := startMock(t, t.TempDir(), "idp", "--config", xmlcheck.File(t, regexp.MustCompile("(?s)```yaml\n(.*?)```").FindSubmatch(manual)[1]))
	g.Expect(err).NotTo(gomega.HaveOccurred())
	askMock(t, idp.URL+"/start", "") // The answer is a form, which nothing submits.
	g.Expect(askMock(t, idp.URL+"/control/journal?kind=Response", "")).To(gomega.And(
		gomega.ContainSubstring("dana@shop.test"), gomega.ContainSubstring("groups-300"), gomega.ContainSubstring("saml2p:Response")))
}

func TestTheManualsProvisionerSettingsWorkHoweverTheyAreSaved(t *testing.T) {
	g := gomega.NewWithT(t)
	manual, err := os.ReadFile("../../docs/mock-provisioner.md")
	g.Expect(err).NotTo(gomega.HaveOccurred())
	text := string(regexp.MustCompile("(?s)```yaml\n(.*?)```").FindSubmatch(manual)[1]) + "token: t0ken\n"
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	g.Expect(err).NotTo(gomega.HaveOccurred())
	for _, saved := range []string{text, "\uFEFF" + text, strings.ReplaceAll(text, "\n", "\r\n"), utf16} {
		provisioner, err := startMock(t, t.TempDir(), "provisioner", "--config", xmlcheck.File(t, []byte(saved)))
		g.Expect(err).NotTo(gomega.HaveOccurred())
		g.Expect(http.Get(provisioner.URL + "/control/arrivals")).To(gomega.HaveHTTPStatus(http.StatusUnauthorized)) //nolint:bodyclose // it ends with the mock
		askMock(t, strings.Replace(provisioner.URL, "//", "//any:t0ken@", 1)+"/control/arrivals", "")
	}
}

func TestMockSettingsThatCannotWorkAreNamed(t *testing.T) {
	data := t.TempDir()
	config := func(text string) []string { return []string{"idp", "--config", xmlcheck.File(t, []byte(text))} }
	for want, args := range map[string][]string{
		`:2: .*autologin.*did you mean "autoLogin"`: config("strict: true\nautologin: alice\n"),
		`:2: .*rules\[0\].user.*alice`:              config("rules:\n  - {user: dave}\n"),
		`:2: .*partners\[0\].metadata.*gone.xml`:    config("partners:\n  - metadata: gone.xml\n"),
		`dialect.*did you mean "entra"`:             {"idp", "--dialect", "entraid"},
		`host:port`:                                 {"sp", "--listen", "8080"},
		`add --key`:                                 {"sp", "--cert", "x.pem"},
		`returnURL`:                                 {"provisioner", "--secret", "0123456789abcdef0123456789abcdef"},
	} {
		gomega.NewWithT(t).Expect(startMock(t, data, args...)).Error().To(gomega.MatchError(gomega.MatchRegexp(want)))
	}
}

func TestAMockBeyondLoopbackGetsAToken(t *testing.T) {
	for listen, want := range map[string]bool{"": false, ":80": false, "localhost:80": false, "[::1]:80": false, "0.0.0.0:80": true, "[::]:80": true} {
		var token string
		o := mockOptions{command: newMockIdPCommand(), mockSite: mockSite{listen: &listen, token: &token}}
		if err := o.settleAddress(); err != nil || (token != "") != want {
			t.Errorf("%q gives the token %q and the error %v", listen, token, err)
		}
	}
}

// BenchmarkMockIdPProcess times the real binary from its start until it has served its metadata, with its key already made.
func BenchmarkMockIdPProcess(b *testing.B) {
	g, folder := gomega.NewWithT(b), b.TempDir()
	binary, err := binarytest.Build(folder)
	g.Expect(err).NotTo(gomega.HaveOccurred())

	once := func() (took time.Duration, kibibytes int) {
		mock := exec.CommandContext(b.Context(), binary, "mock", "idp", "--port", "0", "--json", "--data", filepath.Join(folder, "data"))
		output, _ := mock.StdoutPipe()
		started := time.Now()
		g.Expect(mock.Start()).To(gomega.Succeed())
		defer func() { _, _ = mock.Process.Kill(), mock.Wait() }()
		var r ready
		g.Expect(json.NewDecoder(output).Decode(&r)).To(gomega.Succeed())
		response, err := http.Get(r.Metadata)
		g.Expect(err).NotTo(gomega.HaveOccurred())
		defer response.Body.Close()
		took = time.Since(started)

		status, _ := os.ReadFile("/proc/" + strconv.Itoa(mock.Process.Pid) + "/status")
		if peak := regexp.MustCompile(`VmHWM:\s*(\d+)`).FindSubmatch(status); peak != nil {
			kibibytes, _ = strconv.Atoi(string(peak[1]))
		}
		return took, kibibytes
	}
	once()
	var total time.Duration
	var peak int
	for b.Loop() {
		took, kibibytes := once()
		total, peak = total+took, max(peak, kibibytes)
	}
	b.ReportMetric(float64(total.Microseconds())/1000/float64(b.N), "ms-to-ready")
	if peak > 0 {
		b.ReportMetric(float64(peak)/1024, "peak-MiB")
	}
}
