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

func TestShibbolethCatalogue(t *testing.T) { judge(t, peers.Shibboleth, "shibboleth", "idp") }

func TestMellonCatalogue(t *testing.T) { judge(t, peers.Mellon, "mellon", "idp") }

func TestSimpleSAMLphpSPCatalogue(t *testing.T) {
	judge(t, peers.SimpleSAMLphp, "simplesamlphp-sp", "idp")
}

func TestSimpleSAMLphpIdPCatalogue(t *testing.T) {
	judge(t, peers.SimpleSAMLphp, "simplesamlphp-idp", "sp")
}

// judge runs the catalogue against a peer as a user would, and makes a subtest of each case that ran.
// The peer's known failures count as skipped.
func judge(t *testing.T, product peers.Product, target, mock string) {
	t.Parallel()
	g, site, data := gomega.NewWithT(t), peers.NewSite(t, product), t.TempDir()
	out := filepath.Join(cmp.Or(*reports, data), target)
	file := filepath.Join("targets", target)
	command := func(args ...string) *exec.Cmd {
		c := exec.CommandContext(t.Context(), fedrig, append(args, "--data", data)...)
		c.Env = append(os.Environ(), "PEER="+site.URL)
		return c
	}

	metadata, err := command("target", "metadata", file+".yaml").Output()
	g.Expect(err).NotTo(gomega.HaveOccurred())
	site.Start(t, peers.Partner{EntityID: "urn:fedrig:mock-" + mock, URL: "http://mock-" + mock + ".localhost", Metadata: metadata}, nil)

	output, runErr := command(append([]string{
		"test", "--target", file + ".yaml", "--baseline", file + ".known", "--strict", "--driver", "http", "--out", out,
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
