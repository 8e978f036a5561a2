package mock

import (
	"cmp"
	"crypto/x509"
	"net/http"
	"sync"
	"time"

	"github.com/fedrig/fedrig/internal/keys"
)

// The names by which a script picks a key.
const (
	CurrentKey = "current"
	NextKey    = "next"
	ECDSAKey   = "ecdsa"
)

const keyName = "fedrig mock"

// Keyring holds a mock's keys. Making an RSA key takes far longer than starting a mock, so it is made on first use.
type Keyring struct {
	mu                   sync.Mutex
	current, next, ecdsa keys.Pair
}

// Stranger returns the key of the faults that need an untrusted one. It is in no metadata, so all mocks can share it.
var Stranger = sync.OnceValues(func() (keys.Pair, error) { return keys.Generate(keys.RSA, "fedrig stranger") })

// NewKeyring takes the keys of a Config, any of which may be unset.
func NewKeyring(current, next, ecdsa keys.Pair) (*Keyring, error) {
	k := &Keyring{current: current, next: next, ecdsa: ecdsa}
	return k, cmp.Or(complete("Key", &k.current), complete("NextKey", &k.next), complete("ECDSAKey", &k.ecdsa))
}

// complete gives a key that has no certificate a self-signed one.
func complete(field string, pair *keys.Pair) (err error) {
	switch now := time.Now(); {
	case pair.Certificate == nil && pair.Key != nil:
		*pair, err = keys.Certify(pair.Key, keyName, now.AddDate(0, 0, -1), now.AddDate(10, 0, 0))
	case pair.Certificate != nil && (pair.Key == nil || !keys.Same(pair.Key.Public(), pair.Certificate.PublicKey)):
		err = FieldError(field, "needs the private key of its certificate")
	}
	return err
}

// Copy returns a keyring with the same keys, which rotates by itself.
func (k *Keyring) Copy() *Keyring {
	k.mu.Lock()
	defer k.mu.Unlock()
	return &Keyring{current: k.made(), next: k.next, ecdsa: k.ecdsa}
}

// made returns the current key. The caller holds the lock.
func (k *Keyring) made() keys.Pair {
	if k.current.Key == nil {
		k.current, _ = keys.Generate(keys.RSA, keyName) // It cannot fail: crypto/rand never does.
	}
	return k.current
}

// Current returns the key that signs.
func (k *Keyring) Current() keys.Pair {
	k.mu.Lock()
	defer k.mu.Unlock()
	return k.made()
}

// Named returns the key of that name, and for none the current one.
func (k *Keyring) Named(name string) (keys.Pair, error) {
	k.mu.Lock()
	defer k.mu.Unlock()
	pair, further := map[string]keys.Pair{NextKey: k.next, ECDSAKey: k.ecdsa}[name]
	if !further {
		return k.made(), nil
	}
	if pair.Key == nil {
		return pair, FieldError("key", "this mock has no %s key; start it with one, in its Config or by --more-keys", name)
	}
	return pair, nil
}

// All returns the keys that the metadata lists, the current one first.
func (k *Keyring) All() (pairs []keys.Pair) {
	for _, name := range []string{CurrentKey, NextKey, ECDSAKey} {
		if pair, err := k.Named(name); err == nil {
			pairs = append(pairs, pair)
		}
	}
	return pairs
}

// Certificates returns those of All.
func (k *Keyring) Certificates() (certificates []*x509.Certificate) {
	for _, pair := range k.All() {
		certificates = append(certificates, pair.Certificate)
	}
	return certificates
}

// Rotate drops the current key. The next one takes its place or, without that, a new one does.
func (k *Keyring) Rotate() {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.current, k.next = k.next, keys.Pair{}
}

func (k *Keyring) serveCertificate(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	_, _ = w.Write(keys.CertificatePEM(k.Current().Certificate))
}
