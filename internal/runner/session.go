package runner

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/internal/browser"
	"github.com/fedrig/fedrig/internal/scenarios"
	"github.com/fedrig/fedrig/internal/target"
	"github.com/fedrig/fedrig/internal/texts"
)

// A session is what an SP says about the current browser.
type session struct {
	nobody bool
	is     func(target.User) bool
	has    func(attribute, value string) bool
	// seen says what the answer was, for a failure's message.
	seen string
}

func (p *play) session(ctx context.Context, instance scenarios.Instance) (session, error) {
	switch {
	case p.pages != nil:
		return p.pages.read(ctx, p)
	case p.idp != nil:
		return p.whoami(ctx, p.origin())
	default:
		return p.whoami(ctx, p.sp(instance).URL)
	}
}

// whoami asks the engine or a mock SP.
func (p *play) whoami(ctx context.Context, baseURL string) (session, error) {
	fork, err := p.current.Fork(ctx)
	if err != nil {
		return session{}, err
	}
	defer fork.Close()
	page, err := fork.Open(ctx, baseURL+"/whoami")
	if err != nil {
		return session{}, err
	}
	var answer struct {
		User       string
		Attributes json.RawMessage
	}
	nobody := page.Status == http.StatusUnauthorized
	if !nobody && (page.Status != http.StatusOK || json.Unmarshal([]byte(page.Find("pre").Text()), &answer) != nil) {
		return session{}, errors.New("could not read the session from " + summary(page))
	}
	var attributes []attribute
	_ = json.Unmarshal(answer.Attributes, &attributes) // a mock SP's are read from its results
	found := session{nobody: nobody, seen: fmt.Sprintf("%q is signed in", answer.User)}
	found.is = func(user target.User) bool { return !nobody && answer.User == user.NameID }
	found.has = func(name, value string) bool {
		return slices.ContainsFunc(attributes, func(a attribute) bool { return a.Name == name && slices.Contains(a.Values, value) })
	}
	return found, nil
}

type attribute struct {
	Name   string
	Values []string
}

// A sessionPage reads an external SP's session from the page that its target file names.
type sessionPage struct {
	target *target.Target
	// signOnURLs are the mock's. Looking at the page must not sign anybody in.
	signOnURLs []string
	// strangers are two views of the page by new visitors; the words in which they differ mean nothing.
	strangers [2]*browser.Page
}

func (s *sessionPage) read(ctx context.Context, p *play) (session, error) {
	page, err := s.view(ctx, p.current.Session)
	if err != nil {
		return session{}, fmt.Errorf("reading the session: %w", err)
	}
	if s.target.SignedIn.Render {
		p.current.taken = len(p.current.Hops())
	}
	text := page.Text()
	shows := func(user target.User) bool { return containsWhole(text, s.textFor(user)) }
	found := session{seen: "the session page is " + summary(page)}
	if out := s.target.SignedOut; out != nil {
		found.nobody = (out.Status == 0 || out.Status == page.Status) && strings.Contains(text, out.Text) &&
			(out.URL == "" || texts.Match(out.URL, page.URL)) && !shows(p.users[alice]) && !shows(p.users[bob])
	} else if found.nobody, err = s.looksNew(ctx, p.driver, page); err != nil {
		return session{}, fmt.Errorf("reading the session page as a new visitor: %w", err)
	} else if !found.nobody {
		found.seen += "; a new visitor ends on " + summary(s.strangers[0])
	}
	found.is = func(user target.User) bool { return !found.nobody && shows(user) }
	found.has = func(_, value string) bool { return containsWhole(text, value) }
	return found, nil
}

func (s *sessionPage) view(ctx context.Context, viewer browser.Session) (*browser.Page, error) {
	if !s.target.SignedIn.Render {
		fork, err := viewer.Fork(ctx)
		if err != nil {
			return nil, err
		}
		defer fork.Close()
		viewer = fork
	}
	if err := viewer.Hold(ctx, s.signOnURLs...); err != nil {
		return nil, err
	}
	return viewer.Open(ctx, s.target.SignedIn.URL)
}

// looksNew compares a page with the new visitors' views, which it takes again before it says no.
func (s *sessionPage) looksNew(ctx context.Context, driver browser.Driver, page *browser.Page) (bool, error) {
	if s.strangers[1] != nil && alike(page, s.strangers) {
		return true, nil
	}
	for i := range s.strangers {
		stranger, err := driver.NewSession(ctx)
		if err != nil {
			return false, err
		}
		view, err := s.view(ctx, stranger)
		stranger.Close()
		if err != nil {
			return false, err
		}
		s.strangers[i] = view
	}
	return alike(page, s.strangers), nil
}

var digits = regexp.MustCompile(`\d+`)

func alike(page *browser.Page, strangers [2]*browser.Page) bool {
	words := func(page *browser.Page) []string {
		place := fmt.Sprint(browser.WithoutQuery(page.URL), " ")
		return strings.Fields(place + digits.ReplaceAllString(page.Text(), "0"))
	}
	got, first, second := words(page), words(strangers[0]), words(strangers[1])
	if page.Status != strangers[0].Status || len(got) != len(first) {
		return false
	}
	for i, word := range got {
		varies := len(first) == len(second) && first[i] != second[i]
		if word != first[i] && !varies {
			return false
		}
	}
	return true
}

var attributeUse = regexp.MustCompile(`\{attribute:([^}]+)\}`)

func (s *sessionPage) textFor(user target.User) string {
	text := attributeUse.ReplaceAllStringFunc(s.target.SignedIn.Text, func(use string) string {
		if values := user.Attributes[attributeUse.FindStringSubmatch(use)[1]]; len(values) > 0 {
			return values[0]
		}
		return use
	})
	return strings.NewReplacer("{user}", user.NameID, "{username}", user.Username).Replace(text)
}

// sought names the text that stands for a user, where it is more than the NameID. s is nil for the bundled engine.
func (s *sessionPage) sought(user target.User) string {
	if s == nil || s.textFor(user) == user.NameID {
		return ""
	}
	return fmt.Sprintf(", as the text %q", s.textFor(user))
}

// containsWhole finds a value that is not part of a longer name, as alice@example.test is
// of malice@example.test and of alice@example.test.evil.example.
func containsWhole(text, value string) bool {
	value = strings.ToValidUTF8(strings.Join(strings.Fields(value), " "), "\uFFFD")
	const namePart = `\pL\pN_@`
	before, after := `(^|[^`+namePart+`.+-]|(^|[^`+namePart+`])[.+-])`, `($|[^`+namePart+`.+-]|[.+-]($|[^`+namePart+`]))`
	if !startsName.MatchString(value) {
		before = ""
	}
	if !endsName.MatchString(value) {
		after = ""
	}
	return regexp.MustCompile(before + regexp.QuoteMeta(value) + after).MatchString(text)
}

var startsName, endsName = regexp.MustCompile(`^[\pL\pN]`), regexp.MustCompile(`[\pL\pN]$`)
