package xmlenc

import (
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"errors"
	"fmt"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// maxEncryptedKeys bounds the private-key work that one element can ask for.
const maxEncryptedKeys = 8

// Decrypted is an element that stands alone, and how it had been encrypted.
type Decrypted struct {
	Element              *etree.Element
	Cipher, KeyTransport string
	// Weakness names a weak cipher, or is empty. The caller decides whether that is a refusal.
	Weakness string
}

// Decrypt opens an EncryptedAssertion, EncryptedID or EncryptedAttribute with any of the keys. Its errors tell
// about the plaintext, so they belong in logs and never in an answer to the sender.
func Decrypt(wrapper *etree.Element, pairs []keys.Pair, limits xmlread.Limits) (Decrypted, error) {
	all := xmlread.Children(wrapper, urn.XMLEnc, "EncryptedData")
	if len(all) != 1 {
		return Decrypted{}, fmt.Errorf("it holds %d EncryptedData elements, not one", len(all))
	}
	data := all[0]
	result := Decrypted{Cipher: xmlread.Attr(xmlread.Child(data, urn.XMLEnc, "EncryptionMethod"), "Algorithm")}
	size, err := keySize(result.Cipher)
	if err != nil {
		return result, err
	}
	if result.Cipher == TripleDES {
		result.Weakness = "it is encrypted with Triple DES"
	}
	key, transport, err := findKey(wrapper, data, pairs)
	if result.KeyTransport = transport; err != nil {
		return result, err
	}
	sealed, err := cipherValue(data)
	if err != nil || len(key) != size {
		return result, errors.Join(errCiphertext, err)
	}
	plain, err := open(result.Cipher, key, sealed)
	if err != nil {
		return result, err
	}
	if result.Element, err = limits.ParseInside(wrapper, plain); err != nil {
		return result, fmt.Errorf("the decrypted content cannot be read: %w", err)
	}
	return result, nil
}

func findKey(wrapper, data *etree.Element, pairs []keys.Pair) (key []byte, transport string, err error) {
	candidates := append(xmlread.Children(xmlread.Child(data, urn.DSig, "KeyInfo"), urn.XMLEnc, "EncryptedKey"),
		xmlread.Children(wrapper, urn.XMLEnc, "EncryptedKey")...)
	if len(candidates) > maxEncryptedKeys {
		return nil, "", &xmlread.LimitError{Limit: "EncryptedKey elements", Value: maxEncryptedKeys}
	}
	err = errors.New("it has no EncryptedKey")
	for _, candidate := range candidates {
		method := xmlread.Child(candidate, urn.XMLEnc, "EncryptionMethod")
		transport = xmlread.Attr(method, "Algorithm")
		if key, err = unwrapKey(candidate, method, pairs); err == nil {
			break
		}
	}
	return key, transport, err
}

func unwrapKey(encryptedKey, method *etree.Element, pairs []keys.Pair) ([]byte, error) {
	options, err := oaepOptions(method)
	if err != nil {
		return nil, err
	}
	wrapped, err := cipherValue(encryptedKey)
	if err != nil {
		return nil, err
	}
	for _, pair := range pairs {
		if decrypter, ok := pair.Key.(crypto.Decrypter); ok {
			if key, err := decrypter.Decrypt(rand.Reader, wrapped, options); err == nil {
				return key, nil
			}
		}
	}
	return nil, errors.New("it was encrypted for another key: give the partner the current encryption certificate")
}

func oaepOptions(method *etree.Element) (*rsa.OAEPOptions, error) {
	transport := xmlread.Attr(method, "Algorithm")
	if transport != OAEP && transport != OAEP11 {
		return nil, fmt.Errorf("the key transport %q is refused: use RSA-OAEP", transport)
	}
	options := &rsa.OAEPOptions{Hash: crypto.SHA1, MGFHash: crypto.SHA1}
	var err error
	if digest := xmlread.Child(method, urn.DSig, "DigestMethod"); digest != nil {
		if options.Hash, err = xmlsig.HashOf(xmlread.Attr(digest, "Algorithm")); err != nil {
			return nil, err
		}
	}
	mask := xmlread.Attr(xmlread.Child(method, urn.XMLEnc11, "MGF"), "Algorithm")
	for _, hash := range [...]crypto.Hash{crypto.SHA256, crypto.SHA384, crypto.SHA512} {
		if transport == OAEP11 && mask == maskAlgorithm(hash) {
			options.MGFHash = hash
		}
	}
	options.Label, err = xmlread.Base64(xmlread.Text(xmlread.Child(method, urn.XMLEnc, "OAEPparams")))
	return options, err
}

func cipherValue(el *etree.Element) ([]byte, error) {
	return xmlread.Base64(xmlread.Text(xmlread.Child(el, urn.XMLEnc, "CipherData", "CipherValue")))
}
