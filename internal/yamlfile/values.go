package yamlfile

import (
	"regexp"
	"strings"

	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/xmlread"
)

// IsInline reports whether a value is XML or PEM itself, rather than the name of a file or a URL.
func IsInline(value string) bool {
	text := strings.TrimSpace(string(xmlread.PlainText([]byte(value))))
	return strings.HasPrefix(text, "<") || strings.Contains(text, "-----BEGIN") || strings.HasPrefix(text, "MII")
}

// NamesFile reports whether a value that may be content, a URL or a file is the last of those.
func NamesFile(value string) bool { return value != "" && !IsInline(value) && web.Origin(value) == "" }

var variable = regexp.MustCompile(`^\$\{(\w+)\}$`)

// Variable returns NAME for a secret written as ${NAME}, and "" for any other.
func Variable(value string) string {
	if match := variable.FindStringSubmatch(value); match != nil {
		return match[1]
	}
	return ""
}
