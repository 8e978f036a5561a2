package relying

import (
	"cmp"
	"crypto/x509"
	"errors"
	"net/http"
	"slices"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/engine/internal/claim"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/party"
	"github.com/fedrig/fedrig/engine/internal/refusal"
	"github.com/fedrig/fedrig/engine/internal/saml11"
	"github.com/fedrig/fedrig/engine/internal/saml2"
	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// consumer takes a response, an artifact, or the browser's bare return from provisioning.
func (s *Side) consumer(protocol partnership.Protocol) func(*party.Exchange) error {
	return func(x *party.Exchange) error {
		message, unread := x.ReadMessage()
		// The request that RelayState names tells whose failure redirects apply, even to a message that cannot be read.
		hinted, err := s.requests.Get(x, message.RelayState())
		if err != nil {
			return err
		}
		if hinted != nil {
			if err := x.Resume(hinted.Flow); err != nil {
				return err
			}
		}
		if err := x.AllowMethods(http.MethodGet, http.MethodPost); err != nil {
			return err
		}
		switch {
		case errors.Is(unread, binding.ErrNoMessage) && hinted == nil:
			return s.returnFromProvisioning(x)
		case unread != nil:
			return refusal.Message("%v", unread)
		case message.Field == binding.Request || message.Binding == urn.BindingRedirect:
			return refusal.Request("this URL takes a SAMLResponse by POST or a SAMLart, not a %s by %s", message.Field, x.R.Method)
		}
		read := readPosted
		if message.Binding == urn.BindingArtifact {
			read = resolveArtifact
		}
		c, err := read(x, protocol, message)
		if err != nil {
			return err
		}
		target, err := s.accept(x, c, hinted != nil)
		if err != nil {
			return err
		}
		if hinted != nil {
			if _, err := s.provisioning.Take(x, hinted.Provisioning); err != nil {
				return err
			}
		}
		return s.arrive(x, c, target)
	}
}

func readPosted(x *party.Exchange, protocol partnership.Protocol, message binding.Message) (claim.Claim, error) {
	wrongKind := saml2.Expect(message.Root, "Response")
	if protocol == partnership.SAML11 {
		wrongKind = saml11.Expect(message.Root, "Response")
	}
	unknown := findSender(x, protocol, message.Root)
	if err := cmp.Or(wrongKind, unknown); err != nil {
		return claim.Claim{}, err
	}
	if err := checkEnabled(x, partnership.POST); err != nil {
		return claim.Claim{}, err
	}
	if protocol == partnership.SAML11 {
		return saml11.Reader{Reader: x.Reader()}.Response(message.Root, x.Consumer(protocol), "")
	}
	return saml2.Reader{Reader: x.Reader()}.Response(message.Root)
}

// findSender picks the partnership whose keys the message must then satisfy.
func findSender(x *party.Exchange, protocol partnership.Protocol, response *etree.Element) error {
	if x.Entry != nil && x.Entry.Protocol == protocol {
		return nil
	}
	if issuer := cmp.Or(saml2.ClaimedIssuer(response), saml11.ClaimedIssuer(response)); issuer != "" {
		return x.UsePartner(protocol, "the Issuer", issuer, refusal.Credential)
	}
	// A SAML 1.1 response with no assertion names nobody, but its signature shows a certificate.
	snapshot, err := x.Registry.Snapshot(x.Ctx)
	if err != nil {
		return err
	}
	shown, _ := xmlsig.Certificates(xmlread.Child(response, urn.DSig, "Signature"))
	for _, entry := range snapshot.Working(x.Local) {
		if entry.Protocol == protocol && slices.ContainsFunc(shown, func(c *x509.Certificate) bool { return slices.ContainsFunc(entry.Trusted, c.Equal) }) {
			return x.Use(entry)
		}
	}
	return refusal.Message("the Response has no Issuer, and no assertion that names one")
}

func checkEnabled(x *party.Exchange, by partnership.Binding) error {
	if !x.Entry.Enabled(by) {
		return refusal.Credential("the response came by %s, a binding that the partnership %q does not enable", by, x.Entry.Name)
	}
	return nil
}

// accept makes the checks that need state, uses the assertion up, and returns the target.
func (s *Side) accept(x *party.Exchange, c claim.Claim, answersRelayState bool) (string, error) {
	entry := x.Entry
	var request *sentRequest
	var err error
	if c.InResponseTo != "" {
		if request, err = s.requests.Get(x, c.InResponseTo); err != nil {
			return "", err
		}
	}
	// A replay is named as one, though the request that it answered is gone too.
	for _, use := range c.Uses {
		first, err := s.used.Once(x, entry.Remote.EntityID+" "+use.ID, use.Expires)
		if err != nil {
			return "", err
		}
		if !first {
			return "", refusal.Credential("the assertion %s was already used: this is a replay", use.ID)
		}
	}
	target, err := checkAnswer(x, c, request, answersRelayState)
	if err != nil {
		return "", err
	}
	if request != nil {
		if request, err = s.requests.Take(x, c.InResponseTo); err != nil {
			return "", err
		} else if request == nil {
			return "", refusal.Credential("the request %s was already answered", c.InResponseTo)
		}
	}
	if target = cmp.Or(target, entry.Application.Target); target == "" && entry.Protocol == partnership.SAML11 {
		return "", refusal.Request("there is no target: give TARGET on the link, or set application.target in the consumer's partnership")
	}
	x.Warn(c.Warnings)
	x.Step("assertion accepted", "%s, about %q", c.Uses[0].ID, c.NameID.Value)
	return cmp.Or(target, x.BaseURL+"/"), nil
}

// checkAnswer holds the claim to what was asked, and returns the target that was asked for, if any.
func checkAnswer(x *party.Exchange, c claim.Claim, request *sentRequest, answersRelayState bool) (string, error) {
	entry := x.Entry
	if context := entry.Context; !context.Satisfies(c.AuthnContext, context.Requested(), context.Comparison) {
		return "", refusal.Credential("the authentication context %q does not satisfy the request for %q (%s)", c.AuthnContext, context.Requested(), cmp.Or(context.Comparison, "exact"))
	}
	switch {
	case c.InResponseTo == "" && answersRelayState:
		return "", refusal.Credential("the response answers a request of ours, and has no InResponseTo")
	case c.InResponseTo == "" && entry.SSO.RefuseUnsolicited:
		return "", refusal.Credential("the response is unsolicited, and the partnership takes only answers to its requests")
	case c.InResponseTo == "":
		return x.Target(cmp.Or(x.Fields.Get(binding.RelayState), x.Fields.Get(binding.Target)))
	case request == nil || request.Partnership != entry.Name:
		return "", refusal.Credential("the InResponseTo %q names no request that waits for this partner's answer", c.InResponseTo)
	case request.Force && c.AuthnInstant.Before(request.Issued.Add(-entry.SSO.SkewOrDefault())):
		return "", refusal.Credential("ForceAuthn was asked for at %s, and the AuthnInstant %s is older", xmlread.FormatTime(request.Issued), xmlread.FormatTime(c.AuthnInstant))
	}
	x.Transaction = request.Transaction
	return request.Target, nil
}
