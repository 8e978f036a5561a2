package mocksp

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

var (
	proofs      = []Proof{ProofSignature, ProofBasic, ProofCertificate, ProofNone}
	addressings = []Addressing{ByURLAndBinding, ByURL, ByBinding, ByIndex, ByIndexAndBinding, ByIndexAndURL, ByNothing}
)

// Validate names each wrong field, with its valid choices.
func (r Request) Validate() error {
	problems := []error{
		mock.OneOf("protocol", r.Protocol, SAML2, SAML11),
		mock.OneOf("via", r.Via, Redirect, POST),
		mock.OneOf("binding", r.Binding, POST, Artifact),
		mock.OneOf("endpoint", r.Endpoint, endpointNames()...),
		mock.OneOf("addressing", r.Addressing, addressings...),
		mock.KeyOf("hash", r.Hash, mock.Hashes),
		mock.Writable("subject", r.Subject),
		validateFaults(r.Faults, onAuthnRequest, r.Via),
		yamlfile.Within("resolve", r.Resolve.Validate()),
	}
	if policy := r.NameIDPolicy; policy != nil {
		problems = append(problems, mock.NameIDFormats.Check("nameIDPolicy.format", policy.Format))
	}
	if context := r.AuthnContext; context != nil {
		problems = append(problems, mock.OneOf("authnContext.comparison", context.Comparison, message.Comparisons()...))
		for i, class := range context.Classes {
			problems = append(problems, mock.ContextClasses.Check(fmt.Sprintf("authnContext.classes[%d]", i), class))
		}
		if len(context.Classes) == 0 {
			problems = append(problems, mock.FieldError("authnContext.classes", "is empty; name a class, such as Password"))
		}
	}
	saml11 := Request{
		Partner: r.Partner, Protocol: SAML11, Binding: r.Binding, Endpoint: r.Endpoint,
		RelayState: r.RelayState, HoldArtifact: r.HoldArtifact, Resolve: r.Resolve,
	}
	if r.Protocol == SAML11 && !reflect.DeepEqual(r, saml11) {
		problems = append(problems, mock.FieldError("protocol", "saml11 takes only partner, binding, endpoint, relayState, holdArtifact and resolve"))
	}
	return errors.Join(problems...)
}

// Validate names the first wrong field, with its valid choices.
func (r Resolution) Validate() error {
	if err := mock.OneOf("proof", r.Proof, proofs...); err != nil {
		return err
	}
	return validateFaults(r.Faults, onResolution, SOAP)
}

// Validate names each wrong field, with its valid choices.
func (l Logout) Validate() error {
	return errors.Join(mock.OneOf("via", l.Via, Redirect, POST, SOAP), validateFaults(l.Faults, onLogout, l.Via))
}

// Choices lists the answers.
func (LogoutAnswer) Choices() []string {
	return []string{string(LogoutSucceeds), string(LogoutFails), string(LogoutDown), string(LogoutHangs)}
}

// Validate names the valid choices for a wrong answer.
func (a LogoutAnswer) Validate() error { return yamlfile.CheckChoice(string(a), a.Choices()) }

func validateFaults(names []Fault, on scope, via Binding) error {
	var choices []Fault
	for _, f := range faults {
		if f.on&on != 0 {
			choices = append(choices, f.name)
		}
	}
	for i, name := range names {
		field := fmt.Sprintf("faults[%d]", i)
		if err := mock.Required(field, name, choices...); err != nil {
			return err
		}
	}
	if _, possible := viaFor(names, via); !possible {
		return mock.FieldError("faults", "they do not all fit one binding, or not the one in via; see the list of faults")
	}
	return nil
}
