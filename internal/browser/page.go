package browser

import (
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/PuerkitoBio/goquery"
	"golang.org/x/net/html"
)

// A Page is a copy of what a session showed when it came to rest.
type Page struct {
	URL string
	// Status is the HTTP status of the document, or 0 where there was none.
	Status int
	// Held is set where the flow ended at a request that Hold stopped.
	Held bool
	// Download is the file that the action saved, if any.
	Download *Download

	doc *goquery.Document
}

// A Download is a file that the server sent as an attachment.
type Download struct {
	Name string
	Data []byte
}

func newPage(address string, status int, markup string) *Page {
	// Parsing fails only past the parser's nesting limit; such a page reads as empty.
	root, err := html.Parse(strings.NewReader(markup))
	if err != nil {
		root = &html.Node{Type: html.DocumentNode}
	}
	return &Page{URL: address, Status: status, doc: goquery.NewDocumentFromNode(root)}
}

// Find returns the elements that match a selector, shown or not.
func (p *Page) Find(selector string) *goquery.Selection {
	label, byText := strings.CutPrefix(selector, "text=")
	if !byText {
		return p.doc.Find(selector)
	}
	return p.doc.Find(clickable).FilterFunction(func(_ int, s *goquery.Selection) bool {
		if s.Is("input") {
			return s.AttrOr("value", "") == label
		}
		return squeeze(s.Text()) == label
	})
}

const clickable = "a, button, summary, label, input[type=submit], input[type=button]"

// Has reports whether anything matches a selector.
func (p *Page) Has(selector string) bool { return p.Find(selector).Length() > 0 }

// Text returns the text of the body, with each run of white space as one space.
func (p *Page) Text() string {
	var text strings.Builder
	var walk func(*html.Node)
	walk = func(n *html.Node) {
		if n.Type == html.TextNode {
			text.WriteString(n.Data)
			return
		}
		if slices.Contains(unread, n.Data) {
			return
		}
		apart := !slices.Contains(inline, n.Data)
		if apart {
			text.WriteByte(' ')
		}
		for child := range n.ChildNodes() {
			walk(child)
		}
		if apart {
			text.WriteByte(' ')
		}
	}
	walk(p.doc.Get(0))
	return squeeze(text.String())
}

var (
	unread = []string{"head", "script", "style", "noscript", "template"}
	inline = []string{"a", "b", "code", "em", "i", "mark", "small", "span", "strong", "wbr"}
)

func squeeze(s string) string { return strings.Join(strings.Fields(s), " ") }

var refreshContent = regexp.MustCompile(`(?is)^\s*(\d+)[\d.]*\s*(?:[;,]\s*(?:url\s*=\s*)?['"]?(.*?)['"]?\s*)?$`)

// Refresh returns where the page's meta refresh leads and after how many seconds.
func (p *Page) Refresh() (address string, seconds int, ok bool) {
	match := refreshContent.FindStringSubmatch(p.doc.Find(`meta[http-equiv="refresh" i]`).AttrOr("content", ""))
	if match == nil {
		return "", 0, false
	}
	seconds, err := strconv.Atoi(match[1])
	return p.resolve(match[2]), seconds, err == nil
}

var submitCall = regexp.MustCompile(`(?i)submit(\(|\.call\()|\.click\(\)`)

// selfSubmitting returns the form that the page's script would send at once, if any:
// one that asks nothing of the user, on a page with a script that submits.
func (p *Page) selfSubmitting() *goquery.Selection {
	form := p.doc.Find("form").First()
	asks := form.Find("input, select, textarea").Not("[type=hidden], [type=submit], [type=button]")
	if form.Length() == 0 || asks.Length() > 0 {
		return nil
	}
	if submitCall.MatchString(p.doc.Find("body").AttrOr("onload", "")) {
		return form
	}
	scripts := p.doc.Find("script")
	carriesMessage := form.Find("[name=SAMLRequest], [name=SAMLResponse], [name=SAMLart]").Length() > 0
	if carriesMessage && scripts.Is("[src]") {
		return form
	}
	if p.doc.Find("form").Length() == 1 && submitCall.MatchString(scripts.Text()) {
		return form
	}
	return nil
}

// resolve makes a reference on the page absolute.
func (p *Page) resolve(reference string) string {
	base, err := url.Parse(p.URL)
	if err != nil {
		return reference
	}
	resolved, err := base.Parse(strings.TrimSpace(reference))
	if err != nil {
		return reference
	}
	return resolved.String()
}

// WithoutQuery returns an address without its query and fragment.
func WithoutQuery(address string) string {
	if at := strings.IndexAny(address, "?#"); at >= 0 {
		return address[:at]
	}
	return address
}

// A holding says which navigations to stop.
type holding struct {
	prefixes []string
	// passes is how many more of them go through first.
	passes int
}

// stops is asked once about each navigation, in order.
func (h *holding) stops(address string) bool {
	if !hasAnyPrefix(address, h.prefixes) {
		return false
	}
	h.passes--
	return h.passes < 0
}

func hasAnyPrefix(s string, prefixes []string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(s, prefix) })
}

// EmptyPage returns a page with no status and no content.
func EmptyPage(address string) *Page { return newPage(address, 0, "") }
