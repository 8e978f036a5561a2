package asserting

import (
	"errors"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/party"
	"github.com/fedrig/fedrig/engine/internal/refusal"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/engine/internal/saml11"
	"github.com/fedrig/fedrig/engine/internal/saml2"
	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// heldMessage waits for its artifact to be resolved.
type heldMessage struct {
	party.Flow
	XML []byte `json:"xml"`
}

// held returns what an artifact stands for, or nil. It is spelt afresh, since base64 may arrive with white space.
func (s *side) held(x *party.Exchange, artifact string) (key string, message *heldMessage, err error) {
	if parts, unread := binding.ParseArtifact(artifact); unread == nil {
		key = parts.String()
	}
	message, err = s.artifacts.Get(x, key)
	return key, message, err
}

// take returns the message once, to the exchange's proven partner alone; any other caller leaves it in place.
func (s *side) take(x *party.Exchange, artifact string) (*etree.Element, error) {
	key, message, err := s.held(x, artifact)
	if err == nil && message != nil && message.Partnership == x.Entry.Name {
		if message, err = s.artifacts.Take(x, key); err == nil && message != nil {
			x.Transaction = message.Transaction
			x.Step("artifact resolved", "for %s", x.Entry.Remote.EntityID)
			return xmlread.Parse(message.XML)
		}
	}
	if err == nil {
		x.End("artifact withheld", string(refusal.UnacceptedCredential), "the artifact is unknown, used, expired or for another partner")
	}
	return nil, err
}

func (s *side) resolveSAML2(x *party.Exchange) error {
	request, err := x.ReadSOAP()
	if err != nil {
		return err
	}
	if err := saml2.Expect(request, "ArtifactResolve"); err != nil {
		return err
	}
	if err := x.UsePartner(partnership.SAML2, "the Issuer", saml2.ClaimedIssuer(request), refusal.Access); err != nil {
		return err
	}
	if request, err = x.Prove(request); err != nil {
		return err
	}
	var message *etree.Element
	status := saml2.Success
	artifact, err := saml2.Reader{Reader: x.Reader()}.ArtifactResolve(request, x.BaseURL+registry.PathArtifactResolution)
	switch {
	case errors.Is(err, saml2.ErrVersion):
		status = saml2.Status{Code: urn.StatusVersionMismatch}
	case err != nil:
		status = saml2.Status{Code: urn.StatusRequester, Message: refusal.Of(err).Cause}
	default:
		if message, err = s.take(x, artifact); err != nil {
			return err
		}
	}
	if err != nil {
		x.End("artifact withheld", string(refusal.Of(err).Condition), refusal.Of(err).Error())
	}
	response, err := x.Builder().ArtifactResponse(xmlsig.ID(request), status, message)
	return answerSOAP(x, response, err)
}

// resolveSAML11 learns the partner from the artifact, since a SAML 1.1 request names no sender.
func (s *side) resolveSAML11(x *party.Exchange) error {
	request, err := x.ReadSOAP()
	if err != nil {
		return err
	}
	artifact, err := saml11.RequestedArtifact(request)
	if err != nil {
		return err
	}
	_, message, err := s.held(x, artifact)
	if err != nil {
		return err
	}
	var assertion *etree.Element
	builder := saml11.Builder{Entry: &registry.Entry{Local: x.Local, Key: x.Keys[0]}, Now: x.Now()}
	if message == nil {
		x.End("artifact withheld", string(refusal.UnacceptedCredential), "the artifact is unknown, used or expired")
	} else {
		if err := x.Resume(message.Flow); err != nil {
			return err
		}
		if x.Entry.Protocol != partnership.SAML11 {
			return refusal.Request("this is a SAML 2.0 artifact, and this URL takes SAML 1.1")
		}
		if _, err := x.Prove(request); err != nil {
			return err
		}
		if assertion, err = s.take(x, artifact); err != nil {
			return err
		}
		builder.Entry = x.Entry
	}
	response, err := builder.Response("", xmlsig.ID(request), assertion)
	return answerSOAP(x, response, err)
}

func answerSOAP(x *party.Exchange, response *etree.Element, err error) error {
	if err == nil {
		binding.WriteSOAP(x.W, xmlread.Bytes(response))
	}
	return err
}
