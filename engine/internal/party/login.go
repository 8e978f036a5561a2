package party

import (
	"crypto/rand"
	"errors"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/fedrig/fedrig/engine/internal/directory"
	"github.com/fedrig/fedrig/engine/internal/refusal"
	"github.com/fedrig/fedrig/engine/internal/registry"
	"github.com/fedrig/fedrig/engine/internal/store"
	"github.com/fedrig/fedrig/internal/web"
)

const (
	browserCookie Cookie = "browser"
	attemptWindow        = 5 * time.Minute
)

var (
	attempts   = &Table[bool]{Kind: "login-attempt"}
	loginTurns [64]sync.Mutex
)

// Login asks for a user's password in the middle of a flow, and keeps a T meanwhile.
type Login[T any] struct {
	// Heading and Reason are shown; the partner's entity ID follows Reason.
	Heading, Reason string
	pending         Table[pendingLogin[T]]
}

type pendingLogin[T any] struct {
	Flow
	// Browser binds the form to the browser that got it, so that no other site can log that browser in.
	Browser string `json:"browser"`
	Kept    T      `json:"kept"`
}

// NewLogin returns a login with those words on its page.
func NewLogin[T any](heading, reason string) *Login[T] {
	return &Login[T]{Heading: heading, Reason: reason, pending: Table[pendingLogin[T]]{Kind: "login"}}
}

// Start shows the form.
func (l *Login[T]) Start(x *Exchange, kept T) error {
	browser := x.Cookie(browserCookie)
	if browser == "" {
		browser = rand.Text()
		x.SetCookie(browserCookie, browser)
	}
	state := rand.Text()
	if err := l.pending.Hold(x, state, pendingLogin[T]{x.Flow(), store.Digest(browser), kept}, PendingLifetime); err != nil {
		return err
	}
	x.Step("login asked", "%s", l.Heading)
	l.show(x, state, "", "")
	return nil
}

// Finish takes the form. With the right password it calls next, once; with a wrong one it shows the form again.
func (l *Login[T]) Finish(x *Exchange, next func(kept T, user directory.User) error) error {
	x.R.Body = http.MaxBytesReader(x.W, x.R.Body, 64<<10)
	state, name := x.R.PostFormValue("state"), strings.TrimSpace(x.R.PostFormValue("username"))
	expired := refusal.Request("this login form has expired, was used, or came from another browser: start the sign-on again, with cookies on")
	pending, err := l.pending.Get(x, state)
	if err != nil {
		return err
	}
	if pending == nil || pending.Browser != store.Digest(x.Cookie(browserCookie)) {
		return expired
	}
	if err := x.Resume(pending.Flow); err != nil {
		return err
	}
	user, err := x.authenticate(name, x.R.PostFormValue("password"))
	if errors.Is(err, directory.ErrCredentials) {
		x.Step("login failed", "%v", err)
		l.show(x, state, name, "The user name or the password is wrong.")
		return nil
	}
	if err != nil {
		return err
	}
	if pending, err = l.pending.Take(x, state); err != nil {
		return err
	} else if pending == nil {
		return expired
	}
	x.Step("logged in", "as %s", user.Name)
	return next(pending.Kept, user)
}

// authenticate notes the attempt before it counts, so that parallel guesses gain nothing. Only wrong passwords stay noted.
func (x *Exchange) authenticate(name, password string) (directory.User, error) {
	account, limit := store.Digest(x.Entry.Directory, strings.ToLower(name)), x.Registry.Limits.LoginAttempts
	// Logins to one account take turns, or many right ones at once would count as that many attempts.
	turn := &loginTurns[int(account[0])%len(loginTurns)]
	turn.Lock()
	defer turn.Unlock()
	attempt := Row[bool]{Key: rand.Text(), Owner: account, Subject: account, Expires: x.Now().Add(attemptWindow)}
	if err := attempts.Put(x, attempt); err != nil {
		return directory.User{}, err
	}
	var user directory.User
	tried, err := attempts.About(x, account)
	if err == nil && len(tried) > limit {
		err = refusal.New(refusal.UnauthorizedAccess, http.StatusTooManyRequests,
			"the limit on login attempts (%d in %.0f minutes) is reached for this user: wait, and try again", limit, attemptWindow.Minutes())
	}
	if err == nil {
		user, err = x.Entry.Accounts.Authenticate(x.Ctx, name, password)
	}
	if errors.Is(err, directory.ErrCredentials) {
		return user, err
	}
	_, cleanup := attempts.Take(x, attempt.Key)
	return user, errors.Join(err, cleanup)
}

type loginView struct{ Heading, Reason, Partner, Action, State, Username, Problem string }

var loginPage = web.Page[loginView]{Party: "Federation engine", Body: `
<form class="card narrow" id="login" method="post" action="{{.Action}}">
<h1>{{.Heading}}</h1>
<p class="muted">{{.Reason}} <code>{{.Partner}}</code></p>
{{with .Problem}}<p class="notice bad" role="alert">{{.}}</p>{{end}}
<input type="hidden" name="state" value="{{.State}}">
<label for="username">User name</label>
<input id="username" name="username" value="{{.Username}}" autocomplete="username" autocapitalize="none" required autofocus>
<label for="password">Password</label>
<input id="password" name="password" type="password" autocomplete="current-password" required>
<p><button type="submit">Log in</button></p>
</form>`}

func (l *Login[T]) show(x *Exchange, state, username, problem string) {
	loginPage.Render(x.W, http.StatusOK, l.Heading, loginView{l.Heading, l.Reason, x.Entry.Remote.EntityID, x.BaseURL + registry.PathLogin, state, username, problem})
}
