package party

import (
	"crypto/subtle"
	"crypto/x509"
	"net/http"
	"slices"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/engine/internal/claim"
	"github.com/fedrig/fedrig/engine/internal/limits"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/refusal"
	"github.com/fedrig/fedrig/engine/internal/store"
	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// Reader returns the checks on the partner's messages, as of now.
func (x *Exchange) Reader() *claim.Reader { return &claim.Reader{Entry: x.Entry, Now: x.Now()} }

// ReadSOAP reads the message of a back-channel call.
func (x *Exchange) ReadSOAP() (*etree.Element, error) {
	message, _, err := binding.ReadSOAP(x.R.Body, limits.Reading(x.Registry.Limits, x.Registry.Limits.BackChannelBytes))
	if err != nil {
		return nil, refusal.Request("the SOAP request cannot be read: %v", err)
	}
	return message, nil
}

// SOAPFault answers a refusal on the back channel: 403 for a caller who is not let in, and else SOAP's 500.
func SOAPFault(x *Exchange, refused *refusal.Error) {
	status := http.StatusInternalServerError
	if refused.Status == http.StatusForbidden || refused.Status == http.StatusMethodNotAllowed {
		status = refused.Status
	}
	binding.WriteFault(x.W, status, refused.Cause+" (transaction "+x.Transaction+")")
}

// SameSecret compares in constant time. An empty secret matches nothing.
func SameSecret(secret, given string) bool {
	return secret != "" && subtle.ConstantTimeCompare([]byte(store.Digest(secret)), []byte(store.Digest(given))) == 1
}

// Prove checks that a back-channel message comes from the exchange's partner, and returns the part of it to read.
// A signature that is there must hold, whatever else proves the caller.
func (x *Exchange) Prove(message *etree.Element) (*etree.Element, error) {
	channel := x.Entry.BackChannel
	if xmlsig.IsSigned(message) && len(x.Entry.Trusted) > 0 {
		var err error
		if message, err = x.Reader().Verified(message); err != nil || channel.Proof.Allows(partnership.BySignature) {
			return message, err
		}
	}
	if name, password, given := x.R.BasicAuth(); given && channel.Proof.Allows(partnership.ByBasic) {
		if rightName, rightPassword := SameSecret(channel.Username, name), SameSecret(channel.Password, password); rightName && rightPassword {
			return message, nil
		}
	}
	if state := x.R.TLS; state != nil && len(state.PeerCertificates) > 0 && channel.Proof.Allows(partnership.ByCertificate) &&
		slices.ContainsFunc(x.Entry.Trusted, func(c *x509.Certificate) bool { return keys.Same(c.PublicKey, state.PeerCertificates[0].PublicKey) }) {
		return message, nil
	}
	wanted := "a signature, Basic credentials or a TLS client certificate"
	if channel.Proof != "" {
		wanted = string(channel.Proof)
	}
	return nil, refusal.Access("the caller did not prove itself to be the partner, by %s", wanted)
}
