package xmlcheck

import (
	"flag"
	"sync"
	"testing"

	"github.com/beevik/etree"
	"pgregory.net/rapid"

	"github.com/fedrig/fedrig/internal/xmlread"
)

var seed = sync.OnceFunc(func() {
	if flag.Lookup("rapid.seed").Value.String() == "0" {
		_ = flag.Set("rapid.seed", "1")
	}
})

// Property checks a property with a fixed seed, unless -rapid.seed gives another.
func Property(t *testing.T, property func(*rapid.T)) {
	t.Helper()
	seed()
	rapid.Check(t, property)
}

// Mutate returns a well-formed document after a few of the edits that signature wrapping is made of:
// elements are copied, moved and removed, and text, attributes and comments changed.
func Mutate(t *rapid.T, document []byte) []byte {
	root, err := xmlread.Parse(document)
	if err != nil {
		t.Fatal(err)
	}
	for range rapid.IntRange(1, 3).Draw(t, "edits") {
		all := append(root.FindElements(".//*"), root)
		pick := func() *etree.Element { return all[rapid.IntRange(0, len(all)-1).Draw(t, "element")] }
		el, other := pick(), pick()
		switch edit := rapid.IntRange(0, 6).Draw(t, "edit"); {
		case edit <= 1:
			forged := xmlread.Detach(el)
			for _, leaf := range forged.FindElements(".//NameID") {
				leaf.SetText("forged")
			}
			if edit == 1 && el.Parent() != nil {
				el.Parent().InsertChildAt(el.Index(), forged)
				other = forged
				forged = xmlread.Detach(el)
				el.Parent().RemoveChild(el)
			}
			other.InsertChildAt(rapid.IntRange(0, len(other.Child)).Draw(t, "position"), forged)
		case edit == 2 && el.Parent() != nil:
			el.Parent().RemoveChild(el)
		case edit == 3:
			el.SetText("forged")
		case edit == 4 && len(el.Attr) > 0:
			el.Attr[rapid.IntRange(0, len(el.Attr)-1).Draw(t, "attribute")].Value = "forged"
		default:
			text := el.Text()
			el.SetText(text[:len(text)/2])
			el.CreateComment("cut")
			el.CreateText(text[len(text)/2:])
		}
	}
	return xmlread.Bytes(root)
}
