package party

import (
	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/engine/internal/saml2"
	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlread"
)

// Outgoing is a SAML 2.0 message that the browser is to carry.
type Outgoing struct {
	// Binding is urn.BindingRedirect or urn.BindingPOST, and Field binding.Request or binding.Response.
	Binding, Field  string
	URL, RelayState string
	Message         *etree.Element
	Signed          bool
}

// Builder returns the maker of the partnership's SAML 2.0 messages, as of now.
func (x *Exchange) Builder() saml2.Builder { return saml2.Builder{Entry: x.Entry, Now: x.Now()} }

// Send signs a message as its binding asks, and sends the browser off with it.
func (x *Exchange) Send(out Outgoing) error {
	if out.Binding == urn.BindingPOST {
		if out.Signed {
			if err := x.Builder().Sign(out.Message); err != nil {
				return err
			}
		}
		binding.WriteForm(x.W, out.URL, binding.Encoded(out.Field, xmlread.Bytes(out.Message)), binding.Field{Name: binding.RelayState, Value: out.RelayState})
		return nil
	}
	query := binding.RedirectQuery(out.Field, xmlread.Bytes(out.Message), out.RelayState)
	if out.Signed {
		var err error
		if query, err = binding.SignQuery(query, x.Entry.Key, x.Entry.Signing.Hash.Crypto()); err != nil {
			return err
		}
	}
	web.Redirect(x.W, binding.WithQuery(out.URL, query))
	return nil
}
