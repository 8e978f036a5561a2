package mocksp

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

var (
	proofs      = []Proof{ProofSignature, ProofBasic, ProofCertificate, ProofNone}
	addressings = []Addressing{ByURLAndBinding, ByURL, ByBinding, ByIndex, ByIndexAndBinding, ByIndexAndURL, ByNothing}
)

// Validate names each wrong field, with its valid choices.
func (r Request) Validate() error {
	problems := []error{
		oneOf("protocol", r.Protocol, SAML2, SAML11),
		oneOf("via", r.Via, Redirect, POST),
		oneOf("binding", r.Binding, POST, Artifact),
		oneOf("endpoint", r.Endpoint, endpointNames()...),
		oneOf("addressing", r.Addressing, addressings...),
		oneOf("algorithm", r.Algorithm, slices.Sorted(maps.Keys(hashes))...),
		validateFaults(r.Faults, onAuthnRequest, r.Via),
		yamlfile.Within("resolve", r.Resolve.Validate()),
	}
	if policy := r.NameIDPolicy; policy != nil && !strings.Contains(policy.Format, ":") {
		problems = append(problems, oneOf("nameIDPolicy.format", policy.Format, slices.Sorted(maps.Keys(nameIDFormats))...))
	}
	if context := r.AuthnContext; context != nil {
		problems = append(problems, oneOf("authnContext.comparison", context.Comparison, message.Comparisons()...))
		if len(context.Classes) == 0 {
			problems = append(problems, fieldError("authnContext.classes", "is empty; name a class, such as Password"))
		}
	}
	saml11 := Request{
		Partner: r.Partner, Protocol: SAML11, Binding: r.Binding, Endpoint: r.Endpoint,
		RelayState: r.RelayState, HoldArtifact: r.HoldArtifact, Resolve: r.Resolve,
	}
	if r.Protocol == SAML11 && !reflect.DeepEqual(r, saml11) {
		problems = append(problems, fieldError("protocol", "saml11 takes only partner, binding, endpoint, relayState, holdArtifact and resolve"))
	}
	return errors.Join(problems...)
}

// Validate names the first wrong field, with its valid choices.
func (r Resolution) Validate() error {
	if err := oneOf("proof", r.Proof, proofs...); err != nil {
		return err
	}
	return validateFaults(r.Faults, onResolution, SOAP)
}

// Validate names each wrong field, with its valid choices.
func (l Logout) Validate() error {
	return errors.Join(oneOf("via", l.Via, Redirect, POST, SOAP), validateFaults(l.Faults, onLogout, l.Via))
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
		if err := oneOf(field, name, choices...); err != nil {
			return err
		}
	}
	if _, possible := viaFor(names, via); !possible {
		return fieldError("faults", "they do not all fit one binding, or not the one in via; see the list of faults")
	}
	return nil
}

// oneOf accepts the empty value, which stands for the default.
func oneOf[T ~string](field string, value T, choices ...T) error {
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = string(choice)
	}
	if err := yamlfile.CheckChoice(string(value), names); err != nil {
		return fieldError(field, err.Error())
	}
	return nil
}

func fieldError(field, text string) error { return &yamlfile.FieldError{Field: field, Message: text} }
