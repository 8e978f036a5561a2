package mocksp

import (
	"slices"
	"strconv"
	"time"

	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/rules"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
)

// verdict gathers a Result over the hops of one exchange.
type verdict struct {
	Result
	partner *partner
	// size is that of all that arrived.
	size        int
	rules       rules.Verdict
	sessionEnds time.Time
}

func (s *Server) keysFor(p *partner) message.Keys {
	return message.Keys{Trusted: p.entity.IdP.Signing, Decrypt: s.keys.All()}
}

// context returns what the mock knows of any message from the verdict's partner.
func (s *Server) context(v *verdict) rules.Context {
	return rules.Context{
		Now: s.base.Now(), Skew: mock.Skew(s.config.Skew), Binding: string(v.Binding), RelayState: v.RelayState,
		Sender: &v.partner.entity, Receiver: s.EntityID, WantAssertionsSigned: s.config.WantAssertionsSigned,
	}
}

// answers ties the verdict to a request, which may be nil.
func (v *verdict) answers(request *asked) {
	if request != nil {
		v.Solicited, v.partner = true, request.partner
		if v.Exchange == 0 {
			v.Exchange = request.exchange
		}
	}
}

// assess applies the rules to a message, and puts it into the journal.
func (s *Server) assess(v *verdict, m *message.Message, c rules.Context, xml []byte) {
	judged := s.judge.Verdict(m, c)
	entry := Entry{Kind: string(m.Kind), Binding: c.Binding, URL: c.ReceivedAt, RelayState: c.RelayState, XML: mock.Readable(xml)}
	if m.IsResponse() {
		entry.Status = m.Status.String()
	}
	if subject := m.Subject(); subject != nil {
		entry.User = subject.Value
	}
	for _, part := range m.Encryptions() {
		if part.Plaintext != nil {
			entry.Plaintext += string(xmlread.Bytes(part.Plaintext))
		}
	}
	s.note(v, entry, judged)
}

// note puts something that arrived into the journal, and its rules into the verdict.
func (s *Server) note(v *verdict, entry Entry, judged rules.Verdict) {
	entry.Exchange, entry.Direction, entry.Held, entry.Broken = v.Exchange, journal.Received, judged.Held, judged.Findings()
	v.size += len(entry.XML) + len(entry.RelayState) + len(entry.Note)
	if v.partner != nil {
		entry.Partner = v.partner.EntityID
	}
	v.Exchange, v.rules = s.base.Journal.Add(entry).Exchange, v.rules.Merge(judged)
}

// fail records that there is no message to judge.
func (s *Server) fail(v *verdict, err error, xml []byte) {
	v.Failure = err.Error()
	entry := Entry{Kind: journal.Refusal, Binding: string(v.Binding), RelayState: v.RelayState, Note: v.Failure, XML: mock.Readable(xml)}
	if v.Unreachable {
		entry.Kind = journal.BackChannel
	}
	s.note(v, entry, rules.Verdict{})
}

func (v *verdict) accepted() bool { return v.Failure == "" && !v.rules.Refused() }

// conclude numbers the verdict and keeps it.
func (s *Server) conclude(v *verdict) Result {
	v.Time, v.Held, v.Broken, v.Refused = s.base.Now(), v.rules.Held, v.rules.Findings(), v.rules.Refused()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.lastResult++
	v.Number = s.lastResult
	s.results.Put(strconv.Itoa(v.Number), v.Result, v.size)
	return v.Result
}

// describe copies what the exchange's main message says.
func (v *verdict) describe(m *message.Message) {
	v.Issuer, v.IssueInstant, v.Assertions = m.Issuer, m.IssueInstant.Time, len(m.Assertions)
	v.Status, v.SubStatus, v.StatusMessage = urn.Short(m.Status.Code), urn.Short(m.Status.SubCode), m.Status.Message
	if m.SAML11 {
		v.Protocol = SAML11
	}
	if subject := m.Subject(); subject != nil {
		v.NameID = NameID(*subject)
	}
	if m.Logout != nil && len(m.Logout.SessionIndexes) > 0 {
		v.SessionIndex = m.Logout.SessionIndexes[0]
	}
	if a := m.Primary(); a != nil {
		v.Issuer, v.NotBefore, v.NotOnOrAfter = a.Issuer, a.NotBefore.Time, a.NotOnOrAfter.Time
		if len(a.Authn) > 0 {
			login := a.Authn[0]
			v.AuthnInstant, v.AuthnContext, v.SessionIndex = login.Instant.Time, login.Class, login.SessionIndex
			v.sessionEnds = login.SessionNotOnOrAfter.Time
		}
		v.Attributes = map[string][]string{}
		for _, attribute := range m.Attributes() {
			v.Attributes[attribute.Name] = attribute.Values
		}
	}
	v.describeProtection(m)
}

var parts = map[string]Part{"Assertion": PartAssertion, "NameID": PartNameID, "Attribute": PartAttribute}

func (v *verdict) describeProtection(m *message.Message) {
	for _, signature := range m.Signatures() {
		v.Algorithms = addNew(v.Algorithms, signature.Algorithm, signature.Digest)
		if part, inner := parts[signature.Of]; signature.State == message.Valid {
			if !inner {
				part = PartMessage
			}
			v.Signed = addNew(v.Signed, part)
		}
	}
	for _, encryption := range m.Encryptions() {
		v.Algorithms = addNew(v.Algorithms, encryption.Cipher, encryption.KeyTransport)
		v.Encrypted = addNew(v.Encrypted, parts[encryption.Of])
	}
}

func addNew[T ~string](list []T, values ...T) []T {
	for _, value := range values {
		if value != "" && !slices.Contains(list, value) {
			list = append(list, value)
		}
	}
	return list
}
