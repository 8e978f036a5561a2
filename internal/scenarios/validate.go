package scenarios

import (
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/rules"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// mistakes collects what is wrong with one scenario.
type mistakes []error

func (m *mistakes) unless(ok bool, field, message string) {
	if !ok {
		*m = append(*m, &yamlfile.FieldError{Field: field, Message: message})
	}
}

func (m *mistakes) add(field string, err error) {
	if err != nil {
		m.unless(false, field, err.Error())
	}
}

func oneOf[T ~string](m *mistakes, field string, value T, choices ...string) {
	m.add(field, yamlfile.CheckChoice(string(value), choices))
}

const idPattern = `^(sp|idp)(/[a-z0-9][a-z0-9._-]*)+$`

var validID = regexp.MustCompile(idPattern)

func (s Scenario) validate() error {
	var m mistakes
	m.unless(validID.MatchString(s.ID), "id", fmt.Sprintf("%q is not a path of lower-case words under sp/ or idp/, such as sp/signature/unsigned", s.ID))
	m.unless(s.Title != "", "title", "say in one sentence what must be true")
	m.unless(s.Level != "", "level", "give one of "+strings.Join(s.Level.Choices(), ", "))
	oneOf(&m, "protocol", s.Protocol, "saml2", "saml11")
	oneOf(&m, "binding", s.Binding, "post", "artifact")
	oneOf(&m, "setup.mockSP.nextKey", s.Setup.MockSP.NextKey, "rsa", "ecdsa")
	m.unless(s.Setup.SecondIdP == "" || s.Side() == SP, "setup.secondIdP", "this is for sp/ cases only")
	m.unless(len(s.Steps) > 0 && s.Steps[len(s.Steps)-1].Expect != nil, "steps", "the last step must be an expect, or the case checks nothing")
	for i, step := range s.Steps {
		m.step(s, fmt.Sprintf("steps[%d]", i), step)
	}
	return errors.Join(m...)
}

// setFields returns the YAML keys of a struct's fields that have a value.
func setFields(value reflect.Value) []string {
	var keys []string
	for field, content := range value.Fields() {
		switch key, _, _ := strings.Cut(field.Tag.Get("yaml"), ","); {
		case field.Anonymous:
			keys = append(keys, setFields(content)...)
		case !content.IsZero():
			keys = append(keys, key)
		}
	}
	return keys
}

// Action returns the YAML key of what the step does.
func (s Step) Action() string {
	s.SP = ""
	return strings.Join(setFields(reflect.ValueOf(s)), " and ")
}

var stepsOfOneSide = map[Side][]string{
	SP:  {"respond", "provisioner", "release", "deliver"},
	IdP: {"request", "resolve", "answerLogout", "sp"},
}

func (m *mistakes) step(s Scenario, at string, step Step) {
	action := step.Action()
	m.unless(action != "", at, "the step does nothing; write {} for a step with no options, as in signOn: {}")
	m.unless(!strings.Contains(action, " "), at, "a step does one thing, not "+action+"; start each with a dash")
	for side, keys := range stepsOfOneSide {
		for _, key := range setFields(reflect.ValueOf(step)) {
			m.unless(side == s.Side() || !slices.Contains(keys, key), at+"."+key, "this is for "+string(side)+"/ cases only")
		}
	}
	oneOf(m, at+".answerLogout", step.AnswerLogout, "success", "error", "down", "hang")
	m.unless(step.Advance >= 0, at+".advance", "the clock only moves forward")
	at += "." + action
	switch {
	case step.Respond != nil:
		m.add(at, step.Respond.Validate())
	case step.Request != nil:
		m.add(at, s.WithDefaults(*step.Request).Validate())
	case step.Resolve != nil:
		m.add(at, step.Resolve.Validate())
	case step.Provisioner != nil:
		m.add(at, step.Provisioner.Validate())
	case step.Logout != nil:
		m.add(at, step.Logout.AtMockSP().Validate())
		scripted := step.Logout.RelayState != "" || len(step.Logout.Faults) > 0
		m.unless(!scripted || (s.Side() == IdP && step.Logout.From != IdP), at, "relayState and faults script the mock SP; a respond step scripts the mock IdP")
	case step.SignOn != nil:
		m.unless(!step.SignOn.Hold || s.Side() == SP, at+".hold", "this is for sp/ cases only")
	case step.Post != nil:
		m.unless(step.Post.URL != "", at+".url", "give the URL to post to")
	case step.Cookies != nil:
		m.unless(step.Cookies.Do != "" && (step.Cookies.Name != "" || step.Cookies.Do == "restore"), at, "give name and do")
	case step.Expect != nil:
		m.expect(s, at, *step.Expect)
	}
}

func (m *mistakes) expect(s Scenario, at string, e Expect) {
	m.unless(!reflect.ValueOf(e).IsZero(), at, "it expects nothing")
	for _, key := range setFields(reflect.ValueOf(e.Answer)) {
		m.unless(s.Side() == IdP, at+"."+key, "this describes what the mock SP got, so it is for idp/ cases only")
	}
	m.unless(s.Side() == SP || (e.Application == nil && e.Provisioning == nil), at, "application and provisioning are for sp/ cases only")
	oneOf(m, at+".exchange", e.Exchange, "sign-on", "resolution", "logout-request", "logout-response")
	for _, rule := range e.Holds {
		oneOf(m, at+".holds", rule, ruleIDs()...)
	}
	m.message(at+".received", e.Received)
	m.message(at+".notReceived", e.NotReceived)
	for i, alternative := range e.AnyOf {
		m.expect(s, fmt.Sprintf("%s.anyOf[%d]", at, i), alternative)
	}
}

func (m *mistakes) message(at string, message *Message) {
	if message == nil {
		return
	}
	// A misspelt kind or binding would make notReceived true whatever happens.
	oneOf(m, at+".kind", message.Kind, "AuthnRequest", "Response", "ArtifactResolve", "ArtifactResponse", "LogoutRequest", "LogoutResponse", "Request")
	oneOf(m, at+".binding", message.Binding, "redirect", "post", "artifact", "soap")
	for _, path := range slices.Concat(message.XML, message.NoXML) {
		_, err := etree.CompilePath(path)
		m.add(at, err)
	}
}

var ruleIDs = sync.OnceValue(func() (ids []string) {
	for _, rule := range rules.All() {
		ids = append(ids, rule.ID)
	}
	return ids
})
