package main

import (
	"bytes"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"encoding/pem"
	"errors"
	"fmt"
	"strings"
	"testing"

	"software.sslmate.com/src/go-pkcs12"

	"github.com/fedrig/fedrig/internal/keys"
	mt "github.com/fedrig/fedrig/internal/message/messagetest"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/internal/xmlenc"
)

func runInspect(stdin string, args ...string) (string, error) {
	var out bytes.Buffer
	root := newRootCommand()
	root.SetIn(strings.NewReader(stdin))
	root.SetOut(&out)
	root.SetArgs(append([]string{"inspect", "-"}, args...))
	err := root.Execute()
	return out.String(), err
}

func TestInspectReadsKeysInEveryFormat(t *testing.T) {
	response := mt.Encrypt(t, mt.Sign(t, mt.Response, "Assertion"), "Assertion", xmlenc.Options{})
	certificate, receiver := mt.IdPKey(t).Certificate, mt.SPKey(t)
	pkcs8, err8 := x509.MarshalPKCS8PrivateKey(receiver.Key)
	archive, err12 := pkcs12.Modern.Encode(receiver.Key, receiver.Certificate, nil, "secret")
	if err := errors.Join(err8, err12); err != nil {
		t.Fatal(err)
	}
	t.Setenv("FEDRIG_KEY_PASSWORD", "secret")
	pkcs1 := pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(receiver.Key.(*rsa.PrivateKey))})
	for name, files := range map[string][2][]byte{
		"PEM and PKCS#1":     {keys.CertificatePEM(certificate), pkcs1},
		"DER and PKCS#8":     {certificate.Raw, pkcs8},
		"base64 and PKCS#12": {[]byte(base64.StdEncoding.EncodeToString(certificate.Raw)), archive},
	} {
		out, err := runInspect(response, "--cert", xmlcheck.File(t, files[0]), "--key", xmlcheck.File(t, files[1]), "--at", "2030-01-02T03:04:05Z", "--json", "--strict")
		var got struct{ Kind, Issuer, Subject, Signature string }
		if err := errors.Join(err, json.Unmarshal([]byte(out), &got)); err != nil || fmt.Sprint(got) != "{Response urn:example:idp alice@example.test valid}" {
			t.Errorf("%s: %v, %v", name, got, err)
		}
	}
}

func TestInspectExitCodes(t *testing.T) {
	if out, err := runInspect(mt.Response, "--at", "issued"); err != nil || !strings.Contains(out, "response.signed") {
		t.Errorf("a broken rule without --strict: %v\n%s", err, out)
	}
	if _, err := runInspect(mt.Response, "--at", "issued", "--strict"); !errors.Is(err, exitError{code: 1}) {
		t.Errorf("a broken rule with --strict: %v", err)
	}
	for _, flag := range []string{"--at", "--cert", "--key", "--metadata"} {
		if _, err := runInspect(mt.Response, flag, xmlcheck.File(t, []byte("nonsense"))); !strings.HasPrefix(fmt.Sprint(err), flag) {
			t.Errorf("a wrong %s: %v", flag, err)
		}
	}
	if out, _ := runInspect(base64.StdEncoding.EncodeToString([]byte(mt.Response)), "--xml"); out != mt.Response+"\n" {
		t.Errorf("--xml prints %s", out)
	}
}
