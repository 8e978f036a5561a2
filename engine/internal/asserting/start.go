package asserting

import (
	"errors"
	"net/http"
	"strconv"

	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/party"
	"github.com/fedrig/fedrig/engine/internal/refusal"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/engine/internal/saml2"
	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/urn"
)

// singleSignOn takes an AuthnRequest, or a link that starts an unsolicited response.
func (s *side) singleSignOn(x *party.Exchange) error {
	message, err := x.ReadMessage()
	switch {
	case message.Field == "" && x.R.Method == http.MethodGet && (errors.Is(err, binding.ErrNoMessage) || x.Link().Has("SPID")):
		if key := message.Values.Get("resume"); key != "" {
			return s.unpark(x, key)
		}
		return s.unsolicited(x)
	case err != nil:
		return refusal.Message("%v", err)
	case message.Field != binding.Request:
		return refusal.Request("this URL takes a SAMLRequest, not a %s", message.Field)
	}
	if err := saml2.Expect(message.Root, "AuthnRequest"); err != nil {
		return err
	}
	if err := x.UsePartner(partnership.SAML2, "the Issuer", saml2.ClaimedIssuer(message.Root), refusal.Request); err != nil {
		return err
	}
	reader := saml2.Reader{Reader: x.Reader()}
	el, err := reader.Carried(message, x.BaseURL+registry.PathSSO, x.Entry.SignedRequests())
	if err != nil {
		return err
	}
	on := signOn{RelayState: message.RelayState()}
	if on.Request, err = reader.AuthnRequest(el); err != nil {
		return err
	}
	x.Step("request received", "AuthnRequest %s by %s", on.Request.ID, urn.Short(message.Binding))
	x.Warn(reader.Warnings)
	objection, err := on.pickConsumer(x.Entry)
	switch {
	case err != nil:
		return err
	case objection != nil:
		return s.decline(x, on, *objection)
	case message.Binding == urn.BindingPOST && !x.HasSessionCookie():
		return s.park(x, on)
	}
	return s.proceed(x, on)
}

// consumers returns the partner's endpoints that have an enabled binding.
func consumers(entry *registry.Entry) metadata.Endpoints {
	var uris []string
	for _, enabled := range entry.Bindings {
		uris = append(uris, enabled.URI(entry.Protocol))
	}
	return entry.Role.AssertionConsumer.With(uris...)
}

// consumersAt returns those of the endpoints that have that URL, POST first.
func consumersAt(entry *registry.Entry, endpoints metadata.Endpoints, location string) metadata.Endpoints {
	var found metadata.Endpoints
	for _, by := range [...]partnership.Binding{partnership.POST, partnership.Artifact} {
		for _, endpoint := range endpoints.With(by.URI(entry.Protocol)) {
			if saml2.SameURL(endpoint.Location, location) {
				endpoint.Default = nil
				found = append(found, endpoint)
			}
		}
	}
	return found
}

func (on *signOn) sendTo(entry *registry.Entry, endpoints metadata.Endpoints) bool {
	endpoint, found := endpoints.Default()
	if found {
		on.Consumer, on.Binding = endpoint.Location, entry.BindingOf(endpoint.Binding)
	}
	return found
}

// pickConsumer sets where the answer goes. An objection is sent there too; an error means that nothing is sent.
func (on *signOn) pickConsumer(entry *registry.Entry) (objection *saml2.Status, err error) {
	request, candidates := on.Request, consumers(entry)
	on.sendTo(entry, candidates)
	if request.ConsumerURL != "" {
		if len(consumersAt(entry, entry.Role.AssertionConsumer, request.ConsumerURL)) == 0 {
			return nil, refusal.Request("the AssertionConsumerServiceURL %q is not registered for %q: add it to the partner's metadata", request.ConsumerURL, entry.Remote.EntityID)
		}
		candidates = consumersAt(entry, candidates, request.ConsumerURL)
		on.sendTo(entry, candidates)
	}
	switch {
	case request.WrongVersion:
		return &saml2.Status{Code: urn.StatusVersionMismatch, Message: "only SAML 2.0 is spoken here"}, nil
	case request.Index != nil && (request.ProtocolBinding != "" || request.ConsumerURL != ""):
		return &saml2.Status{Code: urn.StatusRequester, Message: "AssertionConsumerServiceIndex excludes ProtocolBinding and AssertionConsumerServiceURL"}, nil
	case request.Index != nil:
		endpoint, known := entry.Role.AssertionConsumer.At(*request.Index)
		if !known {
			return nil, refusal.Request("the AssertionConsumerServiceIndex %d is not registered for %q", *request.Index, entry.Remote.EntityID)
		}
		if candidates = nil; entry.Enabled(entry.BindingOf(endpoint.Binding)) {
			candidates = metadata.Endpoints{endpoint}
		}
	case request.ProtocolBinding != "":
		candidates = candidates.With(request.ProtocolBinding)
	}
	if !on.sendTo(entry, candidates) {
		return &saml2.Status{Code: urn.StatusRequester, Second: urn.StatusUnsupportedBinding, Message: "the partnership does not enable that binding at that endpoint"}, nil
	}
	return nil, nil
}

