package openformat

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	plaintextVersion = 1
	expiryProperty   = "ExpiresON"
)

// tokens builds a plaintext.
type tokens []string

func (t *tokens) number(n int) { *t = append(*t, strconv.Itoa(n)) }

func (t *tokens) text(s string) { *t = append(*t, strconv.Itoa(len(s)), s) }

func marshal(id Identity) []byte {
	properties := slices.DeleteFunc(id.properties(), func(p property) bool { return *p.value == "" })
	if !id.Expires.IsZero() {
		properties = append(properties, property{name: expiryProperty, value: new(strconv.FormatInt(id.Expires.Unix(), 10))})
	}
	var out tokens
	out.number(plaintextVersion)
	out.number(len(properties))
	for _, p := range properties {
		out.text(p.name)
		out.text(*p.value)
	}
	out.number(len(id.Attributes))
	for _, attribute := range id.Attributes {
		out.text(attribute.Name)
		out.number(len(attribute.Values))
		for _, value := range attribute.Values {
			out.text(value)
		}
	}
	return []byte(strings.Join(out, " "))
}

// scanner reads tokens that each end in a space. After a failure it yields zero values.
type scanner struct {
	rest   string
	failed bool
}

// number reads a count or a length, which can never be more than the bytes that are left.
func (s *scanner) number() int {
	digits, rest, found := strings.Cut(s.rest, " ")
	n, err := strconv.ParseUint(digits, 10, 31)
	if s.failed || !found || err != nil || int(n) > len(rest) {
		s.failed = true
		return 0
	}
	s.rest = rest
	return int(n)
}

func (s *scanner) text() string {
	n := s.number()
	if s.failed || !strings.HasPrefix(s.rest[n:], " ") {
		s.failed = true
		return ""
	}
	text := s.rest[:n]
	s.rest = s.rest[n+1:]
	return text
}

func unmarshal(plaintext []byte) (Identity, error) {
	in := scanner{rest: string(plaintext) + " "}
	if in.number() != plaintextVersion {
		return Identity{}, fmt.Errorf("%w: the plaintext is not of version %d", ErrInvalid, plaintextVersion)
	}
	properties := map[string]string{}
	for n := in.number(); n > 0 && !in.failed; n-- {
		name := in.text()
		properties[name] = in.text()
	}
	var id Identity
	for n := in.number(); n > 0 && !in.failed; n-- {
		attribute := Attribute{Name: in.text()}
		for n := in.number(); n > 0 && !in.failed; n-- {
			attribute.Values = append(attribute.Values, in.text())
		}
		id.Attributes = append(id.Attributes, attribute)
	}
	if in.failed || in.rest != "" {
		return Identity{}, fmt.Errorf("%w: the plaintext's counts and lengths do not match its content", ErrInvalid)
	}
	for _, p := range id.properties() {
		*p.value = properties[p.name]
	}
	if expiry, ok := properties[expiryProperty]; ok {
		seconds, err := strconv.ParseInt(expiry, 10, 64)
		if err != nil {
			return Identity{}, fmt.Errorf("%w: %s is not a number of seconds", ErrInvalid, expiryProperty)
		}
		id.Expires = time.Unix(seconds, 0).UTC()
	}
	return id, nil
}
