package mockidp

import (
	"cmp"
	"crypto/x509"
	"sync"

	"github.com/fedrig/fedrig/internal/keys"
)

// keyring holds a mock's keys. Making an RSA key takes far longer than starting a mock, so each is made on first use.
type keyring struct {
	mu                   sync.Mutex
	current, next, ecdsa KeyPair
}

// stranger is the key of the faults that need an untrusted one. It is in no metadata, so all mocks can share it.
var stranger = sync.OnceValues(func() (KeyPair, error) { return keys.Generate(keys.RSA, "fedrig stranger") })

func newKeyring(config Config) (*keyring, error) {
	check := func(field string, pair KeyPair) error {
		unset := pair.Key == nil && pair.Certificate == nil
		if unset || (pair.Key != nil && pair.Certificate != nil && keys.Same(pair.Key.Public(), pair.Certificate.PublicKey)) {
			return nil
		}
		return fieldError(field, "needs a private key and the certificate of that same key")
	}
	err := cmp.Or(check("Key", config.Key), check("NextKey", config.NextKey), check("ECDSAKey", config.ECDSAKey))
	return &keyring{current: config.Key, next: config.NextKey, ecdsa: config.ECDSAKey}, err
}

func (k *keyring) check(name string) error {
	k.mu.Lock()
	defer k.mu.Unlock()
	if (name == "next" && k.next.Key == nil) || (name == "ecdsa" && k.ecdsa.Key == nil) {
		return fieldError("key", "this mock has no %s key; start it with one (Config.NextKey and ECDSAKey, or --more-keys)", name)
	}
	return nil
}

// named returns the key that an Outcome.Key names.
func (k *keyring) named(name string) (KeyPair, error) {
	if err := k.check(name); err != nil {
		return KeyPair{}, err
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	switch name {
	case "next":
		return k.next, nil
	case "ecdsa":
		return k.ecdsa, nil
	}
	var err error
	if k.current.Key == nil {
		k.current, err = keys.Generate(keys.RSA, "fedrig mock IdP")
	}
	return k.current, err
}

// all returns the keys that the metadata lists, the current one first.
func (k *keyring) all() []KeyPair {
	var pairs []KeyPair
	for _, name := range []string{"current", "next", "ecdsa"} {
		if pair, err := k.named(name); err == nil {
			pairs = append(pairs, pair)
		}
	}
	return pairs
}

// RotateKey drops the current signing key. Config.NextKey takes its place or, without that, a new key does.
func (s *Server) RotateKey() {
	s.keys.mu.Lock()
	defer s.keys.mu.Unlock()
	s.keys.current, s.keys.next = s.keys.next, KeyPair{}
}

// Certificate returns the certificate of the current signing key.
func (s *Server) Certificate() *x509.Certificate {
	pair, _ := s.keys.named("current") // Making a key cannot fail: crypto/rand never does.
	return pair.Certificate
}
