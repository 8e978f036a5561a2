// Package xmlenc encrypts and decrypts elements as SAML profiles XML Encryption.
package xmlenc

import (
	"cmp"
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"strings"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// Key transports. OAEP always masks with SHA-1; OAEP11 names its mask. RSA15 is weak, and never decrypted.
const (
	OAEP   = urn.XMLEnc + "rsa-oaep-mgf1p"
	OAEP11 = urn.XMLEnc11 + "rsa-oaep"
	RSA15  = urn.XMLEnc + "rsa-1_5"
)

// Options vary the encryption. The zero value is AES-256-GCM under OAEP with SHA-1, with the key inside the data.
type Options struct {
	Cipher       string
	KeyTransport string
	// Digest is OAEP's hash. With OAEP11 it is also the mask's.
	Digest crypto.Hash
	// KeyBeside puts EncryptedKey after EncryptedData rather than inside it.
	KeyBeside bool
}

// Encrypt returns a SAML 2.0 element of the given name, such as EncryptedAssertion, that holds plain encrypted
// for the recipient. It declares its own prefixes.
func Encrypt(name string, plain *etree.Element, recipient *x509.Certificate, options Options) (*etree.Element, error) {
	return EncryptBytes(name, xmlread.Bytes(plain), recipient, options)
}

// EncryptBytes is Encrypt for any plaintext, well formed or not.
func EncryptBytes(name string, plain []byte, recipient *x509.Certificate, options Options) (*etree.Element, error) {
	algorithm := cmp.Or(options.Cipher, AES256GCM)
	size, err := keySize(algorithm)
	if err != nil {
		return nil, err
	}
	key := random(size)
	sealed, err := seal(algorithm, key, plain)
	if err != nil {
		return nil, err
	}
	encryptedKey, err := wrapKey(key, recipient, options)
	if err != nil {
		return nil, err
	}
	wrapper := etree.NewElement("saml:" + name)
	wrapper.CreateAttr("xmlns:saml", urn.Assertion)
	data := wrapper.CreateElement("xenc:EncryptedData")
	data.CreateAttr("xmlns:xenc", urn.XMLEnc)
	data.CreateAttr("Type", urn.XMLEnc+"Element")
	data.CreateElement("xenc:EncryptionMethod").CreateAttr("Algorithm", algorithm)
	keyInfo := data.CreateElement("ds:KeyInfo")
	keyInfo.CreateAttr("xmlns:ds", urn.DSig)
	addCipherData(data, sealed)
	if !options.KeyBeside {
		keyInfo.AddChild(encryptedKey)
		return wrapper, nil
	}
	keyID, dataID := xmlread.NewID(), xmlread.NewID()
	data.CreateAttr("Id", dataID)
	encryptedKey.CreateAttr("Id", keyID)
	encryptedKey.CreateElement("xenc:ReferenceList").CreateElement("xenc:DataReference").CreateAttr("URI", "#"+dataID)
	retrieval := keyInfo.CreateElement("ds:RetrievalMethod")
	retrieval.CreateAttr("Type", urn.XMLEnc+"EncryptedKey")
	retrieval.CreateAttr("URI", "#"+keyID)
	wrapper.AddChild(encryptedKey)
	return wrapper, nil
}

func wrapKey(key []byte, recipient *x509.Certificate, options Options) (*etree.Element, error) {
	public, ok := recipient.PublicKey.(*rsa.PublicKey)
	if !ok {
		return nil, errors.New("the partner's encryption certificate has no RSA key: give one that has")
	}
	el := etree.NewElement("xenc:EncryptedKey")
	el.CreateAttr("xmlns:xenc", urn.XMLEnc)
	el.CreateAttr("xmlns:ds", urn.DSig)
	transport := cmp.Or(options.KeyTransport, OAEP)
	method := el.CreateElement("xenc:EncryptionMethod")
	method.CreateAttr("Algorithm", transport)

	var wrapped []byte
	var err error
	if transport == RSA15 {
		wrapped, err = rsa.EncryptPKCS1v15(rand.Reader, public, key) //nolint:staticcheck // Mocks send it, to see it refused.
	} else {
		oaep := &rsa.OAEPOptions{Hash: cmp.Or(options.Digest, crypto.SHA1), MGFHash: crypto.SHA1}
		method.CreateElement("ds:DigestMethod").CreateAttr("Algorithm", xmlsig.DigestAlgorithm(oaep.Hash))
		if transport == OAEP11 {
			oaep.MGFHash = oaep.Hash
			mask := method.CreateElement("xenc11:MGF")
			mask.CreateAttr("xmlns:xenc11", urn.XMLEnc11)
			mask.CreateAttr("Algorithm", maskAlgorithm(oaep.Hash))
		}
		wrapped, err = rsa.EncryptOAEPWithOptions(rand.Reader, public, key, oaep)
	}
	if err != nil {
		return nil, err
	}
	el.CreateElement("ds:KeyInfo").CreateElement("ds:X509Data").CreateElement("ds:X509Certificate").
		SetText(base64.StdEncoding.EncodeToString(recipient.Raw))
	addCipherData(el, wrapped)
	return el, nil
}

func maskAlgorithm(hash crypto.Hash) string {
	return urn.XMLEnc11 + "mgf1" + strings.ToLower(strings.ReplaceAll(hash.String(), "-", ""))
}

func addCipherData(el *etree.Element, value []byte) {
	el.CreateElement("xenc:CipherData").CreateElement("xenc:CipherValue").SetText(base64.StdEncoding.EncodeToString(value))
}
