package xmlenc_test

import (
	"bytes"
	"crypto"
	"encoding/base64"
	"fmt"
	"strings"
	"testing"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/internal/xmlenc"
	"github.com/fedrig/fedrig/internal/xmlread"
)

const plain = `<saml:NameID xmlns:saml="` + urn.Assertion + `">zoe &amp; co</saml:NameID>`

var sessionKeys = map[string]string{
	xmlenc.AES128GCM: "aes-128", xmlenc.AES192GCM: "aes-192", xmlenc.AES256GCM: "aes-256",
	xmlenc.AES128CBC: "aes-128", xmlenc.AES192CBC: "aes-192", xmlenc.AES256CBC: "aes-256", xmlenc.TripleDES: "des-192",
}

func encrypt(t *testing.T, options xmlenc.Options) (*etree.Element, keys.Pair) {
	t.Helper()
	key := xmlcheck.Key(t, keys.RSA, "recipient")
	wrapper, err := xmlenc.EncryptBytes("EncryptedID", []byte(plain), key.Certificate, options)
	if err != nil {
		t.Fatal(err)
	}
	return wrapper, key
}

func mustDecrypt(t *testing.T, wrapper *etree.Element, key keys.Pair) {
	t.Helper()
	got, err := xmlenc.Decrypt(wrapper, []keys.Pair{xmlcheck.Key(t, keys.RSA, "other"), key}, xmlread.Limits{})
	if err != nil || !xmlread.Is(got.Element, urn.Assertion, "NameID") || xmlread.Text(got.Element) != "zoe & co" {
		t.Fatalf("got %+v, %v", got, err)
	}
}

func TestXmlsecDecryptsWhatWeEncrypt(t *testing.T) {
	for cipher := range sessionKeys {
		for _, beside := range []bool{false, true} {
			t.Run(fmt.Sprint(urn.Short(cipher), " beside=", beside), func(t *testing.T) {
				wrapper, key := encrypt(t, xmlenc.Options{Cipher: cipher, KeyBeside: beside})
				xmlcheck.Schema(t, xmlread.Bytes(wrapper))
				if got := xmlcheck.Decrypt(t, xmlread.Bytes(wrapper), key); !bytes.Contains(got, []byte("zoe &amp; co")) {
					t.Fatalf("got %s", got)
				}
				mustDecrypt(t, wrapper, key)
			})
		}
	}
}

func TestWeDecryptWhatXmlsecEncrypts(t *testing.T) {
	for cipher, sessionKey := range sessionKeys {
		t.Run(urn.Short(cipher), func(t *testing.T) {
			wrapper, key := encrypt(t, xmlenc.Options{Cipher: cipher})
			for _, value := range wrapper.FindElements(".//CipherValue") {
				value.SetText("")
			}
			keyInfo := wrapper.FindElement(".//EncryptedKey/KeyInfo")
			keyInfo.Parent().RemoveChild(keyInfo)
			// The prefix is declared outside the encrypted element, so its plaintext needs the context.
			data := `<saml:EncryptedID xmlns:saml="` + urn.Assertion + `"><saml:NameID>zoe &amp; co</saml:NameID></saml:EncryptedID>`
			encrypted, err := xmlcheck.Run(t, "xmlsec1", "--encrypt", "--session-key", sessionKey,
				"--pubkey-cert-pem", xmlcheck.File(t, keys.CertificatePEM(key.Certificate)), "--xml-data", xmlcheck.File(t, []byte(data)),
				"--node-name", urn.Assertion+":NameID", xmlcheck.File(t, xmlread.Bytes(wrapper.SelectElement("EncryptedData"))))
			if err != nil {
				t.Fatal(err)
			}
			if wrapper, err = xmlread.Parse(encrypted); err != nil {
				t.Fatal(err)
			}
			mustDecrypt(t, wrapper, key)
		})
	}
}

// xmlsec1 1.2 has OAEP with SHA-1 only, so OpenSSL unwraps the key and wraps it again.
func TestOAEPWithSHA256AgreesWithOpenSSL(t *testing.T) {
	for transport, mask := range map[string]string{xmlenc.OAEP: "sha1", xmlenc.OAEP11: "sha256"} {
		wrapper, key := encrypt(t, xmlenc.Options{KeyTransport: transport, Digest: crypto.SHA256})
		xmlcheck.Schema(t, xmlread.Bytes(wrapper))
		value := wrapper.FindElement(".//EncryptedKey/CipherData/CipherValue")
		data, err := xmlread.Base64(value.Text())
		for _, operation := range []string{"-decrypt", "-encrypt"} {
			if err == nil {
				data, err = xmlcheck.Run(t, "openssl", "pkeyutl", operation, "-inkey", xmlcheck.KeyFile(t, key), "-in", xmlcheck.File(t, data),
					"-pkeyopt", "rsa_padding_mode:oaep", "-pkeyopt", "rsa_oaep_md:sha256", "-pkeyopt", "rsa_mgf1_md:"+mask)
			}
		}
		if err != nil {
			t.Fatal(err)
		}
		value.SetText(base64.StdEncoding.EncodeToString(data))
		mustDecrypt(t, wrapper, key)
	}
}

func TestRefusals(t *testing.T) {
	weak, key := encrypt(t, xmlenc.Options{KeyTransport: xmlenc.RSA15})
	damaged, _ := encrypt(t, xmlenc.Options{})
	damaged.FindElement("EncryptedData/CipherData/CipherValue").SetText(strings.Repeat("A", 80))
	foreign, err := xmlenc.EncryptBytes("EncryptedID", []byte(plain), xmlcheck.Key(t, keys.RSA, "other").Certificate, xmlenc.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for want, wrapper := range map[string]*etree.Element{"use RSA-OAEP": weak, "damaged": damaged, "another key": foreign} {
		if _, err := xmlenc.Decrypt(wrapper, []keys.Pair{key}, xmlread.Limits{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
