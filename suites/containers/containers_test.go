package containers_test

import (
	"crypto/rand"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/onsi/gomega"
	"github.com/testcontainers/testcontainers-go"
	"github.com/testcontainers/testcontainers-go/network"

	"github.com/fedrig/fedrig/internal/browser/browsertest"
	"github.com/fedrig/fedrig/suites/containers"
)

const (
	engineConfig = `
version: 1
entities:
  - {name: sp, side: relying, listen: "%[1]s", baseURL: "%[2]s"}
partnerships:
  - name: mock-idp
    side: relying
    partner: {metadata: "%[3]s/metadata"}
    provisioning: {type: remote, url: "%[4]s/", secret: a-secret-that-only-this-test-uses, token: a-token-that-only-this-test-uses}
    application: {target: "%[2]s/whoami"}
`
	provisionerConfig = `
engine:
  secret: a-secret-that-only-this-test-uses
  token: a-token-that-only-this-test-uses
  returnURL: %[1]s/affwebservices/public/saml2assertionconsumer
  usersAPI: %[1]s/affwebservices/provisioning/users
`
)

// buildImage makes the image as a user would, under a name of its own.
func buildImage(t *testing.T) string {
	if exec.Command("docker", "info").Run() != nil {
		t.Skip("Docker is not running")
	}
	// The reaper is an image from a registry. The test removes its own containers instead.
	t.Setenv("TESTCONTAINERS_RYUK_DISABLED", "true")
	image := "fedrig-test:" + strings.ToLower(rand.Text())
	output, err := exec.CommandContext(t.Context(), "make", "-C", "../..", "image", "IMAGE="+image).CombinedOutput()
	gomega.NewWithT(t).Expect(err).NotTo(gomega.HaveOccurred(), string(output))
	t.Cleanup(func() { _ = exec.Command("docker", "rmi", image).Run() })
	return image
}

// tentativeAddresses lists the IPv6 addresses that Linux is still giving to the containers' links. Chromium gives up
// its requests when each comes into use.
func tentativeAddresses(networkID string) []string {
	table, _ := os.ReadFile("/proc/net/if_inet6")
	return regexp.MustCompile(`(?m) [4c][0-7] +(veth\w+|br-`+networkID[:12]+`)$`).FindAllString(string(table), -1)
}

func TestABrowserIsProvisionedThroughThreeContainers(t *testing.T) {
	g, ctx, image := gomega.NewWithT(t), t.Context(), buildImage(t)
	shared, err := network.New(ctx)
	g.Expect(err).NotTo(gomega.HaveOccurred())
	testcontainers.CleanupNetwork(t, shared)
	site := func(host string) containers.Site {
		s, err := containers.NewSite(host)
		g.Expect(err).NotTo(gomega.HaveOccurred())
		return s
	}
	options := func(config string, args ...any) containers.Options {
		return containers.Options{Image: image, Network: shared, Config: fmt.Sprintf(config, args...)}
	}
	idpSite, engineSite, provisionerSite := site("mock-idp.localhost"), site("fed.rp.localhost"), site("prov.rp.localhost")

	idp, err := containers.RunMock(ctx, "idp", idpSite, options(""))
	testcontainers.CleanupContainer(t, idp.Container)
	g.Expect(err).NotTo(gomega.HaveOccurred())
	provisioner, err := containers.RunMock(ctx, "provisioner", provisionerSite, options(provisionerConfig, engineSite.URL()))
	testcontainers.CleanupContainer(t, provisioner.Container)
	g.Expect(err).NotTo(gomega.HaveOccurred())
	engine, err := containers.RunEngine(ctx, []containers.Site{engineSite},
		options(engineConfig, engineSite.Listen(), engineSite.URL(), idpSite.URL(), provisionerSite.URL()))
	testcontainers.CleanupContainer(t, engine)
	g.Expect(err).NotTo(gomega.HaveOccurred())
	g.Expect(engine.Inspect(ctx)).To(gomega.HaveField("Config.User", "65532:65532"))

	g.Eventually(tentativeAddresses, time.Minute).WithArguments(shared.ID).Should(gomega.BeEmpty())
	driver := browsertest.Launch(t)
	start := engineSite.URL() + "/affwebservices/public/saml2authnrequest?ProviderID=urn:fedrig:mock-idp"
	const signedIn = `"account":"carol@example.test"`
	browsertest.NewVisitor(t, driver).Open(start).LogIn("carol").Finds("#delivered").LogIn("carol").Sees(signedIn)
	browsertest.NewVisitor(t, driver).Open(start).LogIn("carol").Sees(signedIn)

	for token, status := range map[string]int{idp.Token: http.StatusOK, "another": http.StatusUnauthorized} {
		request, err := http.NewRequestWithContext(ctx, http.MethodGet, fmt.Sprintf("http://127.0.0.1:%d/control/journal", idpSite.Port), nil)
		g.Expect(err).NotTo(gomega.HaveOccurred())
		request.Header.Set("Authorization", "Bearer "+token)
		response, err := http.DefaultClient.Do(request)
		g.Expect(response, err).To(gomega.HaveHTTPStatus(status))
		g.Expect(response.Body.Close()).To(gomega.Succeed())
	}
}
