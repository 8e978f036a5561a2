package compose

import (
	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/mock/respell"
	"github.com/fedrig/fedrig/internal/xmlenc"
	"github.com/fedrig/fedrig/internal/xmlread"
)

const (
	encryptedData = "EncryptedAssertion/EncryptedData"
	encryptedKey  = "EncryptedAssertion//EncryptedKey"
)

// Each of these turns on the encryption of the assertion, but for the last.
var encryptionFaults = []Fault{
	{"encryptedForStranger", Response, "The assertion is encrypted for a key that the partner does not have.", all(encrypted, func(d *draft) {
		stranger, err := d.Stranger()
		d.fail(err)
		d.Encrypt.For = stranger.Certificate
	})},
	{"brokenCiphertext", Response, "One bit of the encrypted assertion is wrong.", onceEncrypted(each(encryptedData+"/CipherData/CipherValue", flipBit))},
	{"noEncryptedKey", Response, "EncryptedKey is left out.", onceEncrypted(remove(encryptedKey))},
	{"noRecipientCertificate", Response, "EncryptedKey does not say which key it is for.", onceEncrypted(remove(encryptedKey + "/KeyInfo"))},
	{"noOAEPDigest", Response, "The key transport leaves its SHA-1 digest to the default.", onceEncrypted(remove(encryptedKey + "/EncryptionMethod/DigestMethod"))},
	{"wrappedCiphertext", Response, "Each CipherValue is broken into lines that end in a carriage return.",
		onceEncrypted(editText("EncryptedAssertion//CipherValue", func(value string) string { return respell.Lines(value, "\r\n") }))},
	{"twoEncryptedKeys", Response, "An EncryptedKey for another recipient comes before the partner's.", onceEncrypted(each(encryptedKey, addStrangersKey))},
	{"inheritedNamespaces", Response, "The plaintext uses a prefix that only the response declares.", all(encrypted, func(d *draft) {
		d.style.onRoot = true
		d.plaintextOf = func(el *etree.Element) []byte { return xmlread.Bytes(el.Copy()) }
	})},
	{"rsa15", Response, "The key is wrapped with RSA PKCS#1 v1.5.", all(encrypted, func(d *draft) { d.Encrypt.Options.KeyTransport = xmlenc.RSA15 })},
	{"forgedEncryptedAssertion", Response, "An encrypted, unsigned assertion about another user comes before the signed one, which is in the clear.",
		wrapAssertion(func(d *draft, genuine, forged *etree.Element) {
			insertBefore(genuine, forged)
			d.encrypt("EncryptedAssertion", forged)
		})},
}

func encrypted(d *draft) {
	if d.assertion == nil {
		d.cannot("the message has no assertion")
	}
	d.Encrypt.Assertion = true
}

func onceEncrypted(c change) change { return all(encrypted, at(assertionEncrypted, c)) }

func addStrangersKey(d *draft, key *etree.Element) {
	stranger, err := d.Stranger()
	if err != nil {
		d.fail(err)
		return
	}
	wrapper, err := xmlenc.EncryptBytes("EncryptedAssertion", nil, stranger.Certificate, xmlenc.Options{})
	if err != nil {
		d.fail(err)
		return
	}
	other := wrapper.FindElement(".//EncryptedKey")
	other.CreateAttr("Recipient", otherAudience)
	key.CreateAttr("Recipient", d.Audience)
	insertBefore(key, other)
}
