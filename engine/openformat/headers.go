package openformat

import (
	"cmp"
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
)

// DefaultHeaderPrefix is the prefix of [Headers] that have none.
const DefaultHeaderPrefix = "X-Fed-"

const (
	secretHeader = "SECRET"
	// indexHeader maps each attribute's header to its exact name, which a header's name cannot hold.
	indexHeader = "ATTRIBUTES"
	// maxSuffix keeps header names within what proxies accept.
	maxSuffix = 100
)

var (
	validPrefix     = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)
	notAlphanumeric = regexp.MustCompile(`[^A-Za-z0-9]+`)

	// transportHeaders are those that an attribute must not be able to spell.
	transportHeaders = []string{
		"Accept", "Authorization", "Connection", "Content-Length", "Content-Type", "Cookie", "Forwarded", "Host",
		"Origin", "Proxy-Authorization", "Sec-Fetch-Site", "Transfer-Encoding", "Upgrade",
		"X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Prefix", "X-Forwarded-Proto", "X-Real-IP",
	}
)

// Headers reads and writes an identity as the request headers that the engine's proxy adds.
type Headers struct {
	// Prefix defaults to [DefaultHeaderPrefix].
	Prefix string
	// Secret is what the proxy sends to prove that the headers are its own.
	Secret string
}

// Validate reports the first field that cannot work.
func (h Headers) Validate() error {
	if h.Secret == "" {
		return errNoSecret
	}
	if !validPrefix.MatchString(h.prefix()) {
		return fmt.Errorf("prefix: %q cannot start a header's name; use letters, digits and -", h.Prefix)
	}
	for _, name := range transportHeaders {
		if h.covers(name) {
			return fmt.Errorf("prefix: %q would let an attribute replace the header %s; use a longer one, such as %s",
				h.Prefix, name, DefaultHeaderPrefix)
		}
	}
	return nil
}

// Strip removes every header under the prefix, in any case and with _ for -.
func (h Headers) Strip(header http.Header) {
	for name := range header {
		if h.covers(name) {
			delete(header, name)
		}
	}
}

// Write replaces whatever header holds under the prefix with id and the secret.
// With an httputil.ReverseProxy, call it from Rewrite, where a Connection header can no longer remove them.
func (h Headers) Write(header http.Header, id Identity) {
	h.Strip(header)
	header.Set(h.prefix()+secretHeader, escape(h.Secret))
	taken := map[string]bool{fold(secretHeader): true, fold(indexHeader): true}
	for _, p := range id.properties() {
		taken[fold(p.header)] = true
		if *p.value != "" {
			header.Set(h.prefix()+p.header, escape(*p.value))
		}
	}
	var index []string
	for _, attribute := range id.Attributes {
		suffix := freeSuffix(attribute.Name, taken)
		index = append(index, suffix+"="+escape(attribute.Name))
		var values []string
		for _, value := range attribute.Values {
			values = append(values, escape(value))
		}
		if values != nil {
			header.Set(h.prefix()+suffix, strings.Join(values, ","))
		}
	}
	if index != nil {
		header.Set(h.prefix()+indexHeader, strings.Join(index, ","))
	}
}

// Read checks the proxy's secret and decodes the identity. It fails with [ErrMissing] or [ErrInvalid].
func (h Headers) Read(header http.Header) (Identity, error) {
	if h.Secret == "" {
		return Identity{}, errNoSecret
	}
	given := header.Get(h.prefix() + secretHeader)
	if given == "" {
		return Identity{}, fmt.Errorf("%w: the request has no header %s", ErrMissing, h.prefix()+secretHeader)
	}
	// Hashing first hides the secret's length too.
	got, want := sha256.Sum256([]byte(given)), sha256.Sum256([]byte(escape(h.Secret)))
	if !hmac.Equal(got[:], want[:]) {
		return Identity{}, fmt.Errorf("%w: the header %s holds another secret", ErrInvalid, h.prefix()+secretHeader)
	}

	var failure error
	unescape := func(s string) string {
		text, err := url.PathUnescape(s)
		failure = cmp.Or(failure, err)
		return text
	}
	var id Identity
	for _, p := range id.properties() {
		*p.value = unescape(header.Get(h.prefix() + p.header))
	}
	for _, entry := range h.list(header, indexHeader) {
		suffix, name, _ := strings.Cut(entry, "=")
		attribute := Attribute{Name: unescape(name)}
		for _, value := range h.list(header, suffix) {
			attribute.Values = append(attribute.Values, unescape(value))
		}
		id.Attributes = append(id.Attributes, attribute)
	}
	if failure != nil {
		return Identity{}, fmt.Errorf("%w: %w", ErrInvalid, failure)
	}
	return id, nil
}

// list splits a header at its commas. An absent header has no items; an empty one has one.
func (h Headers) list(header http.Header, suffix string) []string {
	lines := header.Values(h.prefix() + suffix)
	if len(lines) == 0 {
		return nil
	}
	return strings.Split(lines[0], ",")
}

func (h Headers) prefix() string { return cmp.Or(h.Prefix, DefaultHeaderPrefix) }

func (h Headers) covers(name string) bool { return strings.HasPrefix(fold(name), fold(h.prefix())) }

// fold gives the same result for header names that CGI-style servers take for one.
func fold(name string) string { return strings.ReplaceAll(strings.ToLower(name), "_", "-") }

// freeSuffix spells an attribute's name as the end of a header's name that is not yet taken, and takes it.
func freeSuffix(name string, taken map[string]bool) string {
	base := cmp.Or(strings.Trim(notAlphanumeric.ReplaceAllString(name, "-"), "-"), "Attribute")
	base = base[:min(len(base), maxSuffix)]
	suffix := base
	for n := 2; taken[fold(suffix)]; n++ {
		suffix = base + "-" + strconv.Itoa(n)
	}
	taken[fold(suffix)] = true
	return suffix
}

// escape percent-encodes what a header would lose or misread. It includes + so that a form decoder reads it too.
func escape(s string) string {
	var out strings.Builder
	for i := range len(s) {
		c := s[i]
		outerSpace := c == ' ' && (i == 0 || i == len(s)-1)
		if c < ' ' || c > '~' || c == '%' || c == ',' || c == '+' || outerSpace {
			fmt.Fprintf(&out, "%%%02X", c)
		} else {
			out.WriteByte(c)
		}
	}
	return out.String()
}
