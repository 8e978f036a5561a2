// Package rules judges SAML messages and metadata against named rules, and
// reports all that are broken.
//
// A rule applies only as far as the Context allows: with no Receiver, say,
// nobody can tell whether the audience is right.
package rules

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/internal/journal"
)

// Level is how strongly a rule binds.
type Level string

// Must and Should are the standards' words. Advice is good practice that no clause demands.
const (
	Must   Level = "must"
	Should Level = "should"
	Advice Level = "advice"
)

// Rule is one thing that a message or metadata file has to get right.
type Rule struct {
	ID     string `json:"rule"`
	Level  Level  `json:"level"`
	Clause string `json:"clause,omitempty"`
	// Text states the rule in plain words.
	Text string `json:"text"`
	// Refuses marks a rule without which a receiver cannot safely act on the message.
	Refuses bool `json:"refuses"`
}

// Finding is a broken rule and what was found.
type Finding struct {
	Rule
	Detail string `json:"detail"`
}

// String states the rule and then what was found.
func (f Finding) String() string { return f.Text + " Here, " + f.Detail + "." }

// Verdict lists the rules that applied.
type Verdict struct {
	// Held has the ids of those that were kept.
	Held   []string
	Broken []Finding
}

// Refused reports whether a receiver must not act on the message.
func (v Verdict) Refused() bool {
	return slices.ContainsFunc(v.Broken, func(f Finding) bool { return f.Refuses })
}

// Findings returns the broken rules as a journal holds them.
func (v Verdict) Findings() []journal.Finding {
	var findings []journal.Finding
	for _, f := range v.Broken {
		findings = append(findings, journal.Finding{Rule: f.ID, Level: string(f.Level), Clause: f.Clause, Text: f.String()})
	}
	return findings
}

// Merge joins two verdicts. A rule that either breaks does not hold.
func (v Verdict) Merge(other Verdict) Verdict {
	merged := Verdict{Broken: slices.Concat(v.Broken, other.Broken)}
	for _, id := range slices.Concat(v.Held, other.Held) {
		broken := slices.ContainsFunc(merged.Broken, func(f Finding) bool { return f.ID == id })
		if !broken && !slices.Contains(merged.Held, id) {
			merged.Held = append(merged.Held, id)
		}
	}
	return merged
}

// All returns every rule, grouped by subject.
func All() []Rule {
	return slices.Concat(rulesOf(messageChecks), rulesOf(artifactChecks), rulesOf(metadataChecks))
}

// Find returns the rule with this id.
func Find(id string) (Rule, bool) {
	all := All()
	if i := slices.IndexFunc(all, func(r Rule) bool { return r.ID == id }); i >= 0 {
		return all[i], true
	}
	return Rule{}, false
}

// A check ties a rule to the code that judges a T. A nil when means always.
type check[T any] struct {
	Rule
	when func(T) bool
	test func(T, *problems)
}

// The values of Rule.Refuses, for the tables.
const (
	refuses = true
	reports = false
)

func rulesOf[T any](checks []check[T]) []Rule {
	all := make([]Rule, len(checks))
	for i, c := range checks {
		all[i] = c.Rule
	}
	return all
}

func run[T any](checks []check[T], subject T) Verdict {
	var v Verdict
	for _, c := range checks {
		if c.when != nil && !c.when(subject) {
			continue
		}
		var found problems
		c.test(subject, &found)
		if len(found.listed) == 0 {
			v.Held = append(v.Held, c.ID)
		} else {
			v.Broken = append(v.Broken, Finding{c.Rule, found.String()})
		}
	}
	return v
}

// problems collects the ways in which one rule is broken, and lists the first few.
type problems struct {
	listed []string
	more   int
}

const maxListed = 5

// addIf records a problem when broken is true.
func (p *problems) addIf(broken bool, format string, args ...any) {
	if !broken {
		return
	}
	text := fmt.Sprintf(format, args...)
	switch {
	case slices.Contains(p.listed, text):
	case len(p.listed) == maxListed:
		p.more++
	default:
		p.listed = append(p.listed, text)
	}
}

func (p *problems) String() string {
	text := strings.Join(p.listed, "; ")
	if p.more > 0 {
		text += fmt.Sprintf("; and %d more", p.more)
	}
	return text
}
