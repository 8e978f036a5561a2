package rules_test

import (
	"crypto"
	"encoding/base64"
	"strings"
	"testing"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/message"
	mt "github.com/fedrig/fedrig/internal/message/messagetest"
	"github.com/fedrig/fedrig/internal/rules"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

const (
	signOnService   = `<SingleSignOnService Binding="` + urn.BindingRedirect + `" Location="` + mt.Service + `"/>`
	consumerService = `<AssertionConsumerService Binding="` + urn.BindingPOST + `" Location="` + mt.Consumer + `" index="0"/>`

	aggregate = `<EntitiesDescriptor xmlns="` + urn.Metadata + `" ID="_all" validUntil="2031-01-01T00:00:00Z">` +
		`<EntityDescriptor entityID="` + mt.IdP + `"><IDPSSODescriptor protocolSupportEnumeration="` + urn.Protocol + `">` +
		`<KeyDescriptor use="signing"><KeyInfo xmlns="` + urn.DSig + `"><X509Data><X509Certificate>CERTIFICATE</X509Certificate></X509Data></KeyInfo></KeyDescriptor>` +
		signOnService + `</IDPSSODescriptor></EntityDescriptor>` +
		`<EntitiesDescriptor><EntityDescriptor entityID="` + mt.SP + `"><SPSSODescriptor protocolSupportEnumeration="` + urn.Protocol + `">` +
		consumerService + `</SPSSODescriptor></EntityDescriptor></EntitiesDescriptor></EntitiesDescriptor>`
)

func publishing(key func(*testing.T) keys.Pair) func(*trial) {
	return func(tr *trial) { tr.edit("CERTIFICATE", base64.StdEncoding.EncodeToString(key(tr.t).Certificate.Raw)) }
}

func judgeMetadata(t *testing.T, spoil func(*trial)) (string, rules.Verdict) {
	tr := newTrial(t, aggregate)
	spoil(tr)
	xml := strings.Replace(tr.xml, "CERTIFICATE", base64.StdEncoding.EncodeToString(mt.IdPKey(t).Certificate.Raw), 1)
	root := mt.Parse(t, xml)
	return xml, rules.JudgeMetadata(root, message.ReadSignature(root, tr.keys.Trusted), mt.Now())
}

var metadataBreaches = []struct {
	rule  string
	spoil func(*trial)
}{
	{"metadata.entity-id", replacing(mt.SP, mt.IdP)},
	{"metadata.entity-id", replacing(mt.SP, "")},
	{"metadata.entity-id", replacing(mt.SP, mt.SP+strings.Repeat("x", 1024))},
	{"metadata.entity-uri", replacing(mt.SP, "my shop")},
	{"metadata.valid-now", replacing("2031", "2029")},
	{"metadata.signature", changedAfterSigning("2031", "2032")},
	{"metadata.signature-algorithm", signedWith(xmlsig.Options{Hash: crypto.SHA1})},
	{"metadata.protocols", replacing(urn.Protocol, urn.Protocol11)},
	{"metadata.services", replacing(signOnService, "")},
	{"metadata.services", replacing(consumerService, "")},
	{"metadata.endpoints", replacing(mt.Consumer, "/acs")},
	{"metadata.indexes", replacing(consumerService, consumerService+consumerService)},
	{"metadata.response-location", replacing(" Location", ` ResponseLocation="`+mt.Service+`" Location`)},
	{"metadata.consumer-binding", replacing(urn.BindingPOST, urn.BindingRedirect)},
	{"metadata.https", replacing("https://sp", "http://sp")},
	{"metadata.signing-key", replacing("signing", "encryption")},
	{"metadata.certificates", replacing("CERTIFICATE", "AAAA")},
	{"metadata.key-size", publishing(shortKey)},
	{"metadata.certificate-current", publishing(expiredKey)},
}

func TestMetadataRules(t *testing.T) {
	xml, v := judgeMetadata(t, replacing("https://sp.example.test", "http://app.localhost:3000"))
	if len(v.Broken) > 0 {
		t.Errorf("correct metadata breaks %v", v.Broken)
	}
	xmlcheck.Schema(t, []byte(xml))
	for _, b := range metadataBreaches {
		t.Run(b.rule, func(t *testing.T) {
			_, v := judgeMetadata(t, b.spoil)
			expectBroken(t, v, b.rule)
		})
	}
}

var artifactBreaches = map[string]binding.ArtifactParts{
	"artifact.format":   binding.NewArtifact(binding.ArtifactSAML11, mt.IdP, 0),
	"artifact.source":   binding.NewArtifact(binding.ArtifactSAML2, mt.SP, 1),
	"artifact.endpoint": binding.NewArtifact(binding.ArtifactSAML2, mt.IdP, 2),
}

func TestArtifactRules(t *testing.T) {
	for saml11, typeCode := range map[bool]uint16{false: binding.ArtifactSAML2, true: binding.ArtifactSAML11} {
		if v := rules.JudgeArtifact(binding.NewArtifact(typeCode, mt.IdP, 1).String(), saml11, identityProvider()); len(v.Broken) > 0 || len(v.Held) < 2 {
			t.Errorf("a correct artifact of type %d: %+v", typeCode, v)
		}
	}
	for rule, artifact := range artifactBreaches {
		expectBroken(t, rules.JudgeArtifact(artifact.String(), false, identityProvider()), rule)
	}
}
