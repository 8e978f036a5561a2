package mocksp

import (
	"bytes"
	"crypto/x509"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/metadata"
	"github.com/fedrig/fedrig/internal/rules"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlcheck"
)

// effects names, for each fault that is not harmless, a rule that it breaks or the reason why it cannot be read.
var effects = map[Fault]string{
	"noID": "message.id", "version1": "message.version", "version3": "message.version", "noIssueInstant": "message.time-syntax",
	"stale": "message.recent", "wrongDestination": "message.destination", "noDestination": "message.signed-destination",
	"wrongIssuer": "issuer.known", "upperCaseIssuer": "issuer.known", "noIssuer": "issuer.present",
	"unknownIndex": "request.endpoint", "redirectBinding": "request.binding", "unknownBinding": "no-such-binding",
	"otherNameID": "logout.same-name", "otherSessionIndex": "logout.same-session", "noSessionIndex": "logout.session-index", "expired": "logout.valid-now",
	"unsigned": "signed", "wrongKey": "signature.valid", "altered": "signature.valid", "alteredQuery": "signature.valid", "wrapped": "signature.valid",
	"wrongProtocolNamespace": "not a SAML message", "truncated": "XML", "doctype": "DOCTYPE",
	"unknownArtifact": "", "wrongPassword": "", // TestHeldArtifactResolvesOnce shows these two
}

// bench sends messages to a recorder, and judges them as their receiver would.
type bench struct {
	*Server
	t   *testing.T
	idp keys.Pair
}

func newBench(t *testing.T) bench {
	idp, at := xmlcheck.Key(t, keys.RSA, "idp"), "https://idp.example.test/saml?tenant=1"
	services := metadata.Endpoints{{Binding: urn.BindingRedirect, Location: at}, {Binding: urn.BindingPOST, Location: at}, {Binding: urn.BindingSOAP, Location: at}}
	entity := metadata.Entity{EntityID: "urn:example:idp", IdP: &metadata.Role{
		SingleSignOn: services[:2], SingleLogout: services, ArtifactResolution: services[2:], Encryption: []*x509.Certificate{idp.Certificate},
	}}
	now := time.Now()
	return bench{t: t, idp: idp, Server: New(t, Config{
		Key: xmlcheck.Key(t, keys.RSA, "sp"), NextKey: xmlcheck.Key(t, keys.ECDSA, "sp"), SignRequests: true,
		Partners: []Partner{{Metadata: string(entity.XML())}}, Now: func() time.Time { return now },
	})}
}