func (s *side) unsolicited(x *party.Exchange) error {
	link := x.Link()
	if err := x.UseLinkedPartner(link, partnership.SAML2, "SPID"); err != nil {
		return err
	}
	if x.Entry.SSO.RefuseUnsolicited {
		return refusal.Access("the partnership %q takes only sign-on that starts at the service provider", x.Entry.Name)
	}
	return s.linked(x, link, binding.RelayState)
}

// linked starts sign-on from a link whose partnership is known.
func (s *side) linked(x *party.Exchange, link party.Link, targetParameter string) error {
	by, err := x.ResponseBinding(link)
	if err != nil {
		return err
	}
	on := signOn{Request: saml2.AuthnRequest{AllowCreate: true}, RelayState: link.Get(targetParameter)}
	candidates := consumers(x.Entry).With(by.URI(x.Entry.Protocol))
	if text := link.Get("AssertionConsumerServiceIndex"); text != "" {
		index, err := strconv.Atoi(text)
		endpoint, known := consumers(x.Entry).At(index)
		if err != nil || !known {
			return refusal.Request("the AssertionConsumerServiceIndex %q names no endpoint of the partner with an enabled binding", text)
		}
		candidates = metadata.Endpoints{endpoint}
	}
	on.sendTo(x.Entry, candidates)
	x.Step("link followed", "an unsolicited response by %s", on.Binding)
	return s.proceed(x, on)
}

// intersiteTransfer starts SAML 1.1 sign-on, from a link or from a Shibboleth-style request.
func (s *side) intersiteTransfer(x *party.Exchange) error {
	link := x.Link()
	switch query := x.R.URL.Query(); {
	case query.Has("providerId") && !link.Has("CONSUMERID") && !link.Has("NAME"):
		return s.shibbolethRequest(x, query.Get("providerId"), query.Get("shire"), query.Get("target"))
	case link.Has("CONSUMERID") == link.Has("NAME"):
		return refusal.Request("give exactly one of CONSUMERID (the consumer's entity ID) and NAME (the partnership's name)")
	case link.Has("CONSUMERID"):
		if err := x.UseLinkedPartner(link, partnership.SAML11, "CONSUMERID"); err != nil {
			return err
		}
	default:
		entry, err := x.Partnership(link.Get("NAME"))
		if err != nil {
			return err
		}
		if entry == nil || entry.Protocol != partnership.SAML11 {
			return refusal.Request("NAME %q is unknown: there is no saml11 partnership of that name, in that case", link.Get("NAME"))
		}
		if err := x.Use(entry); err != nil {
			return err
		}
	}
	return s.linked(x, link, binding.Target)
}

func (s *side) shibbolethRequest(x *party.Exchange, providerID, shire, target string) error {
	if err := x.UsePartner(partnership.SAML11, "providerId", providerID, refusal.Request); err != nil {
		return err
	}
	on := signOn{Request: saml2.AuthnRequest{AllowCreate: true}, RelayState: target}
	if !on.sendTo(x.Entry, consumersAt(x.Entry, consumers(x.Entry), shire)) {
		return refusal.Request("the shire %q is not registered for %q with an enabled binding", shire, providerID)
	}
	x.Step("request received", "a Shibboleth-style request, to be answered by %s", on.Binding)
	return s.proceed(x, on)
}
