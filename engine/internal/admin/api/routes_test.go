package api_test

import (
	"fmt"
	"net/http"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/engine/internal/admin/admintest"
	"github.com/fedrig/fedrig/internal/adminapi"
)

type schema struct {
	Ref        string `json:"$ref"`
	Type       string
	Items      *schema
	Properties map[string]schema
	Values     *schema `json:"additionalProperties"`
}

type document struct {
	Paths map[string]map[string]struct {
		Responses map[string]struct {
			Content map[string]struct{ Schema schema }
		}
	}
	Components struct{ Schemas map[string]schema }
}

func openAPI(r *admintest.Rig) (d document, routes []string) {
	d = admintest.Decode[document](r, r.Must(http.StatusOK, "GET /openapi.json", nil))
	for path, methods := range d.Paths {
		for method := range methods {
			routes = append(routes, strings.ToUpper(method)+" "+path)
		}
	}
	return d, routes
}

func (d document) check(r *admintest.Rig, s schema, value any, at string) {
	if s.Ref != "" {
		s = d.Components.Schemas[strings.TrimPrefix(s.Ref, "#/components/schemas/")]
	}
	found := map[string]string{"string": "string", "bool": "boolean", "float64": "integer"}[fmt.Sprintf("%T", value)]
	switch value := value.(type) {
	case []any:
		found = "array"
		for _, item := range value {
			d.check(r, *s.Items, item, at+"[]")
		}
	case map[string]any:
		found = "object"
		for key, inner := range value {
			property := s.Properties[key]
			if s.Values != nil {
				property = *s.Values
			}
			d.check(r, property, inner, at+"."+key)
		}
	}
	r.Expect(found).To(And(Not(BeEmpty()), Equal(s.Type)), at)
}

func TestEveryRouteAnswersAsTheOpenAPIDocumentAndTheManualSay(t *testing.T) {
	r := admintest.Start(t)
	d, routes := openAPI(r)
	source := adminapi.Source{Metadata: r.Metadata("sp")}
	r.Must(http.StatusCreated, "POST /partnerships", r.Shop("shop"))
	filled := strings.NewReplacer("local/{name}", "local/idp", "{name}", "shop", "{entityID}", "urn:fedrig:engine-sp")
	var called []string
	for _, call := range []struct {
		route, query string
		body         any
	}{
		{route: "POST /partnerships", body: r.WithSecrets("other")},
		{route: "PUT /partnerships/{name}", query: fmt.Sprint("?revision=", r.Get("shop").Revision), body: r.WithSecrets("shop")},
		{route: "POST /partnerships/{name}/activate"}, {route: "POST /partnerships/{name}/deactivate"},
		{route: "GET /partnerships"}, {route: "GET /partnerships/{name}"}, {route: "GET /partnerships/{name}/metadata"}, {route: "GET /partnerships/{name}/yaml"},
		{route: "DELETE /partnerships/{name}"},
		{route: "POST /import/preview", body: source}, {route: "POST /import/entity", body: source},
		{route: "POST /import/partnership", body: adminapi.PartnershipImport{Source: source, Name: "imported"}},
		{route: "GET /entities"}, {route: "GET /entities/local/{name}"}, {route: "GET /entities/local/{name}/metadata"},
		{route: "GET /entities/remote/{entityID}"}, {route: "DELETE /entities/remote/{entityID}"},
		{route: "POST /keys", body: "{alias: next, kind: ecdsa}"}, {route: "GET /keys"},
		{route: "POST /users", body: engine.User{Name: "shop", Attributes: engine.Attributes{"mail": {"a@example.test"}}}},
		{route: "GET /users"}, {route: "DELETE /users/{name}"}, {route: "GET /transactions"},
	} {
		answer := r.Call(filled.Replace(call.route)+call.query, call.body)
		method, path, _ := strings.Cut(call.route, " ")
		promised, listed := d.Paths[path][strings.ToLower(method)].Responses[strconv.Itoa(answer.Status)]
		r.Expect(listed).To(BeTrue(), "%s: %d %s", call.route, answer.Status, answer.Body)
		if mediaType := answer.Header.Get("Content-Type"); mediaType == "application/json" {
			d.check(r, promised.Content[mediaType].Schema, admintest.Decode[any](r, answer.Body), call.route)
		} else if answer.Status != http.StatusNoContent {
			r.Expect(promised.Content).To(HaveKey(mediaType), call.route)
		}
		r.Expect(answer.Body).NotTo(Or(ContainSubstring(admintest.Secret), ContainSubstring("PRIVATE KEY")), call.route)
		called = append(called, call.route)
	}
	r.Expect(called).To(ConsistOf(routes))
	r.Expect(r.Log()).To(And(ContainSubstring(`"partnership made active" name=shop`), Not(ContainSubstring(admintest.Secret)), Not(ContainSubstring(r.Engine.AdminToken()))))

	manual, err := os.ReadFile("../../../../docs/admin-api.md")
	r.Expect(err).NotTo(HaveOccurred())
	var listed []string
	for _, match := range regexp.MustCompile("(?m)^\\| `([A-Z]+ /[^`?]*)").FindAllStringSubmatch(string(manual), -1) {
		listed = append(listed, match[1])
	}
	r.Expect(listed).To(ConsistOf(append(routes, "GET /openapi.json")))
}

