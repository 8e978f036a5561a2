package partnership

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/fedrig/fedrig/engine/openformat"
)

// Mapping makes one attribute. Value is text with references such as #{attr["first"]}. A reference that stands
// alone keeps all its values; among other text it gives its first. With no Value, the attribute Name is copied.
type Mapping struct {
	Name  string `json:"name"`
	Value string `json:"value,omitempty"`
}

var reference = regexp.MustCompile(`#\{\s*attr\s*\[\s*(?:"([^"]+)"|'([^']+)')\s*\]\s*\}`)

// Check reports a rule that cannot be read.
func (m Mapping) Check() error {
	if m.Name == "" {
		return fmt.Errorf("the rule needs a name for the attribute that it makes")
	}
	for _, text := range reference.Split(m.Value, -1) {
		if at := strings.Index(text, "#{"); at >= 0 {
			return fmt.Errorf(`%q is not a reference: write #{attr["name"]}`, text[at:])
		}
	}
	return nil
}

// Map applies rules, and drops every attribute that no rule makes. A rule whose references are all absent makes
// nothing. With no rules, the attributes pass unchanged.
func Map(rules []Mapping, attributes []openformat.Attribute) []openformat.Attribute {
	if len(rules) == 0 {
		return attributes
	}
	source := openformat.Identity{Attributes: attributes}
	var mapped []openformat.Attribute
	for _, rule := range rules {
		if values := rule.apply(source); len(values) > 0 {
			mapped = append(mapped, openformat.Attribute{Name: rule.Name, Values: values})
		}
	}
	return Merge(mapped)
}

func (m Mapping) apply(source openformat.Identity) []string {
	if m.Value == "" {
		return source.Values(m.Name)
	}
	valuesOf := func(text string) []string {
		match := reference.FindStringSubmatch(text)
		return source.Values(match[1] + match[2])
	}
	if reference.FindString(m.Value) == m.Value {
		return valuesOf(m.Value)
	}
	references, present := 0, 0
	combined := reference.ReplaceAllStringFunc(m.Value, func(text string) string {
		references++
		for _, first := range valuesOf(text) {
			present++
			return first
		}
		return ""
	})
	if references > 0 && present == 0 {
		return nil
	}
	return []string{combined}
}

// Merge joins attributes of one name, in the order in which they first appear.
func Merge(attributes []openformat.Attribute) []openformat.Attribute {
	var merged []openformat.Attribute
	positions := make(map[string]int, len(attributes))
	for _, attribute := range attributes {
		at, seen := positions[attribute.Name]
		if !seen {
			at, positions[attribute.Name] = len(merged), len(merged)
			merged = append(merged, openformat.Attribute{Name: attribute.Name, Values: []string{}})
		}
		merged[at].Values = append(merged[at].Values, attribute.Values...)
	}
	return merged
}
