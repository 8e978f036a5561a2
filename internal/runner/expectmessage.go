package runner

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/beevik/etree"
	"github.com/goccy/go-yaml"

	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/message"
	"github.com/fedrig/fedrig/internal/rules"
	"github.com/fedrig/fedrig/internal/scenarios"
	"github.com/fedrig/fedrig/internal/texts"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/xmlread"
	"github.com/fedrig/fedrig/mocksp"
)

// inline writes a part of a scenario as its author did.
func inline[T any](part T) string {
	text, _ := yaml.MarshalWithOptions(part, yaml.Flow(true), yaml.OmitEmpty()) // it was read from YAML
	return strings.TrimSpace(string(text))
}

// results returns the exchanges at a mock SP in this flow.
func (p *play) results(sp *mocksp.Server) []mocksp.Result {
	return slices.DeleteFunc(sp.Results(), func(r mocksp.Result) bool { return r.Number <= p.flow.lastResult[sp] })
}

// answer returns the newest exchange of this flow at the step's mock SP, of a kind if one is given.
func (j *judgement) answer(kind mocksp.ResultKind) (mocksp.Result, bool) {
	for _, result := range slices.Backward(j.results(j.sp(j.instance))) {
		if kind == "" || result.Kind == kind {
			return result, true
		}
	}
	return mocksp.Result{}, false
}

func (j *judgement) judgeAnswer(e scenarios.Expect) error {
	want := e.Answer
	if j.idp != nil {
		return nil
	}
	got, found := j.answer(want.Exchange)
	if got.Unreachable {
		return errors.New("the mock SP could not reach the back channel: " + got.Failure)
	}
	answered := found && got.Failure == ""
	outcome := strings.TrimSuffix("the status is "+got.Status+"/"+got.SubStatus, "/")
	if !answered {
		outcome = cmp.Or(got.Failure, "nothing came")
	}
	j.whether(want.Answered, answered, "a message for the mock SP", "no message for the mock SP", "; "+outcome)
	j.whether(want.Asserted, got.Assertions > 0, "an assertion", "no assertion", "; "+outcome)

	if want.Answered != nil || want.Asserted != nil {
		want.Answered, want.Asserted, want.Exchange = nil, nil, ""
	}
	if reflect.ValueOf(want).IsZero() && len(e.Attributes) == 0 {
		return nil
	}
	// Where an artifact is held, the exchange has a binding and an endpoint but no message.
	j.check(found, "a message for the mock SP", outcome)
	if found {
		j.check(statusFits(want.Status, got.Status), "the status "+want.Status, outcome)
		j.check(want.SubStatus == "" || answered && want.SubStatus == cmp.Or(got.SubStatus, "none"), "the second-level status "+want.SubStatus, outcome)
		j.judgeTransport(want, got)
		j.judgeAssertion(want, e.Attributes, got)
	}
	return nil
}

func statusFits(want, codes string) bool {
	succeeded := strings.HasPrefix(codes, "Success")
	switch want {
	case "success":
		return succeeded
	case "error":
		return codes != "" && !succeeded
	}
	return want == "" || texts.Match(want, codes)
}

func (j *judgement) judgeTransport(want scenarios.Answer, got mocksp.Result) {
	same(j, "the binding", want.Binding, got.Binding)
	same(j, "the endpoint", want.Endpoint, got.Endpoint)
	j.whether(want.Solicited, got.Solicited, "an answer to the request", "an unsolicited message", "")
	if want.RelayState != nil {
		j.check(*want.RelayState == got.RelayState, fmt.Sprintf("the RelayState %q", *want.RelayState), fmt.Sprintf("it is %q", got.RelayState))
	}
	parts := func(verb string, want, got []mocksp.Part) {
		equal := slices.Equal(slices.Sorted(slices.Values(want)), slices.Compact(slices.Sorted(slices.Values(got))))
		j.check(want == nil || equal, fmt.Sprint(want, " to be ", verb), fmt.Sprint(got, " are"))
	}
	parts("signed", want.Signed, got.Signed)
	parts("encrypted", want.Encrypted, got.Encrypted)
	for _, ending := range want.Algorithms {
		used := slices.ContainsFunc(got.Algorithms, func(uri string) bool { return strings.HasSuffix(uri, ending) })
		j.check(used, "the algorithm "+ending, fmt.Sprint("these are in use: ", got.Algorithms))
	}
}

