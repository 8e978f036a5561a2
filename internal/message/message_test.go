package message_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/message"
	mt "github.com/fedrig/fedrig/internal/message/messagetest"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/internal/xmlenc"
)

func read(t *testing.T, xml string) *message.Message {
	t.Helper()
	m, err := message.Read(mt.Parse(t, xml), message.Keys{Decrypt: []keys.Pair{mt.SPKey(t)}})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestAuthnRequest(t *testing.T) {
	m := read(t, mt.Edit(t, mt.AuthnRequest, " Destination", ` ForceAuthn="1" IsPassive="false" ProtocolBinding=" `+urn.BindingPOST+`" Destination`,
		"</saml:Issuer>", `</saml:Issuer><samlp:NameIDPolicy AllowCreate="true" Format="`+urn.FormatPersistent+`"/><samlp:RequestedAuthnContext>`+
			`<saml:AuthnContextClassRef> `+urn.ClassPassword+` </saml:AuthnContextClassRef></samlp:RequestedAuthnContext>`))
	want := &message.AuthnRequest{
		ACSURL: mt.Consumer, ProtocolBinding: urn.BindingPOST, ForceAuthn: true,
		Policy:  &message.NameIDPolicy{Format: urn.FormatPersistent, AllowCreate: true},
		Context: &message.RequestedContext{Comparison: "exact", Classes: []string{urn.ClassPassword}},
	}
	if !reflect.DeepEqual(m.Authn, want) || m.Issuer != mt.SP || m.ID != mt.RequestID {
		t.Errorf("read %+v", m.Authn)
	}
}

func TestSAML11StatusIsAQualifiedName(t *testing.T) {
	for code, success := range map[string]bool{
		`xmlns:p="` + urn.Protocol1 + `" Value="p:Success"`: true,
		`xmlns="` + urn.Protocol1 + `" Value="Success"`:     true,
		`Value="Success"`:      false,
		`Value="saml:Success"`: false,
	} {
		if m := read(t, mt.Edit(t, mt.Response11, `Value="samlp:Success"`, code)); m.Status.Success() != success {
			t.Errorf("%s is read as %q", code, m.Status.Code)
		}
	}
}

func TestOnlyDirectChildrenAreRead(t *testing.T) {
	hidden := strings.ReplaceAll(mt.Assertion, "alice", "bob")
	m := read(t, mt.Edit(t, mt.Response, "<samlp:Status>", "<samlp:Extensions>"+hidden+"</samlp:Extensions><samlp:Status>",
		"</saml:Conditions>", "</saml:Conditions><saml:Advice>"+hidden+"</saml:Advice>"))
	if len(m.Assertions) != 1 || m.Subject().Value != mt.User || len(m.Attributes()[0].Values) != 1 {
		t.Errorf("read %d assertions, about %s", len(m.Assertions), m.Subject().Value)
	}
}

func TestAnEncryptedPartMustBeWhatItStandsFor(t *testing.T) {
	xml := strings.ReplaceAll(mt.Encrypt(t, mt.Response, "//NameID", xmlenc.Options{}), "EncryptedID", "EncryptedAssertion")
	m, err := message.Read(mt.Parse(t, xml).FindElement("//EncryptedAssertion"), message.Keys{Decrypt: []keys.Pair{mt.SPKey(t)}})
	if err != nil || len(m.Readable()) != 0 || !strings.Contains(m.Encryptions()[0].Problem, "NameID") {
		t.Errorf("read %+v, %v", m, err)
	}
}

func TestDecryptionIsBounded(t *testing.T) {
	many := strings.Repeat("<saml:EncryptedAttribute/>", 501)
	parts := read(t, mt.Edit(t, mt.Response, "</saml:AttributeStatement>", many+"</saml:AttributeStatement>")).Encryptions()
	if strings.Contains(parts[499].Problem, "limit") || !strings.Contains(parts[500].Problem, "limit on encrypted parts") {
		t.Errorf("the last two fail with %q and %q", parts[499].Problem, parts[500].Problem)
	}
}

func TestTheTestMessagesAreReadAsXMLSecReadsThem(t *testing.T) {
	encrypted := mt.Encrypt(t, mt.Sign(t, mt.Response, "Assertion"), "Assertion", xmlenc.Options{})
	plain := xmlcheck.Decrypt(t, []byte(encrypted), mt.SPKey(t))
	xmlcheck.Signatures(t, plain, mt.IdPKey(t).Certificate)
	if m := read(t, encrypted); !strings.Contains(string(plain), ">"+m.Subject().Value+"<") || !m.Primary().Encrypted() {
		t.Errorf("read %+v from %s", m.Subject(), plain)
	}
}
