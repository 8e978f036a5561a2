// Package journal keeps a bounded record of what a mock sent and received, and shows it as a page.
package journal

import (
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"time"
)

// Direction says which way a message went, seen from the mock.
type Direction string

// An entry with no direction is a step inside the mock, such as a login.
const (
	Received Direction = "received"
	Sent     Direction = "sent"
)

// The kinds of entry that are a step and not a message.
const (
	// Start records a sign-on or a logout that starts at the mock.
	Start = "Start"
	// Login records a login page.
	Login = "Login"
	// BackChannel records a SOAP call that got no SAML answer.
	BackChannel = "BackChannel"
	// Refusal records something that the mock could not act on, and why.
	Refusal = "Refusal"
	// ScriptError records a script that could not be carried out, so that nothing was sent.
	ScriptError = "ScriptError"
)

// Entry is one hop: a decoded message, or a step such as a login.
type Entry struct {
	// Seq numbers the entries of one journal from 1 and is never reused. The journal sets it.
	Seq int `json:"seq"`
	// Exchange is shared by the hops of one sign-on or logout: the Seq of the first of them.
	// The journal sets it on an entry that has none.
	Exchange  int       `json:"exchange"`
	Time      time.Time `json:"time"`
	Direction Direction `json:"direction,omitempty"`
	// Kind is the message's element name, such as AuthnRequest, or the name of a step, such as Login.
	Kind string `json:"kind"`
	// Binding is redirect, post, artifact or soap.
	Binding string `json:"binding,omitempty"`
	// Partner is the entity ID of the other party.
	Partner string `json:"partner,omitempty"`
	User    string `json:"user,omitempty"`
	// URL is where the message arrived or was sent.
	URL        string `json:"url,omitempty"`
	RelayState string `json:"relayState,omitempty"`
	// Status is a response's status codes by their short names, such as Responder/NoPassive.
	Status string `json:"status,omitempty"`
	// Note says in one sentence what happened, where the other fields do not.
	Note string `json:"note,omitempty"`
	// XML is the message as it was sent or received, without the binding's encoding.
	XML string `json:"xml,omitempty"`
	// Plaintext is the content of the message's encrypted parts, where the mock knows it.
	Plaintext string `json:"plaintext,omitempty"`
	// Details holds what is not XML, such as delivered headers.
	Details []Detail `json:"details,omitempty"`
	// Faults names the scripted changes that the mock made to a message that it sent.
	Faults []string `json:"faults,omitempty"`
	// Held has the ids of the rules that applied to a received message and that it keeps.
	Held []string `json:"held,omitempty"`
	// Broken lists the rules that a received message breaks.
	Broken []Finding `json:"broken,omitempty"`
}

// Detail is one named value of a hop.
type Detail struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// Finding is one broken rule.
type Finding struct {
	Rule string `json:"rule"`
	// Level is must, should, or advice for good practice that no clause demands.
	Level string `json:"level,omitempty"`
	// Clause is where a standard states the rule, such as saml-core/3.4.1.
	Clause string `json:"clause,omitempty"`
	// Text says what is wrong in plain words.
	Text string `json:"text"`
}

// size estimates the memory that the entry holds.
func (e *Entry) size() int {
	n := len(e.XML) + len(e.Plaintext) + len(e.URL) + len(e.RelayState) + len(e.Note) + len(e.Partner) + len(e.User) + len(e.Status)
	for _, d := range e.Details {
		n += len(d.Name) + len(d.Value)
	}
	for _, f := range e.Broken {
		n += len(f.Text)
	}
	return n
}

// Filter selects entries. A field that is not set matches every entry.
type Filter struct {
	// After keeps the entries whose Seq is greater.
	After     int
	Exchange  int
	Direction Direction
	Kind      string
	Partner   string
	User      string
	// Broken keeps the entries that break a rule.
	Broken bool
}

func (f Filter) matches(e *Entry) bool {
	return e.Seq > f.After && unsetOr(f.Exchange, e.Exchange) && unsetOr(f.Direction, e.Direction) &&
		(f.Kind == "" || strings.EqualFold(f.Kind, e.Kind)) && unsetOr(f.Partner, e.Partner) && unsetOr(f.User, e.User) &&
		(!f.Broken || len(e.Broken) > 0)
}

func unsetOr[T comparable](want, got T) bool {
	var unset T
	return want == unset || want == got
}

// ParseFilter reads a filter from query parameters named like its fields, in lower case.
func ParseFilter(query url.Values) (Filter, error) {
	var f Filter
	for name := range query {
		value := query.Get(name)
		if value == "" {
			continue
		}
		var err error
		switch name {
		case "after":
			f.After, err = strconv.Atoi(value)
		case "exchange":
			f.Exchange, err = strconv.Atoi(value)
		case "direction":
			if f.Direction = Direction(value); f.Direction != Sent && f.Direction != Received {
				return f, fmt.Errorf("direction is %q; use sent or received", value)
			}
		case "kind":
			f.Kind = value
		case "partner":
			f.Partner = value
		case "user":
			f.User = value
		case "broken":
			if f.Broken, err = strconv.ParseBool(value); err != nil {
				return f, fmt.Errorf("broken is %q; use true or false", value)
			}
		default:
			return f, fmt.Errorf("unknown filter %q; use after, exchange, direction, kind, partner, user or broken", name)
		}
		if err != nil {
			return f, fmt.Errorf("%s is %q; use a whole number", name, value)
		}
	}
	return f, nil
}
