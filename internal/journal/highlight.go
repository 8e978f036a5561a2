package journal

import (
	"html/template"
	"regexp"
	"strings"
)

// maxShown bounds one message on the page; the API has all of it.
const maxShown = 200_000

var (
	xmlToken     = regexp.MustCompile(`(?s)<!--.*?-->|<!\[CDATA\[.*?\]\]>|<(?:[^<>"']|"[^"]*"|'[^']*')+>|[^<]+|<`)
	xmlAttribute = regexp.MustCompile(`([^\s=]+)(\s*=\s*)("[^"]*"|'[^']*')`)
)

// Highlight lays XML out one element to a line, with spans of the classes tag, name, value and aside.
// It works on tokens, so that it shows XML that is not well formed too.
func Highlight(xml string) template.HTML {
	var out strings.Builder
	span := func(class, text string) {
		out.WriteString(`<span class="` + class + `">` + template.HTMLEscapeString(text) + `</span>`)
	}
	depth, inLeaf := 0, false
	newLine := func() {
		if out.Len() > 0 {
			out.WriteString("\n" + strings.Repeat("  ", min(depth, 40)))
		}
	}
	for _, token := range xmlToken.FindAllString(strings.ToValidUTF8(xml[:min(len(xml), maxShown)], "\uFFFD"), -1) {
		switch {
		case strings.TrimSpace(token) == "":
		case token == "<" || token[0] != '<':
			out.WriteString(template.HTMLEscapeString(token))
		case token[1] == '!' || token[1] == '?':
			span("aside", token)
		case token[1] == '/':
			if depth = max(depth-1, 0); !inLeaf {
				newLine()
			}
			span("tag", token)
			inLeaf = false
		default:
			newLine()
			written := 0
			for _, at := range xmlAttribute.FindAllStringSubmatchIndex(token, -1) {
				span("tag", token[written:at[2]])
				span("name", token[at[2]:at[5]])
				span("value", token[at[6]:at[7]])
				written = at[7]
			}
			span("tag", token[written:])
			if inLeaf = !strings.HasSuffix(token, "/>"); inLeaf {
				depth++
			}
		}
	}
	if len(xml) > maxShown {
		span("aside", "\nThe rest is left out here. The control API has the whole message.")
	}
	return template.HTML(out.String())
}
