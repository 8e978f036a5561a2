package api_test

import (
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/engine/internal/admin/admintest"
	"github.com/fedrig/fedrig/internal/adminapi"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

func replacing(r *admintest.Rig, name string) string {
	return fmt.Sprintf("PUT /partnerships/%s?revision=%d", name, r.Get(name).Revision)
}

func TestEachStateAllowsItsOwnChanges(t *testing.T) {
	r := admintest.Start(t)
	changed := r.Shop("shop")
	changed.Description, changed.State = "changed", "active"
	for i, step := range []struct {
		route  string
		body   any
		status int
		state  string
	}{
		{"POST /partnerships", engine.Partnership{Name: "shop", Side: "asserting", State: "active"}, 201, "incomplete"},
		{"POST /partnerships/shop/activate", nil, 409, "incomplete"},
		{"PUT", r.Shop("shop"), 200, "defined"},
		{"POST /partnerships/shop/deactivate", nil, 409, "defined"},
		{"POST /partnerships/shop/activate", nil, 200, "active"},
		{"POST /partnerships/shop/activate", nil, 409, "active"},
		{"PUT", r.Shop("shop"), 200, "active"},
		{"PUT", changed, 409, "active"},
		{"DELETE /partnerships/shop", nil, 409, "active"},
		{"POST /partnerships", r.Shop("rival"), 201, "active"},
		{"POST /partnerships/rival/activate", nil, 409, "active"},
		{"POST /partnerships/shop/deactivate", nil, 200, "inactive"},
		{"PUT", changed, 200, "inactive"},
	} {
		if step.route == "PUT" {
			step.route = replacing(r, "shop")
		}
		r.Must(step.status, step.route, step.body)
		r.Expect(r.Get("shop").State).To(Equal(step.state), "step %d", i)
	}
}

func TestOfManyWhoEditOneRevisionOneSucceeds(t *testing.T) {
	r := admintest.Start(t)
	r.Must(http.StatusCreated, "POST /partnerships", r.Shop("shop"))
	route, statuses := replacing(r, "shop"), make([]int, 20)
	var editors sync.WaitGroup
	for i := range statuses {
		p := r.Shop("shop")
		p.Description = fmt.Sprint(i)
		editors.Go(func() { statuses[i] = r.Call(route, p).Status })
	}
	editors.Wait()
	for i, status := range statuses {
		r.Expect(status).To(Equal(map[bool]int{true: http.StatusOK, false: http.StatusConflict}[r.Get("shop").Description == fmt.Sprint(i)]))
	}
	r.Expect(statuses).To(ContainElement(http.StatusOK))
}

func TestAPlaceholderKeepsItsSecret(t *testing.T) {
	r := admintest.Start(t)
	r.Must(http.StatusCreated, "POST /partnerships", r.WithSecrets("shop"))
	settings := r.Get("shop").Settings
	r.Expect(settings.Provisioning.Token).To(Equal("${FEDRIG_SHOP_PROVISIONING_TOKEN}"))
	settings.Description = "changed"
	r.Must(http.StatusOK, replacing(r, "shop"), settings)
	r.Must(http.StatusOK, "POST /partnerships/shop/activate", nil)

	// An active partnership takes only what it has already, which shows what its secrets are.
	same := r.WithSecrets("shop")
	same.Description = "changed"
	r.Must(http.StatusOK, replacing(r, "shop"), same)
	same.Provisioning.Token = "another"
	r.Must(http.StatusConflict, replacing(r, "shop"), same)
}

func TestSavedYAMLReadsBackAsTheSameSettings(t *testing.T) {
	r := admintest.Start(t)
	text := rapid.OneOf(rapid.StringN(1, 20, -1), rapid.StringOfN(rapid.RuneFrom([]rune(" \t\r\n#:-'\"\\{}[]&*!|>%@`,?a1.~")), 1, 6, -1),
		rapid.SampledFrom([]string{"no", "null", "1e3", "0x10", "010", "2001-01-01", ".inf", "<<", "---", "a\n---\nb"}))
	xmlcheck.Property(t, func(t *rapid.T) {
		p := r.Shop("shop")
		p.Description, p.Users.Groups = text.Draw(t, "description"), rapid.SliceOfN(text, 1, 2).Draw(t, "groups")
		p.SSO.Skew, p.Assertion.Attributes = new(engine.Duration(0)), []engine.Mapping{{Name: text.Draw(t, "name"), Value: `#{attr["a"]} b`}}
		stored := admintest.Decode[admintest.Detail](r, r.Must(http.StatusCreated, "POST /partnerships", p))
		saved := r.Must(http.StatusOK, "GET /partnerships/shop/yaml", nil)
		r.Must(http.StatusNoContent, "DELETE /partnerships/shop", nil)
		var file engine.Config
		g := NewWithT(t)
		g.Expect(yamlfile.Decode("saved", []byte(saved), &file)).Error().NotTo(HaveOccurred(), saved)
		g.Expect(file.Partnerships).To(Equal([]engine.Partnership{stored.Settings}))
	})
}

func TestSavedYAMLStartsAnotherEngine(t *testing.T) {
	first := admintest.Start(t)
	first.Must(http.StatusCreated, "POST /partnerships", first.WithSecrets("my shop"))
	first.Must(http.StatusOK, "POST /partnerships/my%20shop/activate", nil)
	file := xmlcheck.File(t, []byte(first.Must(http.StatusOK, "GET /partnerships/my%20shop/yaml", nil)+"admin: {token: '${THE_TOKEN}'}\n"))
	for _, name := range []string{"BACKCHANNEL_PASSWORD", "PROVISIONING_SECRET", "PROVISIONING_TOKEN", "APPLICATION_SECRET"} {
		_, err := engine.LoadConfig(file)
		first.Expect(err).To(MatchError(ContainSubstring("FEDRIG_MY_SHOP_" + name + " is not set")))
		t.Setenv("FEDRIG_MY_SHOP_"+name, "from the environment")
	}
	t.Setenv("THE_TOKEN", "from-the-environment")
	loaded, err := engine.LoadConfig(file)
	first.Expect(err).NotTo(HaveOccurred())
	second := admintest.Start(t, func(c *engine.Config) { c.Partnerships, c.Admin = loaded.Partnerships, loaded.Admin })
	second.Expect(second.Engine.AdminToken()).To(Equal("from-the-environment"))
	second.Expect(second.Get("my%20shop").Settings).To(Equal(first.Get("my%20shop").Settings))
}

func TestTheLastEditWinsAcrossARestart(t *testing.T) {
	r := admintest.Start(t, func(c *engine.Config) { c.DataDir = t.TempDir() })
	restart := func() (states []string) {
		r.Restart()
		for _, p := range admintest.Decode[[]adminapi.Partnership](r, r.Must(http.StatusOK, "GET /partnerships", nil)) {
			states = append(states, fmt.Sprint(p.Name, " ", p.State, " ", p.FromFile))
		}
		return states
	}
	r.Config.Partnerships = []engine.Partnership{r.Shop("file")}
	r.Must(http.StatusCreated, "POST /partnerships", r.WithSecrets("made"))
	r.Expect(restart()).To(Equal([]string{"file active true", "made defined false"}))

	r.Must(http.StatusOK, "POST /partnerships/file/deactivate", nil)
	r.Expect(restart()).To(ContainElement("file inactive true"), "the file did not change")
	r.Config.Partnerships[0].Description = "edited"
	r.Expect(restart()).To(ContainElement("file active true"), "the file changed")

	r.Must(http.StatusOK, "POST /partnerships/file/deactivate", nil)
	r.Must(http.StatusNoContent, "DELETE /partnerships/file", nil)
	r.Expect(restart()).To(ContainElement("file active true"), "the file still names it")
	r.Config.Partnerships = []engine.Partnership{r.WithSecrets("made")}
	r.Expect(restart()).To(Equal([]string{"made active true"}), "one left the file, and the file took the other over")
}

func TestTheTokenIsKeptAndLeftPrivatelyForCommands(t *testing.T) {
	folder := t.TempDir()
	r := admintest.Start(t, func(c *engine.Config) { c.DataDir, c.Admin.BaseURL = folder, "http://admin.localhost:0" })
	token := r.Engine.AdminToken()
	r.Expect(admintest.Start(t).Engine.AdminToken()).NotTo(Equal(token))
	r.Restart()
	base, err := url.Parse(r.Engine.AdminURL())
	r.Expect(err).NotTo(HaveOccurred())
	r.Expect(adminapi.ReadContact(folder)).To(Equal(adminapi.Contact{URL: "http://127.0.0.1:" + base.Port(), BaseURL: base.String(), Token: token}))
	file := filepath.Join(folder, "admin.json")
	r.Expect(os.Stat(file)).To(HaveField("Mode()", os.FileMode(0o600)))
	r.Expect(r.Engine.Close()).To(Succeed())
	r.Expect(file).NotTo(BeAnExistingFile())

	for cause, admin := range map[string]engine.Admin{
		"admin.token: no spaces":      {Token: "two words"},
		"admin.token: 16 characters":  {Token: "short", Listen: "0.0.0.0:0"},
		"admin.baseURL: a port alone": {BaseURL: "http://localhost/admin"},
	} {
		field, words, _ := strings.Cut(cause, " ")
		r.Config.Admin = &admin
		r.Expect(engine.Start(t.Context(), r.Config)).Error().To(MatchError(And(HavePrefix(field), ContainSubstring(words))))
	}
}
