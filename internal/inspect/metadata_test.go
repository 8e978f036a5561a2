package inspect_test

import (
	"encoding/base64"
	"fmt"
	"html"
	"strings"
	"testing"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/inspect"
	"github.com/fedrig/fedrig/internal/message"
	mt "github.com/fedrig/fedrig/internal/message/messagetest"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/urn"
)

// describeIdP returns metadata with a WS-Federation role, and a key with no use whose X509Data holds two certificates.
func describeIdP(t testing.TB, entityID string) string {
	return `<EntityDescriptor xmlns="` + urn.Metadata + `" ID="_metadata" entityID="` + html.EscapeString(entityID) + `">` +
		`<RoleDescriptor xmlns:xsi="` + urn.XSI + `" xmlns:fed="urn:example:fed" xsi:type="fed:SecurityTokenServiceType"/>` +
		`<IDPSSODescriptor protocolSupportEnumeration="` + urn.Protocol + `"><KeyDescriptor><KeyInfo xmlns="` + urn.DSig + `"><X509Data>` +
		`<X509Certificate>` + base64.StdEncoding.EncodeToString(mt.SPKey(t).Certificate.Raw) + `</X509Certificate>` +
		`<X509Certificate>` + wrap(base64.StdEncoding.EncodeToString(mt.IdPKey(t).Certificate.Raw), "&#13;\n  ") + `</X509Certificate>` +
		`</X509Data></KeyInfo></KeyDescriptor><ArtifactResolutionService index="3" Binding="` + urn.BindingSOAP + `" Location="` + mt.Service + `"/>` +
		`<SingleSignOnService Binding="` + urn.BindingRedirect + `" Location="` + mt.Service + `?a=b"/></IDPSSODescriptor></EntityDescriptor>`
}

func aggregate(parts ...string) string {
	return `<EntitiesDescriptor xmlns="` + urn.Metadata + `">` + strings.Join(parts, "") + `</EntitiesDescriptor>`
}

func senders(t testing.TB, xml string) []metadata.Entity {
	t.Helper()
	return must(metadata.Parse([]byte(xml)))
}

func TestOrdinaryMetadata(t *testing.T) {
	const odd = `https://idp.example.test/a b?c="d"&e`
	r := read(t, "\uFEFF<!-- all -->\r\n"+aggregate(describeIdP(t, mt.IdP), aggregate(describeIdP(t, odd))), trusting(t))
	if r.Kind != inspect.KindMetadata || len(r.Entities) != 2 || r.Entities[1].EntityID != odd || r.Signature != message.Absent || broken(r) != "" {
		t.Fatal(r.Text())
	}
	if role := r.Entities[0].IdP; len(role.Signing) != 2 || len(role.Encryption) != 2 || role.Endpoints[0].Location != mt.Service+"?a=b" || *role.Endpoints[1].Index != 3 {
		t.Error(r.Text())
	}
}

func TestMetadataSignature(t *testing.T) {
	signed := mt.Sign(t, describeIdP(t, mt.IdP), ".")
	for want, r := range map[message.SignatureState]*inspect.Report{
		message.Unchecked: read(t, signed, inspect.Options{}),
		message.Valid:     read(t, signed, trusting(t)),
		message.Invalid:   read(t, mt.Edit(t, signed, "a=b", "a=c"), trusting(t)),
	} {
		if r.Signature != want {
			t.Errorf("the signature is %s, want %s", r.Signature, want)
		}
	}
}

func TestTheIssuerPicksTheSender(t *testing.T) {
	response, other := mt.Sign(t, mt.Response, "."), describeIdP(t, "urn:example:other")
	from := func(xml string) inspect.Options { return inspect.Options{Senders: senders(t, xml), At: mt.Now()} }
	all := from(aggregate(other, aggregate(describeIdP(t, mt.IdP))))
	if r := read(t, response, all); r.Signature != message.Valid || broken(r) != "" {
		t.Error(r.Text())
	}
	if r := read(t, response, from(other)); broken(r) != "issuer.known" {
		t.Error(r.Text())
	}
	_, err := inspect.Inspect([]byte(response), from(aggregate(other, describeIdP(t, "urn:example:third"))))
	if !strings.Contains(fmt.Sprint(err), `"urn:example:other", "urn:example:third"`) {
		t.Errorf("the error does not list the choices: %v", err)
	}
	artifact := binding.NewArtifact(binding.ArtifactSAML2, mt.IdP, 3).String()
	for _, text := range []string{artifact, mt.Consumer + "?" + binding.Query(binding.Field{Name: binding.Artifact, Value: artifact})} {
		if r := read(t, text, all); r.Kind != inspect.KindArtifact || r.Issuer != mt.IdP || r.Artifacts[0].EndpointIndex != 3 || broken(r) != "" {
			t.Error(r.Text())
		}
	}
}

func BenchmarkAggregate(b *testing.B) {
	for _, count := range []int{1000, 10_000} {
		entities := make([]string, count)
		for i := range entities {
			entities[i] = describeIdP(b, fmt.Sprint("urn:example:idp-", i))
		}
		data := []byte(aggregate(entities...))
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			b.ReportAllocs()
			b.SetBytes(int64(len(data)))
			for b.Loop() {
				must(inspect.Inspect(data, inspect.Options{At: mt.Now()}))
			}
		})
	}
}
