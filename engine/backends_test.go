package engine_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/mockidp"
)

func withDirectories(directories ...engine.Directory) engine.Config {
	return engine.Config{
		Entities:    []engine.Entity{{Name: "sp", Side: "relying"}},
		Keys:        []engine.Key{{Alias: "sp", Kind: "ecdsa"}},
		Directories: directories,
	}
}

func TestReadinessAndMetricsTellOfTrouble(t *testing.T) {
	g := gomega.NewWithT(t)
	port, err := web.FreePort()
	g.Expect(err).NotTo(gomega.HaveOccurred())
	e, err := engine.Start(t.Context(), withDirectories(engine.Directory{Name: "corp", URL: fmt.Sprint("ldap://127.0.0.1:", port), BaseDN: "o=corp"}))
	g.Expect(err).NotTo(gomega.HaveOccurred(), "the engine starts while its directory is down")
	defer e.Close()

	for _, step := range []struct {
		path   string
		status int
		text   string
	}{
		{"/readyz", 503, `{"directory corp":"down","directory embedded":"ok","store":"ok"}`},
		{"/affwebservices/public/saml2authnrequest?ProviderID=unknown", 400, ""},
		{"/metrics", 200, `fedrig_outcome_seconds_count{outcome="invalid-request",partnership=""} 1`},
	} {
		response, err := http.Get(e.URL("sp") + step.path)
		g.Expect(response, err).To(gomega.And(gomega.HaveHTTPStatus(step.status), gomega.HaveHTTPBody(gomega.ContainSubstring(step.text))))
		g.Expect(response.Body.Close()).To(gomega.Succeed())
	}
}

func TestAWrongBackEndIsNamedAndItsPasswordIsNot(t *testing.T) {
	for field, config := range map[string]engine.Config{
		"store":                 {Store: "mysql://root:hunter2@db"},
		"directories[0].name":   withDirectories(engine.Directory{Name: "embedded"}),
		"directories[0].baseDN": withDirectories(engine.Directory{Name: "corp", URL: "ldap://localhost", Password: "hunter2"}),
	} {
		_, err := engine.Start(t.Context(), config)
		gomega.NewWithT(t).Expect(err).To(gomega.MatchError(gomega.And(gomega.ContainSubstring(field), gomega.Not(gomega.ContainSubstring("hunter2")))))
	}
}

func TestADirectoryThatIsDownIsNoUnknownUser(t *testing.T) {
	r := newRig(t, func(r *rig) {
		port, err := web.FreePort()
		r.Expect(err).NotTo(gomega.HaveOccurred())
		r.config.Directories = []engine.Directory{{Name: "corp", URL: fmt.Sprint("ldap://127.0.0.1:", port), BaseDN: "o=corp"}}
		r.config.Partnerships[1].Directory = "corp"
	})
	refused := r.client().post(r.relying(consumer), posted(r.response(mockidp.Outcome{User: "alice"})))
	r.Expect(refused.status).To(gomega.Equal(http.StatusInternalServerError))
}
