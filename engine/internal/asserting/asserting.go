// Package asserting is the identity provider of SAML 2.0 and the producer of SAML 1.1.
package asserting

import (
	"crypto/rand"
	"errors"
	"net/http"

	"github.com/fedrig/fedrig/engine/internal/directory"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/party"
	"github.com/fedrig/fedrig/engine/internal/refusal"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/engine/internal/saml2"
	"github.com/fedrig/fedrig/internal/urn"
)

// signOn is a checked wish for an assertion, in either protocol.
type signOn struct {
	Request saml2.AuthnRequest `json:"request"`
	// Consumer is an endpoint that is registered for the partner, with its Binding.
	Consumer   string              `json:"consumer"`
	Binding    partnership.Binding `json:"binding"`
	RelayState string              `json:"relayState,omitempty"`
}

type parkedSignOn struct {
	party.Flow
	SignOn signOn `json:"signOn"`
}

type side struct {
	login     *party.Login[signOn]
	parked    party.Table[parkedSignOn]
	artifacts party.Table[heldMessage]
}

// Routes adds the asserting side's paths.
func Routes(p *party.Party, mux *http.ServeMux) {
	s := &side{
		login:     party.NewLogin[signOn]("Log in", "to continue to"),
		parked:    party.Table[parkedSignOn]{Kind: "request"},
		artifacts: party.Table[heldMessage]{Kind: "artifact"},
	}
	mux.Handle(registry.PathSSO, p.Handle(s.singleSignOn, party.ErrorPage, http.MethodGet, http.MethodPost))
	mux.Handle(registry.PathIntersiteTransfer, p.Handle(s.intersiteTransfer, party.ErrorPage, http.MethodGet))
	mux.Handle(registry.PathLogin, p.Handle(s.finishLogin, party.ErrorPage, http.MethodPost))
	mux.Handle(registry.PathArtifactResolution, p.Handle(s.resolveSAML2, party.SOAPFault, http.MethodPost))
	mux.Handle(registry.PathAssertionRetriever, p.Handle(s.resolveSAML11, party.SOAPFault, http.MethodPost))
}

// park brings the browser back by GET: its session cookie stayed behind on the partner's POST.
func (s *side) park(x *party.Exchange, on signOn) error {
	key := rand.Text()
	if err := s.parked.Hold(x, key, parkedSignOn{x.Flow(), on}, party.PendingLifetime); err != nil {
		return err
	}
	http.Redirect(x.W, x.R, x.BaseURL+registry.PathSSO+"?resume="+key, http.StatusSeeOther)
	return nil
}

func (s *side) unpark(x *party.Exchange, key string) error {
	parked, err := s.parked.Get(x, key)
	if err != nil {
		return err
	}
	if parked == nil {
		return refusal.Request("this sign-on has expired: start it again")
	}
	if err := x.Resume(parked.Flow); err != nil {
		return err
	}
	return s.proceed(x, parked.SignOn)
}

// proceed answers from the session, asks for a login, or says why it can do neither.
func (s *side) proceed(x *party.Exchange, on signOn) error {
	request := on.Request
	if request.Passive && request.Force {
		return s.decline(x, on, saml2.Status{Code: urn.StatusRequester, Second: urn.StatusNoPassive, Message: "IsPassive and ForceAuthn exclude each other"})
	}
	if _, possible := x.Entry.Context.Answer(x.LoginContext, request.Classes, request.Comparison); !possible {
		return s.decline(x, on, saml2.Status{Code: urn.StatusResponder, Second: urn.StatusNoAuthnContext, Message: "a login here is of the class " + x.LoginContext})
	}
	session, err := x.Session()
	if err != nil {
		return err
	}
	if session != nil && !request.Force && session.Directory == directoryOf(x) {
		user, err := x.Entry.Accounts.Lookup(x.Ctx, session.Account)
		if err == nil {
			return s.assert(x, on, session, user)
		}
		if !errors.Is(err, directory.ErrNotFound) {
			return err
		}
	}
	if request.Passive {
		return s.decline(x, on, saml2.Status{Code: urn.StatusResponder, Second: urn.StatusNoPassive, Message: "the user has no session"})
	}
	return s.login.Start(x, on)
}

func directoryOf(x *party.Exchange) string {
	if x.Entry.Directory == registry.EmbeddedDirectory {
		return ""
	}
	return x.Entry.Directory
}

func (s *side) finishLogin(x *party.Exchange) error {
	return s.login.Finish(x, func(on signOn, user directory.User) error {
		earlier, err := x.Session()
		if err != nil {
			return err
		}
		session := &party.Session{Account: user.Name, Directory: directoryOf(x)}
		if earlier != nil && earlier.Directory == session.Directory {
			if earlier.Account == user.Name {
				// The partners of the session stay its partners, for logout.
				session.ID, session.Expires = earlier.ID, earlier.Expires
			} else if on.Request.Force {
				return s.decline(x, on, saml2.Status{Code: urn.StatusResponder, Second: urn.StatusAuthnFailed, Message: "another user answered the challenge"})
			}
		}
		x.PrepareSession(session)
		if err := x.OpenSession(session); err != nil {
			return err
		}
		return s.assert(x, on, session, user)
	})
}
