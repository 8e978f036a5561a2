package partnership_test

import (
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/openformat"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlcheck"
)

var attributes = []openformat.Attribute{{Name: "first", Values: []string{"Ann"}}, {Name: "role", Values: []string{"a", "b"}}}

func TestMapping(t *testing.T) {
	for rule, want := range map[string][]string{
		"": {"a", "b"}, `#{attr["role"]}`: {"a", "b"}, `#{ attr['first'] } #{attr["role"]}`: {"Ann a"}, "constant": {"constant"},
		`#{attr["first"]}#{attr["absent"]}`: {"Ann"}, `x #{attr["absent"]}`: nil,
	} {
		mapped := partnership.Map([]partnership.Mapping{{Name: "role", Value: rule}}, attributes)
		NewWithT(t).Expect(openformat.Identity{Attributes: mapped}.Values("role")).To(Equal(want), rule)
		NewWithT(t).Expect(len(mapped)).To(BeNumerically("<=", 1), "what no rule makes is dropped")
	}
}

func TestValuesAreNeverReadAsRules(t *testing.T) {
	xmlcheck.Property(t, func(t *rapid.T) {
		value := rapid.String().Draw(t, "value") + rapid.SampledFrom([]string{"", `#{attr["first"]}`, "$1"}).Draw(t, "bait")
		mapped := partnership.Map([]partnership.Mapping{{Name: "out", Value: `<#{attr["in"]}>`}}, append(attributes, openformat.Attribute{Name: "in", Values: []string{value}}))
		if mapped[0].Values[0] != "<"+value+">" {
			t.Fatal(mapped)
		}
	})
}

func FuzzMapping(f *testing.F) {
	f.Add(`#{attr["first"]} #{attr['role']} #{`)
	f.Fuzz(func(t *testing.T, rule string) {
		mapping := partnership.Mapping{Name: "out", Value: rule}
		mapped := partnership.Map([]partnership.Mapping{mapping}, attributes)
		if rule != "" && !strings.Contains(rule, "#{") && (mapping.Check() != nil || mapped[0].Values[0] != rule) {
			t.Fatalf("plain text is not kept: %v", mapped)
		}
	})
}

func TestTheAnswerToARequestedContext(t *testing.T) {
	for asked, want := range map[string]string{
		"exact PasswordProtectedTransport": "PasswordProtectedTransport", "exact X509 Password": "Password", "exact X509": "", "exact urn:unranked": "",
		"minimum Password": "PasswordProtectedTransport", "minimum X509": "",
		"better Password": "PasswordProtectedTransport", "better PasswordProtectedTransport": "",
		"maximum X509": "PasswordProtectedTransport", "maximum Password": "Password",
	} {
		words := strings.Fields(asked)
		classes := partnership.Context{Classes: words[1:]}.Requested()
		got, possible := partnership.Context{}.Answer(urn.ClassProtectedPassword, classes, partnership.Comparison(words[0]))
		if urn.Short(got) != want || possible != (want != "") {
			t.Errorf("%s: got %q, want %q", asked, got, want)
		}
	}
}

func TestCookieDomains(t *testing.T) {
	const refused = "refused"
	for hosts, want := range map[[3]string]string{
		{"fed.rp.localhost", "prov.rp.localhost"}: "rp.localhost", {"localhost:1", "localhost:2"}: "", {"example.com", "a.b.example.com"}: "example.com",
		{"a.x.example.com", "b.x.example.com", ".example.com"}: "example.com", {"a.example.com", "b.example.com", "other.com"}: refused,
		{"a.localhost", "b.localhost"}: refused, {"a.co.uk", "b.co.uk"}: refused, {"10.0.0.1", "11.0.0.1"}: refused, {"example.com", "badexample.com"}: refused,
	} {
		got, err := partnership.Cookie{Domain: hosts[2]}.DomainFor("http://"+hosts[0], "http://"+hosts[1])
		if err != nil {
			got = refused
		}
		NewWithT(t).Expect(got).To(Equal(want), "%v", hosts)
	}
}
