package api_test

import (
	"crypto/x509"
	"encoding/base64"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"
	"golang.org/x/text/encoding/unicode"
	"software.sslmate.com/src/go-pkcs12"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/engine/internal/admin"
	"github.com/fedrig/fedrig/engine/internal/admin/admintest"
	"github.com/fedrig/fedrig/internal/adminapi"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlcheck"
)

func TestEverySampleImportsAsAnEntityAndAsAPartnershipThatActivates(t *testing.T) {
	for _, path := range xmlcheck.Samples(t, "metadata/*.xml") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			r := admintest.Start(t)
			file, err := os.ReadFile(path)
			r.Expect(err).NotTo(HaveOccurred())
			entityID, err := xmlcheck.Run(t, "xmllint", "--nonet", "--xpath", "string(//*[local-name()='EntityDescriptor']/@entityID)", path)
			r.Expect(err).NotTo(HaveOccurred())
			source := adminapi.Source{File: file}
			r.Must(http.StatusCreated, "POST /import/entity", source)
			entity := admintest.Decode[adminapi.Entity](r, r.Must(http.StatusOK, "GET /entities/remote/"+url.PathEscape(strings.TrimSpace(string(entityID))), nil))
			r.Expect(entity.Roles).NotTo(BeEmpty())
			for i, role := range entity.Roles {
				given := adminapi.PartnershipImport{Source: source, Name: fmt.Sprint(i), Side: "asserting", Protocol: "saml2"}
				if strings.HasSuffix(role, "IdP") || strings.HasSuffix(role, "producer") {
					given.Side = "relying"
				}
				if strings.Contains(role, "1.1") {
					given.Protocol = "saml11"
				}
				r.Must(http.StatusCreated, "POST /import/partnership", given)
				r.Must(http.StatusOK, "POST /partnerships/"+given.Name+"/activate", nil)
			}
		})
	}
}

func TestEveryExportPassesTheSchemaAndXmlsec(t *testing.T) {
	now := time.Date(2030, 1, 2, 3, 4, 5, 0, time.UTC)
	r := admintest.Start(t, func(c *engine.Config) { c.Now = func() time.Time { return now } })
	paths := []string{"/entities/local/idp", "/entities/local/sp"}
	for _, side := range []string{"asserting", "relying"} {
		for i, settings := range []string{
			"protocol: saml2", "protocol: saml11", "protocol: saml11, sso: {bindings: [artifact]}",
			"sso: {bindings: [post]}, signing: {requests: true, key: sp}, encryption: {key: idp}",
		} {
			r.Must(http.StatusCreated, "POST /partnerships", fmt.Sprintf("{name: %s%d, side: %[1]s, %[3]s}", side, i, settings))
			paths = append(paths, fmt.Sprint("/partnerships/", side, i))
		}
	}
	var documents [][]byte
	for _, path := range paths {
		plain := r.Must(http.StatusOK, "GET "+path+"/metadata", nil)
		r.Expect(plain).NotTo(Or(ContainSubstring("validUntil"), ContainSubstring("SignatureValue")))
		documents = append(documents, []byte(plain))
		for alias, kind := range map[string]keys.Kind{"idp": keys.RSA, "sp": keys.ECDSA} {
			signed := r.Must(http.StatusOK, "GET "+path+"/metadata?validity=48h&key="+alias, nil)
			r.Expect(signed).To(ContainSubstring(`validUntil="2030-01-04T03:04:05Z"`))
			xmlcheck.Signatures(t, []byte(signed), xmlcheck.Key(t, kind, alias).Certificate)
			documents = append(documents, []byte(signed))
		}
	}
	xmlcheck.Schema(t, documents...)
}

// signedAggregate has xmlsec1 sign both of the engine's entities, the second in a nested group.
func signedAggregate(t *testing.T, r *admintest.Rig, signer keys.Pair) string {
	entity := func(name string) string { return strings.SplitN(r.Metadata(name), "\n", 2)[1] }
	template := `<EntitiesDescriptor xmlns="` + urn.Metadata + `" ID="all" validUntil="2001-01-01T00:00:00Z"><Signature xmlns="` + urn.DSig + `"><SignedInfo>
<CanonicalizationMethod Algorithm="http://www.w3.org/2001/10/xml-exc-c14n#"/><SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#rsa-sha256"/>
<Reference URI="#all"><Transforms><Transform Algorithm="` + urn.DSig + `enveloped-signature"/><Transform Algorithm="http://www.w3.org/2001/10/xml-exc-c14n#"/></Transforms>
<DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/><DigestValue/></Reference></SignedInfo><SignatureValue/></Signature>` +
		entity("idp") + "<EntitiesDescriptor>" + entity("sp") + "</EntitiesDescriptor></EntitiesDescriptor>"
	signed, err := xmlcheck.Run(t, "xmlsec1", "--sign", "--id-attr:ID", urn.Metadata+":EntitiesDescriptor", "--privkey-pem", xmlcheck.KeyFile(t, signer), xmlcheck.File(t, []byte(template)))
	r.Expect(err).NotTo(HaveOccurred())
	return string(signed)
}

