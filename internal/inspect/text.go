package inspect

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/rules"
	"github.com/fedrig/fedrig/internal/urn"
)

// The text lists at most this many values of an attribute, and entities of an aggregate. The JSON has all.
const (
	maxValues   = 10
	maxEntities = 20
)

// Text returns the report for a terminal.
func (r *Report) Text() string {
	var p printer
	if r.Kind == KindCertificate {
		p.heading("X.509 certificate: to check a signature by it, give it with --cert")
		for _, certificate := range r.Certificates {
			p.certificate("Subject", &certificate)
		}
		return p.String()
	}
	p.heading(r.title())
	p.row("Found in", strings.Join(r.Layers, " > "))
	if r.Message != nil {
		p.message(r.Message, r.At)
	}
	for _, entity := range r.Entities[:min(len(r.Entities), maxEntities)] {
		p.entity(entity)
	}
	if more := len(r.Entities) - maxEntities; more > 0 {
		p.heading(fmt.Sprintf("%d more entities; --json lists all", more))
	}
	if r.Kind != KindArtifact {
		p.signatures(r)
	}
	p.verdict(r)
	return p.String()
}

func (r *Report) title() string {
	switch {
	case len(r.Entities) == 1:
		return "SAML metadata of one entity"
	case r.Message == nil:
		return fmt.Sprintf("SAML metadata of %d entities", len(r.Entities))
	case r.Holds != "":
		return fmt.Sprintf("SAML %s %s, holding this %s", r.Version, r.Kind, r.Holds)
	default:
		return strings.Join(strings.Fields("SAML "+r.Version+" "+r.Kind), " ")
	}
}

type printer struct{ strings.Builder }

func (p *printer) heading(text string) {
	if p.Len() > 0 {
		p.WriteByte('\n')
	}
	p.WriteString(Printable(text, "") + "\n")
}

// row leaves out a value that is empty.
func (p *printer) row(label, value string) {
	if value != "" {
		fmt.Fprintf(p, "  %-15s %s\n", Printable(label, ""), Printable(value, ""))
	}
}

func (p *printer) rows(label string, values []string) {
	for _, value := range values {
		p.row(label, value)
		label = ""
	}
}