func TestEveryRouteRefusesACallWithoutTheToken(t *testing.T) {
	r := admintest.Start(t)
	r.Must(http.StatusCreated, "POST /partnerships", r.Shop("shop"))
	_, routes := openAPI(r)
	token := r.Engine.AdminToken()
	session, _, _ := strings.Cut(r.Send("GET /login?token="+token, "").Header.Get("Set-Cookie"), ";")
	r.Expect(session).NotTo(BeEmpty())
	for _, route := range append(routes, "GET /openapi.json", "GET /unknown") {
		route = strings.NewReplacer(" ", " /api", "{name}", "shop", "{entityID}", "shop").Replace(route)
		for _, headers := range [][]string{nil, {"Authorization", "Bearer "}, {"Authorization", "Bearer " + token[1:]}, {"Authorization", token}, {"Cookie", session}} {
			r.Expect(r.Send(route, "", headers...).Status).To(Equal(http.StatusUnauthorized), "%s with %v", route, headers)
		}
		r.Expect(r.Send(route+"?token="+token, "").Status).To(Equal(http.StatusUnauthorized), route)
	}
	r.Expect(r.Get("shop").State).To(Equal("defined"))
}

func TestBadInputIsRefusedWithItsCause(t *testing.T) {
	r := admintest.Start(t, func(c *engine.Config) { c.Limits.MetadataBytes = 20_000 })
	r.Must(http.StatusCreated, "POST /partnerships", r.Shop("shop"))
	file := t.TempDir() + "/shop.xml"
	r.Expect(os.WriteFile(file, []byte(r.Metadata("sp")), 0o600)).To(Succeed())
	for _, c := range []struct {
		route, body string
		status      int
		cause       string
	}{
		{"POST /partnerships", "", 400, "no body"},
		{"POST /partnerships", `{"name": `, 400, "body"},
		{"POST /partnerships", `{"name": "a", "sid": "relying"}`, 400, `did you mean "side"`},
		{"POST /partnerships", `{"name": "a", "side": "relaying"}`, 400, `did you mean "relying"`},
		{"POST /partnerships", `{"name": "..", "side": "relying"}`, 400, "not dots alone"},
		{"POST /partnerships", `{"name": "a\u0000", "side": "relying"}`, 400, "control characters"},
		{"POST /partnerships", `{"name": "shop", "side": "relying"}`, 409, "exists already"},
		{"POST /partnerships", "{name: a, side: asserting, partner: {metadata: '" + file + "'}}", 400, "only the configuration can name a file"},
		{"POST /partnerships", "{name: a, side: asserting, partner: {certificates: ['" + file + "']}}", 400, "only the configuration can name a file"},
		{"POST /partnerships", "{name: a, side: asserting, partner: {entityID: unknown}}", 400, "has been imported"},
		{"POST /partnerships", "{name: a, side: relying, application: {secret: '${HOME}'}}", 400, "stands for no stored secret"},
		{"POST /partnerships", strings.Repeat(" ", 1<<20+30_000), 413, "request body size"},
		{"PUT /partnerships/shop", "{side: asserting}", 400, "?revision="},
		{"PUT /partnerships/shop?revision=1", "{name: other, side: asserting}", 400, "cannot be renamed"},
		{"PUT /partnerships/gone?revision=1", "{side: asserting}", 404, "not found"},
		{"GET /partnerships/shop/metadata?kye=idp", "", 400, `did you mean "key"`},
		{"GET /partnerships/shop/metadata?key=none", "", 400, "no key with the alias"},
		{"GET /partnerships/shop/metadata?validity=-1h", "", 400, "longer than zero"},
		{"GET /entities/local/none/metadata", "", 404, "not found"},
		{"POST /import/entity", "{metadata: '" + file + "'}", 400, "only the configuration can name a file"},
		{"POST /import/entity", "{metadata: '" + r.Engine.URL("sp") + "/none'}", 400, "404 Not Found"},
		{"POST /import/entity", "{metadata: '<html/>'}", 400, "not SAML metadata"},
		{"POST /import/entity", "{metadata: '<!DOCTYPE a><a/>'}", 400, "DOCTYPE"},
		{"POST /import/entity", `{metadata: '<EntityDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata" entityID="a"/>'}`, 400, "neither an identity provider"},
		{"POST /import/entity", "{metadata: '<a>" + strings.Repeat("x", 20_000) + "</a>'}", 400, "20000"},
		{"POST /keys", "{alias: idp, kind: ecdsa}", 409, "exists already"},
		{"POST /keys", "{alias: a, key: nonsense}", 400, "key"},
		{"POST /users", "{name: a, password: " + strings.Repeat("x", 73) + "}", 400, "72 bytes"},
		{"DELETE /users/none", "", 404, "no such user"},
		{"PATCH /partnerships/shop", "", 404, "openapi.json"},
	} {
		refusal := admintest.Decode[adminapi.Refusal](r, r.Must(c.status, c.route, c.body))
		r.Expect(refusal.Error).To(ContainSubstring(c.cause), c.route)
	}
	r.Expect(admintest.Decode[[]adminapi.Partnership](r, r.Must(http.StatusOK, "GET /partnerships", nil))).To(HaveLen(1))
}
