package openformat

import (
	"bytes"
	"compress/flate"
	"crypto/aes"
	"crypto/cipher"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"io"
	"slices"
)

// An envelope is: version, key length in bytes, compression flag, IV, ciphertext, HMAC of all that.
const (
	envelopeVersion = 1
	headerSize      = 3
	bodyStart       = headerSize + aes.BlockSize

	// Compression lets a cookie's size hint at its content, so it is used only where one
	// cookie would not do.
	compressAbove = 2700
	maxPlaintext  = 1 << 20
)

var encoding = base64.RawURLEncoding.Strict()

func mac(key, data []byte) []byte {
	h := hmac.New(sha256.New, key)
	h.Write(data)
	return h.Sum(nil)
}

func tag(secret string, data []byte) []byte {
	return mac(mac([]byte(secret), []byte("fedrig open-format authentication")), data)
}

func newCipher(secret string, keyBytes int) (cipher.Block, error) {
	key := mac([]byte(secret), fmt.Appendf(nil, "fedrig open-format AES-%d", keyBytes*8))
	return aes.NewCipher(key[:min(keyBytes, len(key))])
}

func seal(plaintext []byte, secret string, keyBytes uint8, iv [aes.BlockSize]byte) (string, error) {
	if len(plaintext) > maxPlaintext {
		return "", fmt.Errorf("%w: its text has %d bytes and the limit is %d; send fewer attributes", ErrTooLarge, len(plaintext), maxPlaintext)
	}
	block, err := newCipher(secret, int(keyBytes))
	if err != nil {
		return "", err
	}
	var compressed byte
	if len(plaintext) > compressAbove {
		compressed = 1
		if plaintext, err = deflate(plaintext); err != nil {
			return "", err
		}
	}
	padding := aes.BlockSize - len(plaintext)%aes.BlockSize
	envelope := slices.Concat([]byte{envelopeVersion, keyBytes, compressed}, iv[:], plaintext, bytes.Repeat([]byte{byte(padding)}, padding))
	cipher.NewCBCEncrypter(block, iv[:]).CryptBlocks(envelope[bodyStart:], envelope[bodyStart:])
	return encoding.EncodeToString(append(envelope, tag(secret, envelope)...)), nil
}

func open(sealed, secret string) ([]byte, error) {
	raw, err := encoding.DecodeString(sealed)
	if err != nil || len(raw) < bodyStart+aes.BlockSize+sha256.Size {
		return nil, fmt.Errorf("%w: it is not an open-format envelope", ErrInvalid)
	}
	envelope, given := raw[:len(raw)-sha256.Size], raw[len(raw)-sha256.Size:]
	if !hmac.Equal(given, tag(secret, envelope)) {
		return nil, fmt.Errorf("%w: it was altered, or sealed with another secret", ErrInvalid)
	}
	version, keyBytes, compressed := envelope[0], envelope[1], envelope[2]
	iv, body := envelope[headerSize:bodyStart], envelope[bodyStart:]
	block, err := newCipher(secret, int(keyBytes))
	if err != nil || version != envelopeVersion || compressed > 1 || len(body)%aes.BlockSize != 0 {
		return nil, fmt.Errorf("%w: the envelope is not of version %d", ErrInvalid, envelopeVersion)
	}
	cipher.NewCBCDecrypter(block, iv).CryptBlocks(body, body)
	padding := int(body[len(body)-1])
	if padding == 0 || padding > aes.BlockSize {
		return nil, fmt.Errorf("%w: its padding is wrong", ErrInvalid)
	}
	body = body[:len(body)-padding]
	if compressed == 0 {
		return body, nil
	}
	plaintext, err := io.ReadAll(io.LimitReader(flate.NewReader(bytes.NewReader(body)), maxPlaintext+1))
	if err != nil || len(plaintext) > maxPlaintext {
		return nil, fmt.Errorf("%w: it does not inflate to at most %d bytes", ErrInvalid, maxPlaintext)
	}
	return plaintext, nil
}

func deflate(data []byte) ([]byte, error) {
	var out bytes.Buffer
	w, err := flate.NewWriter(&out, flate.BestCompression)
	if err != nil {
		return nil, err
	}
	if _, err := w.Write(data); err != nil {
		return nil, err
	}
	if err := w.Close(); err != nil {
		return nil, err
	}
	return out.Bytes(), nil
}
