package party

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/engine/internal/refusal"
	"github.com/fedrig/fedrig/internal/web"
)

// Target returns where a RelayState leads, or "" where it names no place. It refuses one outside the allowed origins.
// A path is taken on the partnership's target. Any other text is a partner's own state, and no target.
func (x *Exchange) Target(relayState string) (string, error) {
	base, allowed := x.BaseURL+"/", []string{x.BaseURL}
	if x.Entry != nil {
		application := x.Entry.Application
		if application.IgnoreRelayState {
			return "", nil
		}
		base, allowed = cmp.Or(application.Target, base), slices.Concat(allowed, []string{application.Target}, application.AllowedOrigins)
	}
	if relayState = strings.TrimSpace(relayState); !strings.HasPrefix(relayState, "/") && !strings.ContainsAny(relayState, `:\`) {
		return "", nil
	}
	start, err := url.Parse(base)
	if err != nil {
		return "", err
	}
	// Browsers read a backslash as a slash.
	target, err := start.Parse(strings.ReplaceAll(relayState, `\`, "/"))
	if err == nil && target.User == nil {
		origin := web.Origin(target.String())
		if origin != "" && slices.ContainsFunc(allowed, func(other string) bool { return web.Origin(other) == origin }) {
			return target.String(), nil
		}
	}
	return "", refusal.Access("the target %q is outside the allowed origins: add its origin to application.allowedOrigins", relayState)
}
