//go:build interop

package interop

import (
	"cmp"
	"encoding/json"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/peers"
	"github.com/fedrig/fedrig/internal/report"
)

var (
	reports   = flag.String("reports", "", "folder that keeps each peer's reports")
	arguments = flag.String("fedrig", "", "more arguments for fedrig test, such as --driver=browser or --write-baseline")
)

func TestShibbolethCatalogue(t *testing.T) {
	trial{product: peers.Shibboleth, target: "shibboleth", mock: "idp"}.judge(t)
}

func TestMellonCatalogue(t *testing.T) {
	trial{product: peers.Mellon, target: "mellon", mock: "idp"}.judge(t)
}

func TestSimpleSAMLphpSPCatalogue(t *testing.T) {
	trial{product: peers.SimpleSAMLphp, target: "simplesamlphp-sp", mock: "idp"}.judge(t)
}

func TestSimpleSAMLphpIdPCatalogue(t *testing.T) {
	trial{product: peers.SimpleSAMLphp, target: "simplesamlphp-idp", mock: "sp"}.judge(t)
}

func TestSimpleSAMLphpIdPCatalogueWithMoreSettings(t *testing.T) {
	trial{
		product: peers.SimpleSAMLphp, target: "simplesamlphp-idp-more", mock: "sp",
		settings: map[string]string{"SIGNED_REQUESTS": "yes", "ENCRYPT": "yes", "ONE_ENTITY": "yes"},
		run:      "idp/signed-request,idp/encryption,idp/saml11",
	}.judge(t)
}

// A trial is a run of the catalogue against a peer.
type trial struct {
	product      peers.Product
	target, mock string
	// settings is the environment that the peer's configuration reads.
	settings map[string]string
	// run picks the cases; all if empty.
	run string
}

// judge runs the catalogue as a user would, and makes a subtest of each case that ran.
// The peer's known failures count as skipped.
func (tr trial) judge(t *testing.T) {
	t.Parallel()
	g, site, data := gomega.NewWithT(t), peers.NewSite(t, tr.product), t.TempDir()
	out := filepath.Join(cmp.Or(*reports, data), tr.target)
	file := filepath.Join("targets", tr.target)
	command := func(args ...string) *exec.Cmd {
		c := exec.CommandContext(t.Context(), fedrig, append(args, "--data", data)...)
		c.Env = append(os.Environ(), "PEER="+site.URL)
		return c
	}

	metadata, err := command("target", "metadata", file+".yaml").Output()
	g.Expect(err).NotTo(gomega.HaveOccurred())
	site.Start(t, peers.Partner{EntityID: "urn:fedrig:mock-" + tr.mock, URL: "http://mock-" + tr.mock + ".localhost", Metadata: metadata}, tr.settings)

	output, runErr := command(append([]string{
		"test", "--target", file + ".yaml", "--baseline", file + ".known", "--strict", "--driver", "http", "--out", out, "--run", cmp.Or(tr.run, "*"),
	}, strings.Fields(*arguments)...)...).CombinedOutput()
	tail := string(output[max(0, len(output)-2000):])
	text, err := os.ReadFile(filepath.Join(out, "report.json"))
	g.Expect(err).NotTo(gomega.HaveOccurred(), tail)
	var verdict report.Report
	g.Expect(json.Unmarshal(text, &verdict)).To(gomega.Succeed())
	g.Expect(verdict.Problem).To(gomega.BeEmpty())

	for _, result := range verdict.Results {
		if result.Status == report.Skipped {
			continue
		}
		t.Run(strings.ReplaceAll(result.ID, "/", "."), func(t *testing.T) {
			if result.Status == report.Known {
				t.SkipNow()
			}
			if result.Status != report.Passed {
				t.Errorf("%s (%s): %s", result.Status, result.Level, result.Message)
			}
		})
	}
	if !t.Failed() {
		g.Expect(runErr).NotTo(gomega.HaveOccurred(), tail)
	}
}
