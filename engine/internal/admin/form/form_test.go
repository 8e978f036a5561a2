package form

import (
	"reflect"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
	"pgregory.net/rapid"

	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

var (
	relying   = For(partnership.Relying, partnership.SAML2, Choices{})
	allFields = append(relying.Fields(), For(partnership.Asserting, partnership.SAML2, Choices{}).Fields()...)
)

func settingsOf(t reflect.Type, path string) (paths []string) {
	if t.Kind() != reflect.Struct {
		return []string{path[1:]}
	}
	for field := range t.Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		paths = append(paths, settingsOf(field.Type, path+"."+name)...)
	}
	return paths
}

func TestEverySettingHasAFieldWithAllItsChoices(t *testing.T) {
	g := NewWithT(t)
	// The Create menu chooses the first two, and the registry fills in the others.
	offered := map[string]bool{"side": true, "protocol": true, "state": true, "partner.entityID": true}
	secrets := new(partnership.Partnership).Secrets()
	for _, field := range allFields {
		offered[field.Path] = true
		g.Expect(field.Kind == Secret).To(Equal(secrets[field.Path] != nil), field.Path)
		if enum, ok := setting(new(partnership.Partnership), field.Path).Interface().(yamlfile.Enum); ok && !strings.HasSuffix(field.Path, "inding") {
			for _, choice := range enum.Choices() {
				g.Expect(field.Options).To(ContainElement(HaveField("Value", choice)), field.Path)
			}
		}
	}
	settings := settingsOf(reflect.TypeFor[partnership.Partnership](), "")
	g.Expect(offered).To(HaveLen(len(settings)))
	for _, path := range settings {
		g.Expect(offered).To(HaveKey(path))
	}
}

func TestWhatAFieldShowsReadsBackTheSame(t *testing.T) {
	words := rapid.SampledFrom([]string{"a", " ", "\n", "=", " = ", "90s", "10", "-", "é", `#{attr["a"]}`})
	xmlcheck.Property(t, func(t *rapid.T) {
		text := strings.TrimSpace(strings.Join(rapid.SliceOfN(words, 0, 5).Draw(t, "words"), ""))
		g := NewWithT(t)
		for _, path := range []string{"description", "sso.skew", "sso.allowCreate", "context.levels", "context.classes", "application.mapping", "application.cookie.keyBits"} {
			field, _ := relying.Field(path)
			var first, second partnership.Partnership
			if field.set(&first, text) == nil {
				g.Expect(field.set(&second, field.text(first))).To(Succeed(), field.Path)
				g.Expect(field.text(second)).To(Equal(field.text(first)), field.Path)
			}
		}
	})
}

func TestADraftChangesOnlyWhatWasTypedOrHidden(t *testing.T) {
	g := NewWithT(t)
	base := partnership.Partnership{
		Provisioning: partnership.Provisioning{Type: partnership.Remote, URL: "http://localhost/", Secret: "kept", HeaderPrefix: "Unused-"},
		Application:  partnership.Application{Mapping: []partnership.Mapping{{Name: "padded", Value: " two\nlines"}}},
	}
	d := Draft{Base: base}
	typeIn := func(path, text string) (partnership.Partnership, partnership.Problems) {
		field, _ := relying.Field(path)
		d.Type(field, text)
		return d.Build(relying)
	}
	for _, field := range relying.Fields() {
		g.Expect(typeIn(field.Path, d.Text(field))).To(Equal(base), field.Path)
	}
	p, _ := typeIn("provisioning.type", "none")
	g.Expect(p.Provisioning).To(Equal(partnership.Provisioning{HeaderPrefix: "Unused-"}))
	g.Expect(typeIn("provisioning.type", "remote")).To(Equal(base))

	p, _ = typeIn("application.mapping", "mail\n\nurn:a?b=c = x = y\nrole=staff")
	g.Expect(p.Application.Mapping).To(Equal([]partnership.Mapping{{Name: "mail"}, {Name: "urn:a?b=c", Value: "x = y"}, {Name: "role", Value: "staff"}}))
	_, problems := typeIn("context.levels", "X509 = 30\nPassword = low")
	g.Expect(problems.Err("")).To(MatchError(`context.levels: line 2: "low" is not a whole number`))
}

func TestAProblemFindsItsField(t *testing.T) {
	for field, want := range map[string]string{
		"sso.skew": "sso.skew wrong", "application.mapping[1]": "application.mapping line 2: wrong", "partner.certificates[0]": "partner.certificates wrong",
		"encryption": "encryption.assertion wrong", "protocol": "partner.metadata protocol: wrong",
	} {
		path, message := relying.Place(&yamlfile.FieldError{Field: field, Message: "wrong"})
		NewWithT(t).Expect(path + " " + message).To(Equal(want))
	}
}
