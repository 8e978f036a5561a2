package journal_test

import (
	"html"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/PuerkitoBio/goquery"
	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/journal"
)

func TestPageShowsWholeExchangesAndKeepsTextAsText(t *testing.T) {
	g := NewWithT(t)
	const markup = `<script>alert(1)</script>`
	j := journal.New(time.Now)
	first := j.Add(journal.Entry{Kind: "AuthnRequest", Partner: markup, XML: `<a b="` + markup + `">` + markup + `</a>`,
		Broken: []journal.Finding{{Rule: "message.id", Level: "must", Text: "It has no ID."}}})
	j.Add(journal.Entry{Kind: "AuthnRequest"})
	j.Add(journal.Entry{Kind: "Response", Exchange: first.Exchange})

	w := httptest.NewRecorder()
	j.Page("mock", "").ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/journal?broken=true", nil))
	page, err := goquery.NewDocumentFromReader(w.Body)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(page.Find(".exchange").Length()).To(Equal(1))
	g.Expect(page.Find(".hops > li strong").Text()).To(Equal("AuthnRequestResponse"))
	g.Expect(page.Find(".notice.bad").Text()).To(ContainSubstring("It has no ID."))
	g.Expect(page.Find("summary code").Text()).To(Equal(markup))
	g.Expect(page.Find("script").Length()).To(BeZero())
}

var spans = regexp.MustCompile(`</?span[^>]*>`)

func TestHighlightIndents(t *testing.T) {
	shown := spans.ReplaceAllString(string(journal.Highlight(`<a x="1>2"><b>t<!--c-->u</b><c/></a>`)), "")
	NewWithT(t).Expect(html.UnescapeString(shown)).To(Equal("<a x=\"1>2\">\n  <b>t<!--c-->u</b>\n  <c/>\n</a>"))
}

func FuzzHighlightLosesNothingAndAddsNoMarkup(f *testing.F) {
	for _, seed := range []string{`<a b='c'>d</a>`, `<a <b "`, `</a></a><?x?><![CDATA[<]]>`, `<>`} {
		f.Add(seed)
	}
	squeeze := func(s string) string { return strings.Join(strings.Fields(s), "") }
	f.Fuzz(func(t *testing.T, xml string) {
		xml = strings.ReplaceAll(strings.ToValidUTF8(xml, ""), "\x00", "")
		shown := spans.ReplaceAllString(string(journal.Highlight(xml)), "")
		if strings.ContainsAny(shown, "<>") || squeeze(html.UnescapeString(shown)) != squeeze(xml) {
			t.Errorf("%q is shown as %q", xml, shown)
		}
	})
}
