package party

import (
	"net/url"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/refusal"
)

// linkParameters are those that a sign-on link may have.
var linkParameters = []string{
	"SPID", "ProviderID", "CONSUMERID", "NAME", "TARGET", "RelayState", "ProtocolBinding",
	"AssertionConsumerServiceIndex", "ForceAuthn", "IsPassive",
}

// Link is the query of a sign-on link, which people write by hand.
type Link struct{ raw map[string]string }

// Link reads the request's query. An ampersand that starts no parameter of ours stays in the value before it,
// so that a URL works as typed.
func (x *Exchange) Link() Link {
	link, last := Link{map[string]string{}}, ""
	for pair := range strings.SplitSeq(x.R.URL.RawQuery, "&") {
		if name, value, _ := strings.Cut(pair, "="); slices.Contains(linkParameters, name) {
			link.raw[name], last = value, name
		} else if strings.Contains(link.raw[last], "?") {
			link.raw[last] += "&" + pair
		}
	}
	x.Fields = url.Values{}
	for name := range link.raw {
		x.Fields.Set(name, link.Get(name))
	}
	return link
}

// Has reports whether the link has a parameter.
func (l Link) Has(name string) bool {
	_, present := l.raw[name]
	return present
}

// Get returns a parameter, decoded if it can be.
func (l Link) Get(name string) string {
	if decoded, err := url.QueryUnescape(l.raw[name]); err == nil {
		return decoded
	}
	return l.raw[name]
}

// Flag reads yes or true, and no, false or nothing.
func (l Link) Flag(name string) (bool, error) {
	switch strings.ToLower(l.Get(name)) {
	case "yes", "true":
		return true, nil
	case "", "no", "false":
		return false, nil
	}
	return false, refusal.Request("%s is %q: use yes or no", name, l.Get(name))
}

// UseLinkedPartner finds the partnership by the entity ID in a parameter, percent-encoded or as typed.
func (x *Exchange) UseLinkedPartner(link Link, protocol partnership.Protocol, name string) error {
	if link.raw[name] == "" {
		return refusal.Request("the link has no %s: add %s=<the partner's entity ID>, spelt in this case", name, name)
	}
	err := x.UsePartner(protocol, name, link.Get(name), refusal.Request)
	keepingPlus, _ := url.PathUnescape(link.raw[name])
	for _, typed := range [...]string{keepingPlus, link.raw[name]} {
		if x.Entry == nil && typed != link.Get(name) {
			if other := x.UsePartner(protocol, name, typed, refusal.Request); x.Entry != nil {
				return other
			}
		}
	}
	return err
}

// ResponseBinding returns the binding that the link's ProtocolBinding picks, or else the partnership's default.
func (x *Exchange) ResponseBinding(link Link) (partnership.Binding, error) {
	if link.Has("ProtocolBinding") && link.Has("AssertionConsumerServiceIndex") {
		return "", refusal.Request("ProtocolBinding and AssertionConsumerServiceIndex exclude each other: remove one")
	}
	if !link.Has("ProtocolBinding") {
		return x.Entry.Bindings[0], nil
	}
	asked, protocol := link.Get("ProtocolBinding"), x.Entry.Protocol
	binding := x.Entry.BindingOf(asked)
	if binding == "" {
		return "", refusal.Request("ProtocolBinding %q is unknown: use %s or %s", asked, partnership.POST.URI(protocol), partnership.Artifact.URI(protocol))
	}
	if !x.Entry.Enabled(binding) {
		return "", refusal.Request("ProtocolBinding asks for %s, a binding that the partnership %q does not enable", binding, x.Entry.Name)
	}
	return binding, nil
}
