package mockidp

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlread"
)

// consumer is where and how a response goes.
type consumer struct {
	url     string
	binding Binding
}

// consumer picks the registered endpoint that a request asks for, or the default one.
func (p *partner) consumer(protocol Protocol, asked message.AuthnRequest) (consumer, error) {
	byArtifact := mock.BindingURI(protocol, Artifact)
	endpoints := p.SP.AssertionConsumer.With(mock.BindingURI(protocol, POST), byArtifact)
	var listed []string
	for _, e := range endpoints {
		listed = append(listed, fmt.Sprintf("%s (%s, index %d)", e.Location, urn.Short(e.Binding), e.Index))
	}
	endpoints = slices.DeleteFunc(slices.Clone(endpoints), func(e metadata.Endpoint) bool {
		if asked.ACSIndex != "" && p.described {
			index, err := strconv.Atoi(xmlread.Trim(asked.ACSIndex))
			return err != nil || index != e.Index
		}
		return asked.ACSURL != "" && asked.ACSURL != e.Location
	})
	// A request for a binding that the URL does not have breaks a rule, which the journal shows; it is answered anyway.
	if byBinding := endpoints.With(asked.ProtocolBinding); len(byBinding) > 0 {
		endpoints = byBinding
	}
	chosen, found := endpoints.Default()
	if !found {
		return consumer{}, fmt.Errorf("%s has no assertion consumer service that fits the request (URL %q, index %q); it has: %s",
			p.EntityID, asked.ACSURL, asked.ACSIndex, cmp.Or(strings.Join(listed, ", "), "none for this SAML version"))
	}
	if _, err := web.ParseURL(chosen.Location); err != nil {
		return consumer{}, err
	}
	if chosen.Binding == byArtifact {
		return consumer{chosen.Location, Artifact}, nil
	}
	return consumer{chosen.Location, POST}, nil
}

// rebound changes the binding. The URL stays, unless the partner has that binding only elsewhere.
func (p *partner) rebound(protocol Protocol, c consumer, binding Binding) consumer {
	if binding == "" || binding == c.binding {
		return c
	}
	endpoints := p.SP.AssertionConsumer.With(mock.BindingURI(protocol, binding))
	if other, found := endpoints.Default(); found && !slices.ContainsFunc(endpoints, func(e metadata.Endpoint) bool { return e.Location == c.url }) {
		return consumer{other.Location, binding}
	}
	return consumer{c.url, binding}
}

// logoutService returns the partner's endpoint for the first of these bindings that it has.
func (p *partner) logoutService(bindings ...Binding) (metadata.Endpoint, Binding, bool) {
	for _, binding := range bindings {
		if endpoint, found := p.SP.SingleLogout.With(mock.BindingURI(SAML2, binding)).Default(); found {
			return endpoint, binding, true
		}
	}
	return metadata.Endpoint{}, "", false
}
