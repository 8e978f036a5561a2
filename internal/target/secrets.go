package target

import (
	"errors"
	"fmt"
	"html"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/internal/browser"
	"github.com/fedrig/fedrig/internal/texts"
)

// A secret is a value that came from the environment, with the ${NAME} that stands for it.
type secret struct{ value, reference string }

var environmentUse = regexp.MustCompile(`\$\{[A-Za-z_]\w*\}`)

// readEnvironment replaces ${NAME} after the YAML is read, so that a value is never taken for YAML.
func (t *Target) readEnvironment() error {
	var secrets []secret
	var missing []error
	*t = texts.Map(*t, func(text string) string {
		return environmentUse.ReplaceAllStringFunc(text, func(reference string) string {
			name := reference[2 : len(reference)-1]
			value := os.Getenv(name)
			if value == "" {
				missing = append(missing, fmt.Errorf("the environment variable %s is not set", name))
			}
			secrets = append(secrets, secret{value, reference})
			return value
		})
	})
	slices.SortStableFunc(secrets, func(a, b secret) int { return len(b.value) - len(a.value) })
	t.secrets = secrets
	return errors.Join(missing...)
}

// Redact puts ${NAME} back for each value that came from the environment, plain or escaped.
func (t *Target) Redact(text string) string {
	var pairs []string
	for _, s := range t.secrets {
		quoted := fmt.Sprintf("%q", s.value)
		for _, spelling := range []string{
			s.value, url.QueryEscape(s.value), url.PathEscape(s.value), html.EscapeString(s.value), quoted[1 : len(quoted)-1],
		} {
			pairs = append(pairs, spelling, s.reference)
		}
	}
	if len(pairs) == 0 {
		return text
	}
	return strings.NewReplacer(pairs...).Replace(text)
}

// Exposes reports whether a picture of a page could show a secret: in its text, or in a field
// that a login step fills with one.
func (t *Target) Exposes(page *browser.Page) bool {
	isSecret := func(text string) bool { return t.Redact(text) != text }
	return isSecret(page.Text()) || slices.ContainsFunc(t.Login, func(a Action) bool {
		typed := a.Value
		for _, user := range []User{t.Users.Alice, t.Users.Bob} {
			typed += strings.NewReplacer("{username}", user.Username, "{password}", user.Password).Replace(a.Value)
		}
		return isSecret(typed) && page.Find(a.Fill).Not("[type=password]").Length() > 0
	})
}
