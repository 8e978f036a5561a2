package mockidp

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// Enqueue scripts the mock's next messages, one outcome each. If one is invalid, none is queued.
// A sign-on takes its outcome when it starts, before any login page.
func (s *Server) Enqueue(outcomes ...Outcome) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, o := range outcomes {
		if err := s.checkOutcome(o); err != nil && len(outcomes) > 1 {
			return yamlfile.Within(fmt.Sprintf("outcomes[%d]", i), err)
		} else if err != nil {
			return err
		}
	}
	if len(s.queue)+len(outcomes) > maxQueued {
		return fmt.Errorf("the queue holds at most %d outcomes; use a rule, or reset the mock", maxQueued)
	}
	s.queue = append(s.queue, outcomes...)
	return nil
}

// Queued returns the outcomes that no message has taken yet.
func (s *Server) Queued() []Outcome {
	s.mu.Lock()
	defer s.mu.Unlock()
	return append([]Outcome{}, s.queue...)
}

// SetRules replaces the standing rules.
func (s *Server) SetRules(rules ...Rule) error {
	if len(rules) > maxRules {
		return mock.FieldError("rules", "has %d rules; the most is %d", len(rules), maxRules)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, rule := range rules {
		if err := cmp.Or(s.users.check("user", rule.User), yamlfile.Within("outcome", s.checkOutcome(rule.Outcome))); err != nil {
			return yamlfile.Within(fmt.Sprintf("rules[%d]", i), err)
		}
	}
	s.rules = slices.Clone(rules)
	return nil
}

// SetUsers replaces the users. Sessions that are open stay as they are.
func (s *Server) SetUsers(all ...User) error {
	if len(all) == 0 {
		return errors.New("the mock needs at least one user")
	}
	if err := users(all).validate(); err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.users = slices.Clone(all)
	return nil
}

// checkOutcome adds to Validate what only this mock can tell. The caller holds the lock.
func (s *Server) checkOutcome(o Outcome) error {
	err := cmp.Or(o.Validate(), s.users.check("user", o.User))
	if err == nil && o.Key != "" {
		_, err = s.keys.Named(o.Key)
	}
	return err
}

func (s *Server) nextQueued() Outcome {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.queue) == 0 {
		return Outcome{}
	}
	next := s.queue[0]
	s.queue = s.queue[1:]
	return next
}

// standing returns what the rules say of a partner and a user. With no user, rules that name one do not match.
func (s *Server) standing(partner, user string) Outcome {
	s.mu.Lock()
	defer s.mu.Unlock()
	o := Outcome{Dialect: s.config.Dialect}
	for _, rule := range s.rules {
		if (rule.Partner == "" || rule.Partner == partner) && (rule.User == "" || rule.User == user) {
			o = o.with(rule.Outcome)
		}
	}
	return o
}

func (s *Server) standingForLogout(partner, user string) Outcome {
	o := s.standing(partner, user)
	return Outcome{Dialect: o.Dialect, Hash: o.Hash, Key: o.Key, Shift: o.Shift}
}

// with lays another outcome over this one.
func (o Outcome) with(top Outcome) Outcome {
	top.Attributes = slices.Concat(o.Attributes, top.Attributes)
	top.Faults = slices.Concat(o.Faults, slices.DeleteFunc(slices.Clone(top.Faults), func(f Fault) bool { return slices.Contains(o.Faults, f) }))
	if top.Status != "" {
		o.SubStatus, o.StatusMessage = "", ""
	}
	if o.NameID != nil && top.NameID != nil {
		nameID := overlay(*o.NameID, *top.NameID)
		top.NameID = &nameID
	}
	return overlay(o, top)
}

// overlay returns the struct base with each field that is set in top.
func overlay[T any](base, top T) T {
	to, from := reflect.ValueOf(&base).Elem(), reflect.ValueOf(top)
	for i := range from.NumField() {
		if !from.Field(i).IsZero() {
			to.Field(i).Set(from.Field(i))
		}
	}
	return base
}

func (o Outcome) isSet() bool { return !reflect.ValueOf(o).IsZero() }
