package target

import (
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/scenarios"
	"github.com/fedrig/fedrig/internal/urn"
)

const shop = `version: 1
role: sp
name: Zoë's shop
metadata: shop.xml
start: http://localhost:3000/login
signedIn: {url: "http://localhost:3000/me", text: "{user}"}
login:
  - click: text=Sign in
`

func read(text string) (*Target, error) {
	t, _, err := parse("shop.yaml", []byte(text))
	return t, err
}

func TestAFileReadsTheSameHoweverItWasSaved(t *testing.T) {
	g := NewWithT(t)
	want, err := read(shop)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(want.Name).To(Equal("Zoë's shop"))
	utf16, err := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(shop)
	g.Expect(err).NotTo(HaveOccurred())
	for _, saved := range []string{"\uFEFF" + shop, strings.ReplaceAll(shop, "\n", "\r\n"), utf16} {
		g.Expect(read(saved)).To(Equal(want))
	}
}

func TestMistakesNameTheirLine(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{"version: 1", "version: 2", "shop.yaml:1: version: this fedrig reads version 1"},
		{"role: sp", "role: rp", `shop.yaml:2: role: "rp" is not valid`},
		{"role: sp", "role: idp", "shop.yaml:6: signedIn: this is for role sp"},
		{"start: http://", "start: ", "shop.yaml:5: start: give a whole URL"},
		{"signedIn:", "signedin:", `did you mean "signedIn"?`},
		{"{user}", "Welcome", "shop.yaml:6: signedIn.text: it must tell users apart"},
		{"{user}", "{name}", "shop.yaml:6: signedIn.text: it must tell users apart"},
		{"text=Sign in", "#go", "give exactly one of fill, click and wait"},
		{"shop.xml", "${FEDRIG_NO_SUCH_VARIABLE}", "FEDRIG_NO_SUCH_VARIABLE is not set"},
		{"login:\n", "features: {artifacts: true}\nlogin:\n", `did you mean "artifact"?`},
		{"login:\n", "features: {starts-logout: true}\nlogin:\n", "the feature starts-logout needs this URL"},
	} {
		_, err := read(strings.Replace(shop, c.old, c.new, 1))
		NewWithT(t).Expect(err).To(MatchError(ContainSubstring(c.want)))
	}
}

func TestPathsAreRelativeToTheFile(t *testing.T) {
	g, folder := NewWithT(t), t.TempDir()
	path := filepath.Join(folder, "shop.yaml")
	g.Expect(os.WriteFile(path, []byte(shop), 0o600)).To(Succeed())
	g.Expect(Load(path)).To(HaveField("Metadata", filepath.Join(folder, "shop.xml")))
	g.Expect(os.WriteFile(path, []byte(shop+"trust: [ca.pem]\n"), 0o600)).To(Succeed())
	g.Expect(Load(path)).Error().To(MatchError(ContainSubstring("shop.yaml:9: trust[0]")))
}

func TestASecretIsNeverYAMLAndIsRedactedInAnySpelling(t *testing.T) {
	const secret = `p&ss: "wörd" #1`
	t.Setenv("SHOP_PASSWORD", secret)
	g := NewWithT(t)
	target, err := read(shop + "mock: {password: '${SHOP_PASSWORD}'}\n")
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(target.Mock.Password).To(Equal(secret))
	g.Expect(target.Redact(fmt.Sprintf("%s %q %s", secret, secret, url.QueryEscape(secret)))).
		To(Equal(`${SHOP_PASSWORD} "${SHOP_PASSWORD}" ${SHOP_PASSWORD}`))
}

func TestTheFileOverrulesTheMetadata(t *testing.T) {
	g := NewWithT(t)
	role := &metadata.Role{
		AssertionConsumer: metadata.Endpoints{{Binding: urn.BindingArtifact}},
		SingleLogout:      metadata.Endpoints{{Binding: urn.BindingSOAP}},
	}
	target, err := read(shop + "features: {artifact: false, unsolicited: true}\n")
	g.Expect(err).NotTo(HaveOccurred())
	var has []scenarios.Feature
	for feature, present := range target.FeaturesOf(role) {
		if present {
			has = append(has, feature)
		}
	}
	g.Expect(has).To(ConsistOf(scenarios.Unsolicited, scenarios.SingleLogout, scenarios.LogoutSOAP, scenarios.SecondUser))
}

// readsOrRefuses holds for any file: what is read is valid, and what is not gets an error that names the file.
func readsOrRefuses(g Gomega, text string) {
	if target, err := read(text); err != nil {
		g.Expect(err.Error()).To(HavePrefix("shop.yaml"))
	} else {
		g.Expect(target.mistakes()).To(BeEmpty())
	}
}

func TestAnyEditIsReadOrRefused(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		at := rapid.IntRange(0, len(shop)-4).Draw(t, "at")
		edit := rapid.StringOfN(rapid.RuneFrom([]rune("\n\t -:{}[]&*$#'\"a1")), 0, 4, -1).Draw(t, "edit")
		readsOrRefuses(NewGomega(func(message string, _ ...int) { t.Fatal(message) }), shop[:at]+edit+shop[at+3:])
	})
}

func FuzzTarget(f *testing.F) {
	for _, seed := range []string{shop, Template(scenarios.SP), Template(scenarios.IdP), strings.ReplaceAll(Template(scenarios.SP), "\n# ", "\n")} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) { readsOrRefuses(NewWithT(t), text) })
}