func TestImportVerifiesAnAggregateAndPicksFromIt(t *testing.T) {
	r := admintest.Start(t)
	signer := xmlcheck.Key(t, keys.RSA, "federation")
	aggregate, certificate := signedAggregate(t, r, signer), string(keys.CertificatePEM(signer.Certificate))
	preview := func(source adminapi.Source) adminapi.Preview {
		return admintest.Decode[adminapi.Preview](r, r.Must(http.StatusOK, "POST /import/preview", source))
	}
	r.Expect(preview(adminapi.Source{Metadata: aggregate})).To(And(HaveField("Signature", "unchecked"), HaveField("Entities", HaveLen(2))))
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(aggregate, "\n", "\r\n"))
	r.Expect(err).NotTo(HaveOccurred())
	source := adminapi.Source{File: []byte(wide), Certificate: certificate, EntityID: "urn:fedrig:engine-sp"}
	r.Expect(preview(source)).To(And(HaveField("Signature", "valid"), HaveField("Entities", ConsistOf(HaveField("Warnings", ConsistOf(ContainSubstring("until 2001-01-01")))))))

	for cause, refused := range map[string]adminapi.Source{
		"pick one by entity ID":       {Metadata: aggregate, Certificate: certificate},
		"changed after it was signed": {Metadata: strings.Replace(aggregate, "samlcc", "elsewhere", 1), Certificate: certificate, EntityID: source.EntityID},
		"it is not signed":            {Metadata: r.Metadata("sp"), Certificate: certificate},
		"another key signed it":       {Metadata: aggregate, Certificate: string(keys.CertificatePEM(xmlcheck.Key(t, keys.RSA, "idp").Certificate))},
	} {
		r.Expect(r.Must(http.StatusBadRequest, "POST /import/entity", refused)).To(ContainSubstring(cause))
	}
	r.Must(http.StatusNotFound, "GET /entities/remote/"+source.EntityID, nil)

	r.Must(http.StatusCreated, "POST /import/entity", source)
	r.Must(http.StatusConflict, "POST /import/entity", source)
	r.Must(http.StatusCreated, "POST /import/entity", adminapi.EntityImport{Source: source, Replace: true})
	r.Must(http.StatusCreated, "POST /partnerships", engine.Partnership{Name: "shop", Side: "asserting", Partner: engine.Partner{EntityID: source.EntityID}})
	r.Must(http.StatusNoContent, "DELETE /entities/remote/"+source.EntityID, nil)
	r.Must(http.StatusOK, "POST /partnerships/shop/activate", nil)
}

func TestAKeyThatIsBroughtSignsExportsAfterARestart(t *testing.T) {
	r := admintest.Start(t, func(c *engine.Config) { c.DataDir = t.TempDir() })
	pair := xmlcheck.Key(t, keys.RSA, "federation")
	archive, err := pkcs12.Modern.Encode(pair.Key, pair.Certificate, []*x509.Certificate{}, "opens it")
	r.Expect(err).NotTo(HaveOccurred())
	r.Must(http.StatusCreated, "POST /keys", admin.NewKey{Alias: "brought", Key: base64.StdEncoding.EncodeToString(archive), Password: "opens it"})
	r.Restart()
	xmlcheck.Signatures(t, []byte(r.Must(http.StatusOK, "GET /entities/local/idp/metadata?key=brought", nil)), pair.Certificate)
}

func BenchmarkImportFromAnAggregate(b *testing.B) {
	for _, size := range []int{1000, 10_000} {
		b.Run(fmt.Sprint(size), func(b *testing.B) {
			r := admintest.Start(b)
			entity := strings.SplitN(r.Metadata("idp"), "\n", 2)[1]
			file := []byte(`<EntitiesDescriptor xmlns="` + urn.Metadata + `">`)
			for i := range size {
				file = append(file, strings.Replace(entity, "urn:fedrig:engine-idp", fmt.Sprint("urn:example:", i), 1)...)
			}
			given := adminapi.EntityImport{Source: adminapi.Source{File: append(file, "</EntitiesDescriptor>"...), EntityID: "urn:example:999"}, Replace: true}
			b.SetBytes(int64(len(file)))
			for b.Loop() {
				r.Must(http.StatusCreated, "POST /import/entity", given)
			}
		})
	}
}
