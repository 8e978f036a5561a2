package rules

import (
	"mime"
	"strings"

	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/urn"
)

const maxRelayState = 80

// addressChecks concern who sent a message, to whom, and in answer to what.
var addressChecks = []check[*received]{
	{
		Rule: Rule{"issuer.present", Must, "saml-profiles/4.1.4", "Requests, logout messages and assertions name their issuer.", refuses},
		test: eachHeader(func(r *received, name string, h *message.Header, p *problems) {
			optional := h == &r.Header && (r.SAML11 || r.Kind == message.KindResponse)
			p.addIf(h.Issuer == "" && !optional, "%s has no Issuer", name)
		}),
	},
	{
		Rule: Rule{"issuer.known", Must, "saml-profiles/4.1.4", "The issuer is exactly the sender's entity ID.", refuses},
		when: func(r *received) bool { return r.c.Sender != nil },
		test: eachHeader(func(r *received, name string, h *message.Header, p *problems) {
			want := r.c.Sender.EntityID
			p.addIf(h.Issuer != "" && h.Issuer != want, "the issuer of %s is %q, not %q", name, h.Issuer, want)
		}),
	},
	{
		Rule: Rule{"issuer.format", Must, "saml-profiles/4.1.4", "An Issuer has no Format or the entity format, and no qualifiers.", reports},
		when: (*received).saml2,
		test: eachHeader(func(_ *received, name string, h *message.Header, p *problems) {
			if id := h.IssuerName; id != nil {
				p.addIf(id.Format != "" && id.Format != urn.FormatEntity, "the Issuer of %s has the format %q", name, id.Format)
				p.addIf(id.NameQualifier+id.SPNameQualifier+id.SPProvidedID != "", "the Issuer of %s has a qualifier", name)
			}
		}),
	},
	{
		Rule: Rule{"message.destination", Must, "saml-core/3.2", "A Destination, or a SAML 1.1 Recipient, is the URL at which the message arrived.", refuses},
		when: func(r *received) bool { return r.c.ReceivedAt != "" },
		test: func(r *received, p *problems) {
			p.addIf(r.Destination != "" && r.Destination != r.c.ReceivedAt, "it is addressed to %q, but arrived at %q", r.Destination, r.c.ReceivedAt)
		},
	},
	{
		Rule: Rule{"message.signed-destination", Must, "saml-bindings/3.5.5.2", "A signed message that the browser carries has a Destination.", refuses},
		when: func(r *received) bool { return r.saml2() && r.isProtocol() && r.byBrowser() },
		test: func(r *received, p *problems) {
			p.addIf(r.signed() && r.Destination == "", "it is signed and has no Destination")
		},
	},
	{
		Rule: Rule{"message.in-response-to", Must, "saml-core/3.2.2", "InResponseTo is the request's ID, and absent where there was no request.", refuses},
		when: func(r *received) bool { return r.IsResponse() && r.knowsRequest() },
		test: func(r *received, p *problems) { r.checkInResponseTo("the "+string(r.Kind), r.InResponseTo, p) },
	},
}

// knowsRequest reports whether the right InResponseTo is known, which may be none.
func (r *received) knowsRequest() bool {
	return r.c.Unsolicited || (r.c.Asked != nil && r.c.Asked.ID != "")
}

func (r *received) checkInResponseTo(name, got string, p *problems) {
	if r.c.Unsolicited {
		p.addIf(got != "", "%s answers %q, but no such request is waiting", name, got)
		return
	}
	p.addIf(got != r.c.Asked.ID, "InResponseTo of %s is %q, not %q", name, got, r.c.Asked.ID)
}

// bindingChecks concern how a message travelled.
var bindingChecks = []check[*received]{
	{
		Rule: Rule{"binding.no-redirect", Must, "saml-profiles/4.1.2", "A Response does not travel by the Redirect binding.", refuses},
		when: func(r *received) bool { return r.isResponse2() && r.c.Binding != "" },
		test: func(r *received, p *problems) { p.addIf(r.c.Binding == Redirect, "it came by Redirect") },
	},
	{
		Rule: Rule{"binding.registered", Must, "saml-profiles/4.1.4.1", "A Response goes to an endpoint that the service provider's metadata lists for its binding.", refuses},
		when: func(r *received) bool { return r.Kind == message.KindResponse && r.c.ReceivedAt != "" },
		test: func(r *received, p *problems) {
			p.addIf(r.c.Unregistered, "the metadata does not list %q for the %s binding", r.c.ReceivedAt, r.c.Binding)
		},
	},
	{
		Rule: Rule{"binding.as-requested", Must, "saml-core/3.4.1", "Assertions come to the endpoint, and by the binding, that the request named.", reports},
		when: func(r *received) bool { return r.askedAuthn() != nil },
		test: func(r *received, p *problems) {
			asked := r.c.Asked
			p.addIf(asked.URL != "" && asked.URL != r.c.ReceivedAt, "it came to %q, not to %q", r.c.ReceivedAt, asked.URL)
			p.addIf(asked.Binding != "" && asked.Binding != r.c.Binding, "it came by %s, not by %s", r.c.Binding, asked.Binding)
		},
	},
	{
		Rule: Rule{"binding.relay-state", Must, "saml-bindings/3.5.3", "A response returns the request's RelayState, or SAML 1.1 target, exactly.", reports},
		when: func(r *received) bool { return r.c.Asked != nil && r.c.Asked.RelayState != "" && r.c.Binding != SOAP },
		test: func(r *received, p *problems) {
			p.addIf(r.c.RelayState != r.c.Asked.RelayState, "%.200q came back as %.200q", r.c.Asked.RelayState, r.c.RelayState)
		},
	},
	{
		Rule: Rule{"binding.relay-state-length", Must, "saml-bindings/3.4.3", "The RelayState of a request has at most 80 bytes.", reports},
		when: func(r *received) bool { return r.saml2() && r.byBrowser() && !r.IsResponse() },
		test: func(r *received, p *problems) {
			p.addIf(len(r.c.RelayState) > maxRelayState, "it has %d bytes", len(r.c.RelayState))
		},
	},
	{
		Rule: Rule{"binding.redirect-signature", Must, "saml-bindings/3.4.4.1", "By Redirect, the signature is in the query and not in the XML.", reports},
		when: func(r *received) bool { return r.c.Binding == Redirect },
		test: func(r *received, p *problems) {
			p.addIf(r.Element.SelectElement("Signature") != nil, "the XML holds a Signature element")
		},
	},
	{
		Rule: Rule{"soap.content-type", Must, "saml-bindings/3.2.3", "A SOAP 1.1 answer has the content type text/xml.", reports},
		when: func(r *received) bool { return r.c.Header != nil },
		test: func(r *received, p *problems) {
			value := r.c.Header.Get("Content-Type")
			mediaType, _, _ := mime.ParseMediaType(value)
			p.addIf(mediaType != "text/xml", "the content type is %q", value)
		},
	},
	{
		Rule: Rule{"soap.no-cache", Should, "saml-bindings/3.2.3.2", "A SOAP answer tells proxies not to cache it.", reports},
		when: func(r *received) bool { return r.c.Header != nil },
		test: func(r *received, p *problems) {
			value := strings.ToLower(strings.Join(r.c.Header.Values("Cache-Control"), ", "))
			p.addIf(!strings.Contains(value, "no-store") && !strings.Contains(value, "no-cache"), "Cache-Control is %q", value)
		},
	},
}
