package rules

import (
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/urn"
)

// The values of Context.Binding.
const (
	Redirect = "redirect"
	POST     = "post"
	Artifact = "artifact"
	SOAP     = "soap"
)

// Context is what the receiver of a message knows. Only Now is required.
type Context struct {
	Now time.Time
	// Skew is how far the sender's clock may be off.
	Skew time.Duration

	// Binding carried the message, and ReceivedAt is the URL of the endpoint at which it arrived.
	Binding    string
	ReceivedAt string
	RelayState string
	// Unregistered reports that the receiver's metadata does not list that endpoint for that binding.
	Unregistered bool
	// Authenticated reports that the channel or an enclosing message proves the sender.
	Authenticated bool
	// Header is that of the HTTP response, for an answer on a back channel.
	Header http.Header

	// Sender is the party that should have sent the message, and Receiver the receiver's entity ID.
	Sender   *metadata.Entity
	Receiver string
	// WantAssertionsSigned and WantRequestsSigned are what the receiver's metadata asks for.
	WantAssertionsSigned bool
	WantRequestsSigned   bool

	// Asked is the request that the message answers. Unsolicited reports that there is known to be none.
	Asked       *Asked
	Unsolicited bool
	// Seen reports whether a message or assertion with this ID arrived before.
	Seen func(id string) bool
	// Sessions are those that the receiver shares with the sender, for a LogoutRequest.
	// Nil means unknown.
	Sessions []Session
}

// Asked is a request that the receiver sent. Fields that it left open are empty.
type Asked struct {
	ID         string
	At         time.Time
	RelayState string
	// URL and Binding are where and how it wanted the answer.
	URL     string
	Binding string
	Authn   *message.AuthnRequest
}

// Session is what an assertion said of a session.
type Session struct {
	NameID message.NameID
	Index  string
}

// BindingName returns the value of Context.Binding for a binding's URI.
func BindingName(uri string) string {
	return strings.ToLower(strings.TrimPrefix(urn.Short(uri), "HTTP-"))
}

// Judge applies every rule that concerns m. The message inside an
// ArtifactResponse has a context of its own, and needs its own call.
func Judge(m *message.Message, c Context) Verdict {
	return run(messageChecks, &received{m, c})
}

var messageChecks = slices.Concat(formChecks, addressChecks, bindingChecks, signatureChecks, encryptionChecks,
	responseChecks, assertionChecks, identifierChecks, requestChecks, logoutChecks, saml11Checks)

// received is a message in its context.
type received struct {
	*message.Message
	c Context
}

func (r *received) saml2() bool      { return !r.SAML11 }
func (r *received) isProtocol() bool { return r.Kind != message.KindAssertion }
func (r *received) isResponse2() bool {
	return r.saml2() && r.Kind == message.KindResponse
}
func (r *received) hasAssertions() bool  { return len(r.Readable()) > 0 }
func (r *received) hasAssertions2() bool { return r.saml2() && r.hasAssertions() }
func (r *received) byBrowser() bool      { return r.c.Binding == Redirect || r.c.Binding == POST }
func (r *received) signed() bool         { return r.Signature.State != message.Absent }

// askedAuthn returns the AuthnRequest that the message's assertions answer, or nil.
func (r *received) askedAuthn() *message.AuthnRequest {
	if r.c.Asked == nil || !r.hasAssertions() {
		return nil
	}
	return r.c.Asked.Authn
}

func (r *received) past(t message.Time) bool {
	return !t.IsZero() && !r.c.Now.Add(-r.c.Skew).Before(t.Time)
}

func (r *received) future(t message.Time) bool {
	return !t.IsZero() && t.After(r.c.Now.Add(r.c.Skew))
}

func (r *received) now() string { return stamp(r.c.Now) }

func stamp(t time.Time) string { return t.UTC().Format(time.RFC3339) }

// eachAssertion turns a test of one readable assertion into a test of all.
func eachAssertion(test func(*received, *message.Assertion, *problems)) func(*received, *problems) {
	return func(r *received, p *problems) {
		for _, a := range r.Readable() {
			test(r, a, p)
		}
	}
}

// eachHeader runs a test on the message and on each readable assertion, which it calls by name.
func eachHeader(test func(r *received, name string, h *message.Header, p *problems)) func(*received, *problems) {
	return func(r *received, p *problems) {
		if r.isProtocol() {
			test(r, "the "+string(r.Kind), &r.Header, p)
		}
		for _, a := range r.Readable() {
			test(r, "the assertion", &a.Header, p)
		}
	}
}
