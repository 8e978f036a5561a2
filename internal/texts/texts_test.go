package texts

import (
	"strings"
	"testing"

	. "github.com/onsi/gomega"
)

func TestAGlobSelectsWholeWordsAndWhatLiesBelow(t *testing.T) {
	for glob, want := range map[string]bool{
		"sp": true, "sp/": true, "sp/xml/bom/post": true, "*/post": true, "sp/*/bom": true, "sp/x*": true,
		"sp/x": false, "xml": false, "sp/xml/bom/post/more": false, "sp.xml": false, "": false,
	} {
		NewWithT(t).Expect(MatchID(glob, "sp/xml/bom/post")).To(Equal(want), glob)
	}
}

func TestAStarStandsForAnyTextOnce(t *testing.T) {
	for pattern, want := range map[string]bool{"a*a": true, "*": true, "a*b*a": true, "a**a": true, "ab*ba": false, "*b*b*": false, "a": false} {
		NewWithT(t).Expect(Match(pattern, "aba")).To(Equal(want), pattern)
	}
}

func TestMapLeavesTheOriginalAlone(t *testing.T) {
	type value struct {
		Name  *string
		Lists map[string][]string
	}
	g, original := NewWithT(t), value{new("a"), map[string][]string{"key": {"b"}}}
	g.Expect(Map(original, strings.ToUpper)).To(Equal(value{new("A"), map[string][]string{"key": {"B"}}}))
	g.Expect(original).To(Equal(value{new("a"), map[string][]string{"key": {"b"}}}))
}
