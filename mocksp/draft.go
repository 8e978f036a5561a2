package mocksp

import (
	"encoding/base64"
	"errors"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/mock/respell"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// draft is a message on its way out. Fill it, seal it, and then send it.
type draft struct {
	root       *etree.Element
	now        time.Time
	to         *partner
	url        string
	via        Binding
	relayState string
	faults     []Fault

	sign    bool
	key     KeyPair
	options xmlsig.Options
	// problem is why a fault could not be applied.
	problem error

	// xml is what seal made, and query its Redirect encoding.
	xml   []byte
	query string
}

// newDraft starts a SAML 2.0 message with the header that all have.
func (s *Server) newDraft(kind string, to *partner, via Binding, url string) *draft {
	d := &draft{root: etree.NewElement("samlp:" + kind), now: s.base.Now(), to: to, via: via, url: url}
	d.set("xmlns:samlp", urn.Protocol, "xmlns:saml", urn.Assertion,
		"ID", xmlread.NewID(), "Version", "2.0", "IssueInstant", xmlread.FormatTime(d.now), "Destination", url)
	d.root.CreateElement("saml:Issuer").SetText(s.EntityID)
	return d
}

func (d *draft) set(pairs ...string) { setAttributes(d.root, pairs...) }

// setAttributes takes names and values in turn, and leaves out those with no value.
func setAttributes(el *etree.Element, pairs ...string) *etree.Element {
	for pair := range slices.Chunk(pairs, 2) {
		if pair[1] != "" {
			el.CreateAttr(pair[0], pair[1])
		}
	}
	return el
}

func addNameID(parent *etree.Element, id NameID) {
	setAttributes(parent.CreateElement("saml:NameID"), "Format", id.Format, "NameQualifier", id.NameQualifier,
		"SPNameQualifier", id.SPNameQualifier, "SPProvidedID", id.SPProvidedID).SetText(id.Value)
}

func (d *draft) has(name Fault) bool { return slices.Contains(d.faults, name) }

func (d *draft) field() string {
	if strings.HasSuffix(d.root.Tag, "Response") {
		return binding.Response
	}
	return binding.Request
}

// seal applies the faults, signs the message and encodes it.
func (s *Server) seal(d *draft) error {
	chosen := faultsNamed(d.faults)
	d.sign = !d.has("unsigned") && (d.sign || slices.ContainsFunc(chosen, func(f fault) bool { return f.signs }))
	var err error
	if d.key, err = s.signingKey(d); err != nil {
		return err
	}
	for _, f := range chosen {
		if f.edit != nil {
			f.edit(d)
		}
	}
	var signature *etree.Element
	if d.sign && d.via != Redirect {
		if signature, err = xmlsig.Sign(d.root, d.key, d.options); err != nil {
			return err
		}
	}
	signed := d.bytes(chosen)
	for _, f := range chosen {
		if f.tamper != nil && d.sign {
			f.tamper(d, signature)
		}
	}
	d.xml = d.bytes(chosen)
	if d.via == Redirect {
		err = d.encodeQuery(signed)
	}
	return errors.Join(d.problem, err)
}

func (s *Server) signingKey(d *draft) (KeyPair, error) {
	switch {
	case d.has("wrongKey"):
		return mock.Stranger()
	case d.has("nextKey"):
		return s.keys.Named(mock.NextKey)
	}
	return s.keys.Current(), nil
}

func (d *draft) bytes(chosen []fault) []byte {
	xml := xmlread.Bytes(d.root)
	for _, f := range chosen {
		if f.recode != nil {
			xml = f.recode(xml)
		}
	}
	return xml
}

// encodeQuery carries d.xml under a signature of signed, which differs where a fault tampered with the message.
func (d *draft) encodeQuery(signed []byte) error {
	encode := func(xml []byte, relayState string) string {
		query := binding.RedirectQuery(d.field(), xml, relayState)
		if d.sign {
			query += "&" + binding.Query(binding.Field{Name: "SigAlg", Value: xmlsig.Algorithm(d.key, d.options.Hash)})
		}
		if d.has("lowerCaseEscapes") {
			return respell.LowerCaseEscapes(query)
		}
		return query
	}
	signedQuery := encode(signed, d.relayState)
	if d.has("alteredQuery") {
		d.relayState += "-altered"
	}
	pairs := strings.Split(encode(d.xml, d.relayState), "&")
	if d.sign {
		value, err := xmlsig.SignBytes([]byte(signedQuery), d.key, d.options.Hash)
		if err != nil {
			return err
		}
		pairs = append(pairs, binding.Query(binding.Field{Name: "Signature", Value: base64.StdEncoding.EncodeToString(value)}))
	}
	if d.has("extraQueryParameter") {
		pairs = slices.Insert(pairs, 1, "lang=en")
	}
	if d.query = strings.Join(pairs, "&"); d.has("reorderedQuery") {
		d.query = respell.Reversed(d.query)
	}
	return nil
}

// send hands a sealed message to the browser.
func (d *draft) send(w http.ResponseWriter) {
	if d.via == Redirect {
		web.Redirect(w, binding.WithQuery(d.url, d.query))
		return
	}
	field := binding.Encoded(d.field(), d.xml)
	if d.has("wrappedFormValue") {
		field.Value = respell.Lines(field.Value, "\r\n")
	}
	binding.WriteForm(w, d.url, field, binding.Field{Name: binding.RelayState, Value: d.relayState})
}

// entry describes a sealed message for the journal.
func (d *draft) entry(exchange int) Entry {
	e := Entry{
		Exchange: exchange, Direction: journal.Sent, Kind: d.root.Tag, Binding: string(d.via),
		Partner: d.to.EntityID, URL: d.url, RelayState: d.relayState, XML: mock.Readable(d.xml),
	}
	for _, name := range d.faults {
		e.Faults = append(e.Faults, string(name))
	}
	return e
}
