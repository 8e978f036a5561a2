package partnership

import (
	"slices"
	"strings"

	"github.com/fedrig/fedrig/internal/urn"
)

var defaultLevels = []Level{
	{"unspecified", 0}, {"Password", 10}, {"PasswordProtectedTransport", 20},
	{"Kerberos", 30}, {"TLSClient", 30}, {"X509", 30},
	{"TimeSyncToken", 40}, {"MobileTwoFactorContract", 40}, {"Smartcard", 40}, {"SmartcardPKI", 50},
}

// ClassURI completes the short name of a standard class.
func ClassURI(class string) string {
	if strings.Contains(class, ":") {
		return class
	}
	return urn.ClassPrefix + class
}

// Requested returns Classes as URIs.
func (c Context) Requested() []string {
	var classes []string
	for _, class := range c.Classes {
		classes = append(classes, ClassURI(class))
	}
	return classes
}

func (c Context) ranking() []Level {
	if len(c.Levels) > 0 {
		return c.Levels
	}
	return defaultLevels
}

func (c Context) level(class string) (int, bool) {
	for _, ranked := range c.ranking() {
		if ClassURI(ranked.Class) == class {
			return ranked.Level, true
		}
	}
	return 0, false
}

// Satisfies reports whether class answers a request for one of the classes. An unranked class equals only itself.
func (c Context) Satisfies(class string, requested []string, comparison Comparison) bool {
	have, ranked := c.level(class)
	return len(requested) == 0 || slices.ContainsFunc(requested, func(asked string) bool {
		if asked == class {
			return comparison != "better"
		}
		want, alsoRanked := c.level(asked)
		return ranked && alsoRanked &&
			(comparison == "minimum" && have >= want || comparison == "better" && have > want || comparison == "maximum" && have <= want)
	})
}

// Answer returns the strongest class that satisfies a request and that a login of the given class reaches.
func (c Context) Answer(login string, requested []string, comparison Comparison) (string, bool) {
	if c.IgnoreRequested || c.Satisfies(login, requested, comparison) {
		return login, true
	}
	reached, _ := c.level(login)
	var best *Level
	for _, ranked := range c.ranking() {
		if ranked.Level < reached && (best == nil || ranked.Level > best.Level) && c.Satisfies(ClassURI(ranked.Class), requested, comparison) {
			best = &ranked
		}
	}
	if best == nil {
		return "", false
	}
	return ClassURI(best.Class), true
}
