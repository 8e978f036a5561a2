package compose

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/beevik/etree"
)

// Fault is one named change to a message.
type Fault struct {
	Name string
	// Kinds are the messages that it can change.
	Kinds       Kind
	Description string
	change      change
}

// Area is a group of faults.
type Area struct {
	Name   string
	Faults []Fault
}

// Areas lists every fault.
var Areas = []Area{
	{"Message", messageFaults},
	{"Subject", subjectFaults},
	{"Conditions", conditionFaults},
	{"Statements", statementFaults},
	{"Signature", signatureFaults},
	{"Unsigned content", forgeryFaults},
	{"Encryption", encryptionFaults},
	{"XML", xmlFaults},
	{"Binding", bindingFaults},
	{"Logout", logoutFaults},
}

// Find returns the fault of that name.
func Find(name string) (Fault, bool) {
	for _, area := range Areas {
		if i := slices.IndexFunc(area.Faults, func(f Fault) bool { return f.Name == name }); i >= 0 {
			return area.Faults[i], true
		}
	}
	return Fault{}, false
}

// A change runs once the correct message is built, before anything is signed or encrypted.
// It may also alter the draft's plan, or put work off to a later stage.
type change func(*draft)

// A stage is a later moment in the making of a message.
type stage int

const (
	assertionSigned    stage = iota // the assertion has its signature, if it gets one
	assertionEncrypted              // and is encrypted, if it is to be
	finished                        // the message has its own signature
	enveloped                       // the ArtifactResponse is built but not signed
	stages
)

func at(s stage, changes ...change) change {
	return func(d *draft) {
		fault := d.fault
		d.later[s] = append(d.later[s], func(d *draft) {
			d.fault = fault
			all(changes...)(d)
		})
	}
}

func all(changes ...change) change {
	return func(d *draft) {
		for _, c := range changes {
			if d.err == nil {
				c(d)
			}
		}
	}
}

// byVersion picks the change for the message's SAML version.
func byVersion(saml2, saml11 change) change {
	return func(d *draft) {
		if d.Kind == Response11 {
			saml11(d)
		} else {
			saml2(d)
		}
	}
}

// cannot stops the message: a fault that changed nothing would make a test prove nothing.
func (d *draft) cannot(format string, args ...any) {
	if d.err == nil {
		d.err = fmt.Errorf("the fault %s cannot be applied: %s", d.fault, fmt.Sprintf(format, args...))
	}
}

// each changes every element that an etree path finds, and needs at least one. Paths start at the message's own element.
func each(path string, edit func(*draft, *etree.Element)) change {
	return func(d *draft) {
		found := d.root.FindElements(path)
		if len(found) == 0 {
			d.cannot("the message has no %s", path)
		}
		for _, el := range found {
			edit(d, el)
		}
	}
}

func remove(path string) change {
	return each(path, func(_ *draft, el *etree.Element) { detach(el) })
}

func setText(path, text string) change {
	return editText(path, func(string) string { return text })
}

func editText(path string, edit func(string) string) change {
	return each(path, func(_ *draft, el *etree.Element) { el.SetText(edit(el.Text())) })
}

func setAttr(path, name, value string) change {
	return each(path, func(_ *draft, el *etree.Element) { el.CreateAttr(name, value) })
}

func editAttr(path, name string, edit func(string) string) change {
	return each(path+"[@"+name+"]", func(_ *draft, el *etree.Element) {
		el.CreateAttr(name, edit(el.SelectAttrValue(name, "")))
	})
}

func removeAttr(path, name string) change {
	return each(path+"[@"+name+"]", func(_ *draft, el *etree.Element) { el.RemoveAttr(name) })
}

// addCopy puts an edited copy before each element that path finds.
func addCopy(path string, edit func(original, added *etree.Element)) change {
	return each(path, func(_ *draft, el *etree.Element) {
		added := el.Copy()
		insertBefore(el, added)
		edit(el, added)
	})
}

// rewrite changes the bytes of the document that carries the message.
func rewrite(edit func(d *draft, xml []byte) []byte) change {
	return func(d *draft) { d.rewrites = append(d.rewrites, d.effective(edit)) }
}

// rewriteAssertion changes the bytes of the document that has the assertion in the clear.
func rewriteAssertion(edit func(d *draft, xml []byte) []byte) change {
	return func(d *draft) {
		if !d.Encrypt.Assertion {
			rewrite(edit)(d)
			return
		}
		plaintextOf, edited := d.plaintextOf, d.effective(edit)
		d.plaintextOf = func(el *etree.Element) []byte {
			if el != d.assertion {
				return plaintextOf(el)
			}
			return edited(plaintextOf(el))
		}
	}
}

// effective returns the edit as the current fault's, which fails if it changes nothing.
func (d *draft) effective(edit func(d *draft, xml []byte) []byte) func([]byte) []byte {
	fault := d.fault
	return func(xml []byte) []byte {
		d.fault = fault
		edited := edit(d, xml)
		if bytes.Equal(edited, xml) {
			d.cannot("the message has nothing for it to change")
		}
		return edited
	}
}

func suffixed(suffix string) func(string) string {
	return func(s string) string { return s + suffix }
}

// Paths that many faults use.
const (
	self             = "."
	theAssertion     = "Assertion"
	theSubject       = "Assertion/Subject"
	theNameID        = "Assertion/Subject/NameID"
	theConfirmation  = "Assertion/Subject/SubjectConfirmation"
	confirmationData = "Assertion/Subject/SubjectConfirmation/SubjectConfirmationData"
	theConditions    = "Assertion/Conditions"
	theRestriction   = "Assertion/Conditions/AudienceRestriction"
	theAudience      = "Assertion/Conditions/*/Audience"
	authnStatement   = "Assertion/AuthnStatement"
	theAttributes    = "Assertion/AttributeStatement/Attribute"
	theValues        = "Assertion/AttributeStatement/Attribute/AttributeValue"
)

// Wrong values. Their hosts are reserved names that never resolve, and no browser is sent to them.
const (
	otherIssuer   = "https://other-idp.invalid/metadata"
	otherAudience = "https://other-sp.invalid/metadata"
	otherEndpoint = "https://other-sp.invalid/acs"
	otherRequest  = "_0123456789abcdef0123456789abcdef01234567"
)
