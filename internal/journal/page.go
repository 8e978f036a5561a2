package journal

import (
	_ "embed"
	"html/template"
	"net/http"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/internal/web"
)

// maxExchanges bounds the page. Filters reach the older ones.
const maxExchanges = 50

//go:embed page.html
var pageBody string

type pageView struct {
	Base      string
	Filter    Filter
	Problem   string
	Exchanges []exchangeView
	Older     int
}

// exchangeView is the hops of one sign-on or logout, with what they add up to.
type exchangeView struct {
	Number                int
	Entries               []Entry
	Partner, User, Status string
	Broken, Faults        int
	Failed                bool
	// Failure is the note of the last step that failed.
	Failure string
}

// Page shows the newest exchanges that have an entry which the query's filter selects. base is the mock's base URL.
func (j *Journal) Page(party, base string) http.Handler {
	page := &web.Page[pageView]{Party: party, Body: pageBody, Funcs: template.FuncMap{"highlight": Highlight, "tone": tone}}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		filter, err := ParseFilter(r.URL.Query())
		if err != nil {
			page.Render(w, http.StatusBadRequest, "Journal", pageView{Base: base, Problem: err.Error()})
			return
		}
		exchanges := j.exchanges(filter)
		shown := min(len(exchanges), maxExchanges)
		page.Render(w, http.StatusOK, "Journal", pageView{Base: base, Filter: filter, Exchanges: exchanges[:shown], Older: len(exchanges) - shown})
	})
}

// exchanges groups the entries, newest exchange first.
func (j *Journal) exchanges(filter Filter) []exchangeView {
	byNumber, selected := map[int]*exchangeView{}, map[int]bool{}
	for _, e := range j.Entries(Filter{}) {
		if byNumber[e.Exchange] == nil {
			byNumber[e.Exchange] = &exchangeView{Number: e.Exchange}
		}
		byNumber[e.Exchange].add(e)
		if filter.matches(&e) {
			selected[e.Exchange] = true
		}
	}
	var views []exchangeView
	for number := range selected {
		views = append(views, *byNumber[number])
	}
	slices.SortFunc(views, func(a, b exchangeView) int { return b.Number - a.Number })
	return views
}

func (x *exchangeView) add(e Entry) {
	x.Entries = append(x.Entries, e)
	for to, from := range map[*string]string{&x.Partner: e.Partner, &x.User: e.User, &x.Status: e.Status} {
		if from != "" {
			*to = from
		}
	}
	x.Broken += len(e.Broken)
	x.Faults += len(e.Faults)
	if e.Kind == Refusal || e.Kind == ScriptError || e.Kind == BackChannel {
		x.Failed, x.Failure = true, e.Note
	}
}

// tone picks the colour for a status or for a rule's level.
func tone(word string) string {
	switch {
	case word == "Success":
		return "good"
	case word == "should" || word == "advice" || strings.HasPrefix(word, "Success/"):
		return "warn"
	}
	return "bad"
}