// Printable escapes the control characters in text but those in keep, so that a message cannot steer the terminal.
func Printable(text, keep string) string {
	var out strings.Builder
	for _, r := range text {
		if (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) && !strings.ContainsRune(keep, r) {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

func stamp(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format(time.RFC3339)
}

// relative is stamp with the distance from another time.
func relative(t, at time.Time) string {
	if t.IsZero() {
		return ""
	}
	const day = 24 * time.Hour
	distance := t.Sub(at).Abs().Round(time.Second)
	text := distance.String()
	if distance > 2*day {
		text = fmt.Sprintf("%d days", distance/day)
	}
	if t.After(at) {
		return stamp(t) + " (in " + text + ")"
	}
	return stamp(t) + " (" + text + " ago)"
}

func (p *printer) message(m *Message, at time.Time) {
	p.row("Issuer", m.Issuer)
	p.row("ID", m.ID)
	p.row("Issued", relative(m.IssueInstant, at))
	p.row("Destination", m.Destination)
	p.row("In response to", m.InResponseTo)
	p.row("RelayState", m.RelayState)
	p.row("Status", m.Status)
	p.row("Status message", m.StatusMessage)
	for _, artifact := range m.Artifacts {
		p.row("Artifact", artifact.Value)
		if artifact.Type != 0 {
			p.row("", fmt.Sprintf("type %d, endpoint index %d, source ID %s", artifact.Type, artifact.EndpointIndex, artifact.SourceID))
		}
	}
	if m.Request != nil {
		p.request(m.Request)
	}
	for _, part := range m.Encrypted[:min(len(m.Encrypted), maxValues)] {
		state := "not decrypted; give the receiver's private key with --key"
		if part.Decrypted {
			state = "decrypted"
		}
		p.row("Encrypted", fmt.Sprintf("%s, with %s and %s: %s", part.Of, urn.Short(part.Cipher), urn.Short(part.KeyTransport), state))
	}
	p.subject(m, at)
	if len(m.Attributes) > 0 {
		p.heading("Attributes")
	}
	for _, attribute := range m.Attributes {
		p.attribute(attribute)
	}
}

func (p *printer) request(r *Request) {
	p.heading("Asks for")
	p.row("Answer at", r.ConsumerURL)
	p.row("Endpoint index", r.ConsumerIndex)
	p.row("Answer by", urn.Short(r.ProtocolBinding))
	p.row("ForceAuthn", strconv.FormatBool(r.ForceAuthn))
	p.row("IsPassive", strconv.FormatBool(r.IsPassive))
	p.row("NameID format", r.NameIDFormat)
	p.row("AllowCreate", strconv.FormatBool(r.AllowCreate))
	p.row("Comparison", r.Comparison)
	p.rows("Context", r.Classes)
}

func (p *printer) subject(m *Message, at time.Time) {
	if m.NameID == nil && m.AuthnInstant.IsZero() && len(m.Audiences) == 0 {
		return
	}
	p.heading("Subject")
	if id := m.NameID; id != nil {
		p.row("NameID", cmp.Or(id.Value, `""`))
		p.row("Format", id.Format)
		p.row("NameQualifier", id.NameQualifier)
		p.row("SPNameQualifier", id.SPNameQualifier)
		p.row("SPProvidedID", id.SPProvidedID)
	}
	p.row("Logged in", relative(m.AuthnInstant, at))
	p.row("Context", m.AuthnContext)
	p.rows("Session", m.SessionIndexes)
	p.rows("Audience", m.Audiences)
	p.row("Valid from", relative(m.NotBefore, at))
	p.row("Valid until", relative(m.NotOnOrAfter, at))
}

func (p *printer) attribute(attribute message.Attribute) {
	var quoted []string
	for _, value := range attribute.Values[:min(len(attribute.Values), maxValues)] {
		quoted = append(quoted, strconv.Quote(value))
	}
	if more := len(attribute.Values) - maxValues; more > 0 {
		quoted = append(quoted, fmt.Sprintf("and %d more", more))
	}
	p.row(attribute.Name, cmp.Or(strings.Join(quoted, ", "), "no value"))
}

func (p *printer) entity(entity Entity) {
	p.heading("Entity " + entity.EntityID)
	p.row("Valid until", stamp(entity.ValidUntil))
	p.role("Identity provider", entity.IdP)
	p.role("Service provider", entity.SP)
}

var serviceLabels = map[string]string{
	"SingleSignOnService": "Sign-on", "AssertionConsumerService": "Consumer", "ArtifactResolutionService": "Artifacts", "SingleLogoutService": "Logout",
}

func (p *printer) role(name string, role *Role) {
	if role == nil {
		return
	}
	p.row("Role", strings.Join(append([]string{name + ", SAML " + strings.Join(role.Versions, " and ")}, role.Flags...), ", "))
	for _, e := range role.Endpoints {
		how := urn.Short(e.Binding)
		if e.Index != nil {
			how += ", index " + strconv.Itoa(*e.Index)
		}
		p.row(serviceLabels[e.Service], e.Location+" ("+how+")")
	}
	for _, certificate := range role.Signing {
		p.certificate("Signing key", &certificate)
	}
	for _, certificate := range role.Encryption {
		p.certificate("Encryption key", &certificate)
	}
	p.rows("NameID formats", role.NameIDFormats)
}

func (p *printer) certificate(label string, c *Certificate) {
	if c != nil {
		p.row(label, fmt.Sprintf("%s, %s, until %s", c.Subject, c.Key, c.NotAfter.Format(time.DateOnly)))
		p.row("", "SHA-256 "+c.Fingerprint)
	}
}

func (p *printer) signatures(r *Report) {
	p.heading("Signature: " + string(r.Signature))
	for _, s := range r.Signatures {
		of := s.Of
		if s.Query {
			of = "URL query"
		}
		p.row(of, strings.TrimSuffix(fmt.Sprintf("%s, %s: %s", s.State, urn.Short(s.Algorithm), s.Problem), ": "))
		p.certificate("Made by", s.Signer)
		p.certificate("Claims the key", s.Claimed)
	}
	if r.Signature == message.Unchecked && len(r.Signatures) > 0 {
		p.row("To check it", "give the sender's key with --metadata or --cert")
	}
}

func (p *printer) verdict(r *Report) {
	p.heading(fmt.Sprintf("Rules at %s: %d kept, %d broken", stamp(r.At), len(r.Held), len(r.Broken)))
	aged := false
	for _, finding := range r.Broken {
		p.finding(finding)
		aged = aged || finding.ID == "message.recent" || finding.ID == "assertion.valid-now"
	}
	if aged && r.IssueInstant.Before(r.At.Add(-time.Minute)) {
		p.heading("The message is old. To judge it as when it was sent, add --at issued.")
	}
}

func (p *printer) finding(f rules.Finding) {
	name := f.ID
	if f.Clause != "" {
		name += " (" + f.Clause + ")"
	}
	fmt.Fprintf(p, "  %-7s %s\n          %s\n          Here, %s.\n", f.Level, name, f.Text, Printable(f.Detail, ""))
}
