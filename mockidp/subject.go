package mockidp

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/mockidp/internal/compose"
)

// subjectOf says what to assert, and gives the error status where the request cannot be met.
func (s *Server) subjectOf(flow *signOn, current *session, o Outcome) (compose.Subject, compose.Status) {
	subject := compose.Subject{
		Attributes:   spellOut(slices.Concat(current.user.Attributes, o.Attributes)),
		AuthnInstant: current.since.Add(time.Duration(o.Shift)),
		SessionIndex: current.index,
	}
	if o.AuthnAge != 0 {
		subject.AuthnInstant = s.base.Now().Add(time.Duration(o.Shift - o.AuthnAge))
	}
	var named, met bool
	subject.NameID, named = s.nameIDFor(current.user, flow.partner, flow.asked.Policy, o.NameID)
	subject.AuthnContext, met = contextFor(flow.asked.Context)
	if flow.protocol == SAML11 {
		subject.AuthnContext = urn.MethodPassword1
	}
	if o.AuthnContext != "" {
		subject.AuthnContext, met = mock.ContextClasses.Expand(o.AuthnContext), true
	}
	switch {
	case flow.status != success:
	case !named:
		return subject, compose.Status{Code: urn.StatusRequester, SubCode: urn.StatusInvalidNameIDPolicy,
			Message: "the user has no persistent identifier here, and the request does not have AllowCreate"}
	case !met:
		return subject, compose.Status{Code: urn.StatusResponder, SubCode: urn.StatusNoAuthnContext}
	}
	return subject, flow.status
}

// nameIDFor returns the identifier that the request's policy and the script call for.
// It reports false where that is a persistent one which does not exist and may not be made.
func (s *Server) nameIDFor(u User, p *partner, policy *message.NameIDPolicy, script *NameID) (compose.NameID, bool) {
	n := NameID{Value: u.nameID(), Format: urn.FormatEmail}
	if !strings.Contains(n.Value, "@") {
		n.Format = urn.FormatUnspecified
	}
	if policy != nil {
		n.SPNameQualifier = policy.SPNameQualifier
		if !slices.Contains([]string{"", urn.FormatUnspecified, urn.FormatEncrypted}, policy.Format) {
			n.Format = policy.Format
		}
	}
	var scripted NameID
	if script != nil {
		scripted = *script
		scripted.Format = mock.NameIDFormats.Expand(script.Format)
	}
	allowed := true
	switch {
	case scripted.Value != "":
	case scripted.Format == urn.FormatTransient:
		n.Value = xmlread.NewID()
	case cmp.Or(scripted.Format, n.Format) == urn.FormatPersistent:
		n.NameQualifier, n.SPNameQualifier = s.EntityID, cmp.Or(n.SPNameQualifier, p.EntityID)
		n.Value, allowed = s.persistentID(u, n.SPNameQualifier, scripted.Format != "" || policy.AllowCreate)
	}
	return compose.NameID(overlay(n, scripted)), allowed
}

// persistentID derives the identifier from the names, so that it is the same after a restart.
func (s *Server) persistentID(u User, partner string, create bool) (id string, exists bool) {
	if u.PersistentID != "" {
		return u.PersistentID, true
	}
	digest := sha256.Sum256([]byte(s.EntityID + "\x00" + partner + "\x00" + u.Name))
	id = hex.EncodeToString(digest[:20])
	if create {
		s.persistent.Put(id, true, 0)
	}
	return id, s.persistent.Get(id)
}

// contextFor returns a class that meets the request, whatever the login really was. It reports false where it knows none.
func contextFor(asked *message.RequestedContext) (string, bool) {
	if asked == nil || len(asked.Classes) == 0 {
		return urn.ClassProtectedPassword, true
	}
	if asked.Comparison != "better" {
		return asked.Classes[0], true
	}
	strongest := -1
	for _, class := range asked.Classes {
		strongest = max(strongest, slices.Index(mock.ContextRanks, strings.TrimPrefix(class, urn.ClassPrefix)))
	}
	if strongest < 0 || strongest == len(mock.ContextRanks)-1 {
		return urn.ClassProtectedPassword, false
	}
	return urn.ClassPrefix + mock.ContextRanks[strongest+1], true
}

// spellOut expands attributes. Of two with the same name, the later takes the place of the earlier.
func spellOut(attributes []Attribute) []compose.Attribute {
	var kept []Attribute
	position := map[string]int{}
	for _, a := range attributes {
		if i, known := position[a.Name]; known {
			kept[i] = a
		} else {
			position[a.Name] = len(kept)
			kept = append(kept, a)
		}
	}
	spelled := make([]compose.Attribute, len(kept))
	for i, a := range kept {
		format := urn.AttributeBasic
		if strings.Contains(a.Name, ":") {
			format = urn.AttributeURI
		}
		values := slices.Clone(a.Values)
		for n := range a.Generate {
			values = append(values, a.Name+"-"+strconv.Itoa(n+1))
		}
		spelled[i] = compose.Attribute{
			Name: a.Name, NameFormat: cmp.Or(attributeFormats.Expand(a.NameFormat), format), FriendlyName: a.FriendlyName, Values: values,
		}
	}
	return spelled
}

// impostor returns the subject with the other user in place of its own.
func (s *Server) impostor(subject compose.Subject, name string) compose.Subject {
	other := s.currentUsers().other(name)
	subject.NameID.Value, subject.Attributes = other.nameID(), spellOut(other.Attributes)
	if subject.NameID.Format == urn.FormatPersistent {
		subject.NameID.Value = cmp.Or(other.PersistentID, subject.NameID.Value)
	}
	return subject
}
