package relying

import (
	"cmp"
	"net/http"
	"strconv"

	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/party"
	"github.com/fedrig/fedrig/engine/internal/refusal"
	"github.com/fedrig/fedrig/engine/internal/saml2"
	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
)

// sendRequest starts SP-initiated sign-on. The target stays here, and RelayState carries only the request's ID.
func (s *Side) sendRequest(x *party.Exchange) error {
	link := x.Link()
	// The partner is found first, so that its redirect applies to a wrong method too.
	unknown := x.UseLinkedPartner(link, partnership.SAML2, "ProviderID")
	if err := cmp.Or(x.AllowMethods(http.MethodGet), unknown); err != nil {
		return err
	}
	ask, err := askOf(x, link)
	if err != nil {
		return err
	}
	target, err := x.Target(link.Get(binding.RelayState))
	if err != nil {
		return err
	}
	entry := x.Entry
	endpoints := entry.Role.SingleSignOn.With(cmp.Or(entry.SSO.RequestBinding, partnership.RedirectBinding).URI(entry.Protocol))
	endpoint, found := append(endpoints, entry.Role.SingleSignOn.With(urn.BindingPOST)...).Default()
	if !found {
		return refusal.Request("the partner's metadata has no SingleSignOnService for Redirect or POST: start sign-on at the identity provider")
	}
	ask.ID, ask.Destination = xmlread.NewID(), endpoint.Location
	pending, _ := readState(x)
	if err := s.requests.Hold(x, ask.ID, sentRequest{x.Flow(), target, ask.Force, x.Now(), pending}, party.PendingLifetime); err != nil {
		return err
	}
	x.Step("request sent", "AuthnRequest %s by %s to %s", ask.ID, urn.Short(endpoint.Binding), endpoint.Location)
	return x.Send(party.Outgoing{
		Binding: endpoint.Binding, Field: binding.Request, URL: endpoint.Location, RelayState: ask.ID,
		Message: x.Builder().AuthnRequest(ask), Signed: entry.SignedRequests(),
	})
}

func askOf(x *party.Exchange, link party.Link) (ask saml2.Ask, err error) {
	if ask.Binding, err = x.ResponseBinding(link); err != nil {
		return ask, err
	}
	if text := link.Get("AssertionConsumerServiceIndex"); link.Has("AssertionConsumerServiceIndex") {
		index, err := strconv.ParseUint(text, 10, 16)
		if err != nil {
			return ask, refusal.Request("AssertionConsumerServiceIndex %q is not a number from 0 to 65535", text)
		}
		ask.Index = new(int(index))
	}
	if ask.Force, err = link.Flag("ForceAuthn"); err != nil {
		return ask, err
	}
	ask.Passive, err = link.Flag("IsPassive")
	return ask, err
}
