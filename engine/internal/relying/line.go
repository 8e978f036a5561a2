package relying

import (
	"errors"
	"fmt"

	"github.com/fedrig/fedrig/engine/internal/claim"
	"github.com/fedrig/fedrig/engine/internal/directory"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/party"
	"github.com/fedrig/fedrig/engine/internal/refusal"
	"github.com/fedrig/fedrig/engine/internal/trace"
	"github.com/fedrig/fedrig/engine/openformat"
	"github.com/fedrig/fedrig/internal/urn"
	"github.com/fedrig/fedrig/internal/web"
)

// arrive runs the line of steps for an accepted claim.
func (s *Side) arrive(x *party.Exchange, c claim.Claim, target string) error {
	entry := x.Entry
	loginID, err := loginIDOf(entry.Identification, c)
	if err != nil {
		return err
	}
	c.Attributes = partnership.Map(entry.Application.Mapping, c.Attributes)
	arrival := party.Arrival{Flow: x.Flow(), Claim: c, LoginID: loginID, Target: target, Accepted: x.Now()}

	user, err := identify(x, arrival)
	if !errors.Is(err, directory.ErrNotFound) {
		if err != nil {
			return err
		}
		return signIn(x, arrival, user)
	}
	switch {
	case entry.Provisioning.Type == partnership.Remote:
		return s.startProvisioning(x, arrival)
	case entry.Provisioning.Type == partnership.LocalLinking && c.NameID.Value != "" && c.NameID.Format != urn.FormatTransient:
		if err := x.ForgetSession(); err != nil {
			return err
		}
		return s.linking.Start(x, arrival)
	}
	return notFound(x, arrival)
}

func loginIDOf(identification partnership.Identification, c claim.Claim) (string, error) {
	name := identification.Attribute
	if name == "" {
		if c.NameID.Value == "" {
			return "", refusal.NoUser("there is no login ID: the assertion has no NameID")
		}
		return c.NameID.Value, nil
	}
	values := openformat.Identity{Attributes: c.Attributes}.Values(name)
	if len(values) != 1 || values[0] == "" {
		return "", refusal.NoUser("there is no login ID: the attribute %q must have one value, and has %q", name, values)
	}
	return values[0], nil
}

func notFound(x *party.Exchange, arrival party.Arrival) error {
	return refusal.NoUser("no user is found for the login ID %q by the search %s", arrival.LoginID, x.Entry.Identification.SearchOrDefault())
}

func linkScope(x *party.Exchange) directory.Scope {
	return directory.Scope{Side: string(x.Side), IdP: x.Entry.Remote.EntityID, SP: x.EntityID}
}

// identify fails with directory.ErrNotFound only where the directory answered, and has no such user.
func identify(x *party.Exchange, arrival party.Arrival) (directory.User, error) {
	entry := x.Entry
	if entry.Provisioning.Type == partnership.LocalLinking {
		if user, err := entry.Accounts.Linked(x.Ctx, linkScope(x), arrival.Claim.NameID.Value); !errors.Is(err, directory.ErrNotFound) {
			return user, err
		}
	}
	users, err := entry.Accounts.Search(x.Ctx, entry.Identification.SearchOrDefault(), arrival.LoginID)
	switch {
	case err != nil:
		return directory.User{}, fmt.Errorf("the directory did not answer: %w", err)
	case len(users) == 0:
		return directory.User{}, directory.ErrNotFound
	case len(users) > 1:
		return directory.User{}, refusal.NoUser("several users match the login ID %q: make the search find one", arrival.LoginID)
	}
	return users[0], nil
}

func (s *Side) finishLinking(x *party.Exchange) error {
	return s.linking.Finish(x, func(arrival party.Arrival, user directory.User) error {
		value := arrival.Claim.NameID.Value
		linked, err := x.Entry.Accounts.AddLink(x.Ctx, user.Name, linkScope(x), value)
		if errors.Is(err, directory.ErrNotFound) || (err == nil && linked != value) {
			return refusal.Access("the account %q or this identity is already linked to another", user.Name)
		}
		if err != nil {
			return err
		}
		x.Step("account linked", "%s is %q at the partner", user.Name, value)
		return signIn(x, arrival, user)
	})
}

// signIn opens the session and delivers. The session comes last, so that a failure leaves none.
func signIn(x *party.Exchange, arrival party.Arrival, user directory.User) error {
	if end := arrival.Claim.SessionEnds; !end.IsZero() && !x.Now().Before(end) {
		// Provisioning may outlast the end that the partner set. The user then gets the time that it had allowed.
		arrival.Claim.SessionEnds = x.Now().Add(end.Sub(arrival.Accepted))
	}
	arrival.UserDN = user.DN
	session := &party.Session{Account: user.Name, Directory: x.Entry.Directory, Expires: arrival.Claim.SessionEnds, Arrival: &arrival}
	x.PrepareSession(session)
	location, err := deliver(x, session)
	if err != nil {
		return err
	}
	if err := x.Join(session, arrival.Claim.NameID, arrival.Claim.SessionIndex); err != nil {
		return err
	}
	if err := x.OpenSession(session); err != nil {
		return err
	}
	x.End("signed in", trace.Success, fmt.Sprintf("%s, going on to %s", user.Name, arrival.Target))
	web.Redirect(x.W, location)
	return nil
}
