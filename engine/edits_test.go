package engine_test

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/beevik/etree"
	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/binding"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlcheck"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/internal/xmlsig"
)

// An edit makes a message wrong in a way that no mock has a fault for. Paths start at the message's element.
type edit func(*etree.Element)

func unchanged(*etree.Element) {}

func set(path, name, value string) edit {
	return func(root *etree.Element) { root.FindElement(path).CreateAttr(name, value) }
}

func unset(path, name string) edit {
	return func(root *etree.Element) { root.FindElement(path).RemoveAttr(name) }
}

func remove(path string) edit {
	return func(root *etree.Element) {
		el := root.FindElement(path)
		el.Parent().RemoveChild(el)
	}
}

func twice(path string) edit {
	return func(root *etree.Element) {
		el := root.FindElement(path)
		el.Parent().InsertChildAt(el.Index(), el.Copy())
	}
}

func add(path, tag string) edit {
	return func(root *etree.Element) { root.FindElement(path).CreateElement(tag) }
}

func rename(tag string) edit { return func(root *etree.Element) { root.Tag = tag } }

func (r *rig) parse(document []byte) *etree.Element {
	root, err := xmlread.Parse(document)
	r.Expect(err).NotTo(HaveOccurred())
	return root
}

// signed makes the edit, and then signs the message as a whole with the key of the mock of that name, if one is given.
func (r *rig) signed(root *etree.Element, mock string, change edit) []byte {
	for _, signature := range root.FindElements(".//Signature") {
		signature.Parent().RemoveChild(signature)
	}
	if change(root); mock != "" {
		_, err := xmlsig.Sign(root, xmlcheck.Key(r.tb, keys.RSA, mock), xmlsig.Options{})
		r.Expect(err).NotTo(HaveOccurred())
	}
	return xmlread.Bytes(root)
}

// message returns a SAML 2.0 message of the mock of that name. Its content can use the prefixes p and a.
func (r *rig) message(mock, kind, content string) *etree.Element {
	return r.parse(fmt.Appendf(nil, `<p:%s xmlns:p=%q xmlns:a=%q ID=%q Version="2.0" IssueInstant=%q><a:Issuer>urn:fedrig:%s</a:Issuer>%s</p:%[1]s>`,
		kind, urn.Protocol, urn.Assertion, xmlread.NewID(), xmlread.FormatTime(r.now()), mock, content))
}

// call sends a SOAP message, with Basic credentials where a name and a password follow.
func (c client) call(address string, message []byte, basic ...string) page {
	request, err := http.NewRequestWithContext(c.tb.Context(), http.MethodPost, address, strings.NewReader(string(binding.Envelope(message))))
	c.Expect(err).NotTo(HaveOccurred())
	if len(basic) > 0 {
		request.SetBasicAuth(basic[0], basic[1])
	}
	return c.read(c.http.Do(request))
}
