package mockidp

import (
	"net/http"
	"time"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/mockidp/internal/compose"
)

// issuedArtifact is a response that waits to be fetched.
type issuedArtifact struct {
	departure
	message *compose.Message
	at      time.Time
}

func (s *Server) peekArtifact(artifacts []string) *issuedArtifact {
	if len(artifacts) != 1 {
		return nil
	}
	return s.artifacts.Get(artifacts[0])
}

// serveResolution answers an ArtifactResolve, or a SAML 1.1 Request. A refused caller does not spend the artifact.
func (s *Server) serveResolution(w http.ResponseWriter, r *http.Request) {
	a, err := s.readSOAP(r, s.URL+r.URL.Path, message.KindArtifactResolve, message.KindRequest)
	if err != nil {
		s.noteRefusal(a, err)
		binding.WriteFault(w, http.StatusInternalServerError, err.Error())
		return
	}
	issued := s.peekArtifact(a.Artifacts)
	if issued != nil {
		a.exchange = issued.exchange
	}
	s.assess(a)
	switch objection := s.backChannelObjection(a); {
	case objection != "":
		s.writeUnresolved(w, a, compose.Status{Code: urn.StatusRequester, SubCode: urn.StatusRequestDenied, Message: objection}, objection)
	case issued != nil && (a.SAML11 != (issued.spec.Kind == compose.Response11) || (!a.SAML11 && a.Issuer != issued.partner.EntityID)):
		s.writeUnresolved(w, a, success, "the artifact was made for another partner, or another SAML version")
	case issued == nil || s.artifacts.Take(issued.message.Artifact) == nil:
		s.writeUnresolved(w, a, success, "the artifact is unknown, or was resolved before")
	case s.base.Now().Sub(issued.at) > artifactLifetime:
		s.writeUnresolved(w, a, success, "the artifact has expired")
	case s.backChannelAnswers(w, r, issued.outcome.BackChannel, a.exchange):
		s.writeResolved(w, a, issued)
	}
}

func (s *Server) writeResolved(w http.ResponseWriter, a *arrival, issued *issuedArtifact) {
	resolution, err := issued.message.Resolve(a.ID, s.base.Now().Add(time.Duration(issued.outcome.Shift)))
	switch {
	case err != nil:
		binding.WriteFault(w, http.StatusInternalServerError, s.noteScriptError(a.exchange, issued.partner.EntityID, err).Error())
	case resolution.Envelope == nil:
		s.base.Journal.Add(Entry{Exchange: a.exchange, Direction: journal.Sent, Kind: "Fault", Binding: string(SOAP), Partner: issued.partner.EntityID})
		binding.WriteFault(w, http.StatusInternalServerError, "the mock was scripted to fail")
	default:
		if resolution.Message.HasAssertion() {
			s.earlier.Put(issued.partner.EntityID, resolution.Message, resolution.Message.Size())
		}
		s.writeResolution(w, a, resolution.Envelope, Entry{User: issued.user})
	}
}

func (s *Server) writeUnresolved(w http.ResponseWriter, a *arrival, status compose.Status, why string) {
	spec := compose.Spec{Kind: compose.Response, Issuer: s.EntityID, InResponseTo: a.ID, Status: status, Now: s.base.Now(), Key: s.keys.Current()}
	if a.SAML11 {
		spec.Kind = compose.Response11
	}
	envelope, err := compose.Unresolved(spec)
	if err != nil {
		binding.WriteFault(w, http.StatusInternalServerError, err.Error())
		return
	}
	s.writeResolution(w, a, envelope, Entry{Status: statusText(status), Note: "It carries no message: " + why + "."})
}

func (s *Server) writeResolution(w http.ResponseWriter, a *arrival, envelope []byte, entry Entry) {
	entry.Exchange, entry.Direction, entry.Kind, entry.Binding = a.exchange, journal.Sent, "ArtifactResponse", string(SOAP)
	entry.Partner, entry.XML = a.Issuer, mock.Readable(envelope)
	if a.partner != nil {
		entry.Partner = a.partner.EntityID
	}
	s.base.Journal.Add(entry)
	writeEnvelope(w, envelope)
}
