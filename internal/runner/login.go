package runner

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/internal/browser"
	"github.com/fedrig/fedrig/internal/target"
)

// loginSteps returns how to log in at the current page, or nil where no login can be asked for.
func (p *play) loginSteps() []target.Action {
	switch atTarget := p.partyAt(p.current.page.URL) == p.targetName(); {
	case !atTarget || p.engine != nil:
		return target.FormLogin()
	case p.idp == nil:
		return p.target.Login
	default:
		return nil
	}
}

func (p *play) loginPageShown(ctx context.Context) (bool, error) {
	if p.current.page == nil {
		return false, nil
	}
	steps := p.loginSteps()
	for _, step := range steps {
		// A page that asks again for the password alone is a login page too.
		if step.Fill == "" && step != steps[0] || !p.current.page.Has(step.Selector()) {
			continue
		}
		if p.engine != nil {
			return true, nil
		}
		if shown, err := p.current.Visible(ctx, step.Selector()); shown || err != nil {
			return shown, err
		}
	}
	return false, nil
}

func (p *play) user(name string) target.User {
	if user, known := p.users[name]; known {
		return user
	}
	return target.User{Username: name, Password: name, NameID: name + "@example.test"}
}

func (p *play) logIn(ctx context.Context, name string) error {
	if shown, err := p.loginPageShown(ctx); !shown {
		return err
	}
	user := p.user(name)
	switch p.partyAt(p.current.page.URL) {
	case mockIdPName:
		p.current.login, p.current.user = name, p.asScripted(user)
		user.Username, user.Password = name, name
	case p.targetName():
		if p.idp == nil {
			p.current.login, p.current.user = name, user
		}
	}
	return p.act(ctx, p.loginSteps(), user)
}

// act performs the actions of a target file. It starts at the first that the page offers,
// since an IdP that knows the user may ask for less.
func (p *play) act(ctx context.Context, actions []target.Action, user target.User) error {
	fill := strings.NewReplacer("{username}", user.Username, "{password}", user.Password)
	offered := func(a target.Action) bool { return a.Wait != "" || p.current.page.Has(a.Selector()) }
	for len(actions) > 1 && !offered(actions[0]) && slices.ContainsFunc(actions[1:], offered) {
		actions = actions[1:]
	}
	for _, action := range actions {
		var err error
		switch {
		case action.Fill != "":
			err = p.current.Fill(ctx, action.Fill, fill.Replace(action.Value))
		case action.Click != "":
			before := p.current.page
			err = p.arrive(ctx)(p.current.Click(ctx, action.Click))
			p.current.page = cmp.Or(p.current.page, before)
		default:
			err = p.arrive(ctx)(p.current.Wait(ctx, action.Wait))
		}
		if _, missing := errors.AsType[*browser.MissingError](err); err != nil && (!missing || !action.Optional) {
			return err
		}
	}
	return nil
}