func (j *judgement) judgeAssertion(want scenarios.Answer, attributes map[string][]string, got mocksp.Result) {
	j.fits("the NameID", want.NameID, got.NameID.Value)
	identifier := func(name, want, got string) {
		short := urn.Short(got)
		fits := want == "" || want == got || want == short || (want == "email" && short == "emailAddress")
		j.check(fits, name+" "+want, fmt.Sprintf("it is %q", got))
	}
	identifier("the NameID format", want.NameIDFormat, got.NameID.Format)
	identifier("the authentication context", want.AuthnContext, got.AuthnContext)
	validity := got.NotOnOrAfter.Sub(got.NotBefore)
	j.check(want.Validity == 0 || time.Duration(want.Validity) == validity, fmt.Sprint("a validity of ", time.Duration(want.Validity)), fmt.Sprint("it is ", validity))
	for _, name := range slices.Sorted(maps.Keys(attributes)) {
		values, present := got.Attributes[name]
		missing := slices.ContainsFunc(attributes[name], func(value string) bool { return !slices.Contains(values, value) })
		j.check(present && !missing, fmt.Sprintf("the attribute %s=%q", name, attributes[name]), texts.Clip(fmt.Sprintf("these came: %q", got.Attributes), 400))
	}

	earlier := j.assertionBefore(got)
	compare := func(name string, want *bool, before, now string) {
		if want != nil {
			j.check(earlier.Assertions > 0 && got.Assertions > 0, "two assertions to compare", "there are not two")
			j.whether(want, before == now, "the same "+name, "another "+name, fmt.Sprintf(": first %q, then %q", before, now))
		}
	}
	compare("NameID", want.SameNameID, earlier.NameID.Value, got.NameID.Value)
	compare("AuthnInstant", want.SameAuthnInstant, earlier.AuthnInstant.Format(time.RFC3339Nano), got.AuthnInstant.Format(time.RFC3339Nano))
	compare("SessionIndex", want.SameSessionIndex, earlier.SessionIndex, got.SessionIndex)
}

func (j *judgement) assertionBefore(latest mocksp.Result) (earlier mocksp.Result) {
	for _, sp := range j.sps {
		for _, result := range sp.Results() {
			isLatest := sp == j.sp(j.instance) && result.Number == latest.Number
			if result.Assertions > 0 && !isLatest && !result.Time.After(latest.Time) && !result.Time.Before(earlier.Time) {
				earlier = result
			}
		}
	}
	return earlier
}

func (j *judgement) judgeJournal(e scenarios.Expect) {
	if e.Received == nil && e.NotReceived == nil {
		return
	}
	entries := j.entries(j.instance, journal.Received)
	var came []string
	for _, entry := range entries {
		came = append(came, strings.TrimSpace(fmt.Sprintf("%s by %s %s", entry.Kind, entry.Binding, entry.Status)))
	}
	happened := "it received " + cmp.Or(strings.Join(came, ", "), "nothing")
	found := func(want scenarios.Message) bool {
		return slices.ContainsFunc(entries, func(entry journal.Entry) bool { return entryMatches(want, entry) })
	}
	if e.Received != nil {
		j.check(found(*e.Received), "the mock to receive "+inline(e.Received), happened)
	}
	if e.NotReceived != nil {
		j.check(!found(*e.NotReceived), "the mock not to receive "+inline(e.NotReceived), happened)
	}
}

func entryMatches(want scenarios.Message, entry journal.Entry) bool {
	if (want.Kind != "" && want.Kind != entry.Kind) || (want.Binding != "" && string(want.Binding) != entry.Binding) ||
		!statusFits(want.Status, entry.Status) || (want.RelayState != "" && !texts.Match(want.RelayState, entry.RelayState)) {
		return false
	}
	if len(want.XML)+len(want.NoXML) == 0 {
		return true
	}
	root, err := xmlread.Parse([]byte(entry.XML))
	if err != nil {
		return false
	}
	document := etree.NewDocumentWithRoot(root)
	finds := func(path string) bool { return document.FindElement(path) != nil }
	return !slices.ContainsFunc(want.NoXML, finds) && !slices.ContainsFunc(want.XML, func(path string) bool { return !finds(path) })
}

// judgeRules checks named rules against the target's messages of this flow, or against its metadata.
func (j *judgement) judgeRules(e scenarios.Expect) error {
	if len(e.Holds) == 0 && !e.Conforms {
		return nil
	}
	held, broken, messages := j.verdicts(e.Exchange)
	for _, finding := range broken {
		j.check(!e.Conforms || finding.Level != string(rules.Must), "every rule of level must to hold", describeFinding(finding))
	}
	j.check(!e.Conforms || messages > 0, "a message to judge", "none came")
	if slices.ContainsFunc(e.Holds, func(id string) bool { return strings.HasPrefix(id, "metadata.") }) {
		root, err := xmlread.MetadataLimits().Parse(j.metadata)
		if err != nil {
			return err
		}
		verdict := rules.JudgeMetadata(root, message.ReadSignature(root, nil), time.Now())
		held, broken, messages = append(held, verdict.Held...), append(broken, verdict.Findings()...), messages+1
	}
	for _, id := range e.Holds {
		switch at := slices.IndexFunc(broken, func(f journal.Finding) bool { return f.Rule == id }); {
		case at >= 0:
			j.check(false, "the rule "+id+" to hold", describeFinding(broken[at]))
		case messages == 0:
			j.check(false, "a message that keeps the rule "+id, "none came")
			return nil
		default:
			j.check(slices.Contains(held, id), "the rule "+id+" to hold", "nothing came that it applies to")
		}
	}
	return nil
}

func describeFinding(f journal.Finding) string {
	return fmt.Sprintf("%s is broken: %s", f.Rule, f.Text)
}

func (j *judgement) verdicts(kind mocksp.ResultKind) (held []string, broken []journal.Finding, messages int) {
	if j.idp != nil {
		for _, entry := range j.entries("", journal.Received) {
			held, broken, messages = append(held, entry.Held...), append(broken, entry.Broken...), messages+1
		}
		return held, broken, messages
	}
	result, _ := j.answer(kind)
	return result.Held, result.Broken, min(len(result.Held)+len(result.Broken), 1)
}