func (b bench) check(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

var benchSession = Result{NameID: NameID{Value: "alice", Format: urn.FormatPersistent}, SessionIndex: "session-1"}

// wire returns the query, the form field or the envelope of a message with these faults.
func (b bench) wire(kind string, via Binding, names ...Fault) string {
	recorder, to := httptest.NewRecorder(), b.partners.All()[0]
	if kind == "AuthnRequest" {
		o, err := b.prepare(Request{Via: via, RelayState: "/page", ForceAuthn: true, Faults: names})
		b.check(err)
		o.send(recorder)
		return carriedBy(recorder)
	}
	d, err := b.draftLogout(&session{partner: to, result: benchSession}, Logout{Via: via, RelayState: "/page"})
	if kind == "ArtifactResolve" {
		d, err = b.draftResolution(&verdict{partner: to, Result: Result{Protocol: SAML2, Artifact: "AAQAAA=="}})
	}
	b.check(err)
	d.sign, d.faults = true, names
	b.check(b.seal(d))
	if via == SOAP {
		return string(d.envelope())
	}
	d.send(recorder)
	return carriedBy(recorder)
}

var formValue = regexp.MustCompile(`name="SAMLRequest" value="([^"]*)"`)

func carriedBy(recorder *httptest.ResponseRecorder) string {
	if recorder.Code == http.StatusFound {
		_, query, _ := strings.Cut(recorder.Header().Get("Location"), "?")
		return query
	}
	return binding.Query(binding.Field{Name: binding.Request, Value: formValue.FindStringSubmatch(recorder.Body.String())[1]})
}

// verdict returns the message's XML, and the ids of the rules that it breaks or why it cannot be read.
func (b bench) verdict(via Binding, wire string) (xml []byte, problems []string) {
	var carried binding.Message
	var err error
	switch via {
	case Redirect:
		carried, err = binding.ParseQuery(wire, b.base.Reading())
	case POST:
		carried, err = binding.ParseForm(wire, b.base.Reading())
	default:
		carried.Root, carried.XML, err = binding.ReadSOAP(strings.NewReader(wire), b.base.Reading())
	}
	if err != nil {
		return nil, []string{err.Error()}
	}
	sender, err := metadata.ParseOne(b.Metadata(), "")
	b.check(err)
	m, err := message.ReadCarried(carried, message.Keys{Trusted: sender.SP.Signing, Decrypt: []keys.Pair{b.idp}})
	if err != nil {
		return nil, []string{err.Error()}
	}
	for _, finding := range rules.Judge(m, rules.Context{
		Now: b.base.Now(), Binding: string(via), ReceivedAt: "https://idp.example.test/saml?tenant=1", Sender: &sender,
		Sessions: []rules.Session{{NameID: message.NameID(benchSession.NameID), Index: benchSession.SessionIndex}},
	}).Broken {
		problems = append(problems, finding.ID+": "+finding.Detail)
	}
	return carried.XML, problems
}

var changing = regexp.MustCompile(`_[0-9a-f]{40}|Value>[A-Za-z0-9+/=]+<`)

func TestEachFaultDoesWhatItSays(t *testing.T) {
	b := newBench(t)
	possible := map[string][]Binding{"AuthnRequest": byBrowser, "LogoutRequest": {Redirect, POST, SOAP}, "ArtifactResolve": bySOAP}
	var harmless [][]byte
	for _, info := range Faults() {
		changed := slices.Contains([]Fault{"emptySOAPAction", "wrongPassword", "alteredQuery"}, info.Name) // not in the XML
		for i, kind := range info.Messages {
			for _, via := range possible[kind] {
				if info.Via != nil && !slices.Contains(info.Via, via) {
					continue
				}
				wire := b.wire(kind, via, info.Name)
				xml, problems := b.verdict(via, wire)
				plain, _ := b.verdict(via, b.wire(kind, via))
				changed = changed || !bytes.Equal(changing.ReplaceAll(xml, nil), changing.ReplaceAll(plain, nil)) || showsOnTheWire(info.Name, wire)
				found := strings.Join(problems, "\n")
				switch want, listed := effects[info.Name]; {
				case info.Harmless:
					if found != "" && info.Name != "zoneOffsets" {
						t.Errorf("%s in a %s by %s breaks %s", info.Name, kind, via, found)
					}
					harmless = append(harmless, xml)
					if via != Redirect && i == 0 && info.Name != "nextKey" {
						xmlcheck.Signatures(t, xml, b.Certificate())
					}
				case info.Name == "unknownBinding":
					changed = bytes.Contains(xml, []byte(want))
				case !listed || !strings.Contains(found, want) && (info.Name != "unsigned" || !strings.Contains(found, "authenticated")):
					t.Errorf("%s in a %s by %s gives %q, want %q", info.Name, kind, via, found, want)
				}
			}
		}
		if !changed {
			t.Errorf("%s changes nothing", info.Name)
		}
	}
	xmlcheck.Schema(t, harmless...)
}

func showsOnTheWire(name Fault, wire string) bool {
	patterns := map[Fault]string{
		"noRelayState": `SAMLRequest=[^&]*&SigAlg`, "longRelayState": `RelayState=[^&]{1000}`, "lowerCaseEscapes": `%2fpage`,
		"reorderedQuery": `Signature=.*SAMLRequest=`, "extraQueryParameter": `&lang=en&`, "wrappedFormValue": `%0D%0A`,
	}
	return patterns[name] != "" && regexp.MustCompile(patterns[name]).MatchString(wire)
}

// Faults may be combined, so no pair may crash the mock.
func TestPairsOfFaults(t *testing.T) {
	b := newBench(t)
	b.RotateKey() // ECDSA signs fast
	made := 0
	for i, first := range faults {
		for _, second := range faults[:i] {
			names := []Fault{first.name, second.name}
			if _, err := b.prepare(Request{Via: POST, Faults: names}); err == nil {
				made++
			}
			if d, err := b.draftLogout(&session{partner: b.partners.All()[0], result: benchSession}, Logout{Faults: names}); err == nil && b.seal(d) == nil {
				made++
			}
		}
	}
	if made < 1000 {
		t.Errorf("only %d pairs make a message", made)
	}
}
