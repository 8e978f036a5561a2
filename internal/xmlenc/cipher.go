package xmlenc

import (
	"bytes"
	"crypto/aes"
	"crypto/cipher"
	"crypto/des"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"

	"github.com/fedrig/fedrig/internal/urn"
)

// Ciphers for content. TripleDES is weak.
const (
	AES128GCM = urn.XMLEnc11 + "aes128-gcm"
	AES192GCM = urn.XMLEnc11 + "aes192-gcm"
	AES256GCM = urn.XMLEnc11 + "aes256-gcm"
	AES128CBC = urn.XMLEnc + "aes128-cbc"
	AES192CBC = urn.XMLEnc + "aes192-cbc"
	AES256CBC = urn.XMLEnc + "aes256-cbc"
	TripleDES = urn.XMLEnc + "tripledes-cbc"
)

var errCiphertext = errors.New("the ciphertext is damaged, or the key does not fit it")

func keySize(algorithm string) (int, error) {
	switch algorithm {
	case AES128GCM, AES128CBC:
		return 16, nil
	case AES192GCM, AES192CBC, TripleDES:
		return 24, nil
	case AES256GCM, AES256CBC:
		return 32, nil
	}
	return 0, fmt.Errorf("the cipher %q is not supported: use AES in GCM or CBC mode", algorithm)
}

func newBlock(algorithm string, key []byte) (cipher.Block, error) {
	if algorithm == TripleDES {
		return des.NewTripleDESCipher(key)
	}
	return aes.NewCipher(key)
}

func random(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.Read(data)
	return data
}

func seal(algorithm string, key, plain []byte) ([]byte, error) {
	block, err := newBlock(algorithm, key)
	if err != nil {
		return nil, err
	}
	if strings.HasSuffix(algorithm, "-gcm") {
		gcm, err := cipher.NewGCMWithRandomNonce(block)
		if err != nil {
			return nil, err
		}
		return gcm.Seal(nil, nil, plain, nil), nil
	}
	size := block.BlockSize()
	padding := size - len(plain)%size
	sealed := append(append(random(size), plain...), bytes.Repeat([]byte{byte(padding)}, padding)...)
	cipher.NewCBCEncrypter(block, sealed[:size]).CryptBlocks(sealed[size:], sealed[size:])
	return sealed, nil
}

func open(algorithm string, key, sealed []byte) ([]byte, error) {
	block, err := newBlock(algorithm, key)
	if err != nil {
		return nil, errCiphertext
	}
	if strings.HasSuffix(algorithm, "-gcm") {
		gcm, err := cipher.NewGCMWithRandomNonce(block)
		if err != nil {
			return nil, err
		}
		plain, err := gcm.Open(nil, nil, sealed, nil)
		if err != nil {
			return nil, errCiphertext
		}
		return plain, nil
	}
	size := block.BlockSize()
	if len(sealed) < 2*size || len(sealed)%size != 0 {
		return nil, errCiphertext
	}
	plain := make([]byte, len(sealed)-size)
	cipher.NewCBCDecrypter(block, sealed[:size]).CryptBlocks(plain, sealed[size:])
	// XML Encryption fixes only the last byte of the padding; the others are arbitrary.
	padding := int(plain[len(plain)-1])
	if padding == 0 || padding > size {
		return nil, errCiphertext
	}
	return plain[:len(plain)-padding], nil
}
