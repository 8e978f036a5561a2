package relying

import (
	"crypto/rand"
	"errors"
	"net/http"
	"net/url"
	"strings"

	"github.com/fedrig/fedrig/engine/internal/directory"
	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/engine/internal/party"
	"github.com/fedrig/fedrig/engine/internal/refusal"
	"github.com/fedrig/fedrig/engine/internal/store"
	"github.com/fedrig/fedrig/internal/web"
)

// stateCookie holds the key of the pending arrival and, so that its redirects apply once that is gone, the partnership.
const stateCookie party.Cookie = "provisioning"

func readState(x *party.Exchange) (key, name string) {
	key, escaped, _ := strings.Cut(x.Cookie(stateCookie), ".")
	name, _ = url.QueryUnescape(escaped)
	if key != "" {
		key = store.Digest(key) // so that it can be kept with a request, and is still no cookie
	}
	return key, name
}

// startProvisioning sends the browser to the provisioning application, with no session.
func (s *Side) startProvisioning(x *party.Exchange, arrival party.Arrival) error {
	settings := x.Entry.Provisioning
	older, _ := readState(x)
	if _, err := s.provisioning.Take(x, older); err != nil {
		return err
	}
	location := proxied(x, pathProvisioningProxy, settings.URL)
	if settings.Delivery != partnership.ProvisionByHeaders {
		location = settings.URL
		identity := identityOf(arrival)
		identity.Expires = x.Now().Add(settings.LifetimeOrDefault())
		if err := writeOpenFormat(x, provisioningCookie(x), identity); err != nil {
			return err
		}
	}
	key := rand.Text()
	if err := s.provisioning.Hold(x, store.Digest(key), arrival, settings.LifetimeOrDefault()); err != nil {
		return err
	}
	if err := x.ForgetSession(); err != nil {
		return err
	}
	x.SetCookie(stateCookie, key+"."+url.QueryEscape(x.Entry.Name))
	x.Step("provisioning started", "%q is unknown, and goes to %s", arrival.LoginID, settings.URL)
	web.Redirect(x.W, location)
	return nil
}

// pendingArrival returns the arrival that this browser is being provisioned for.
func (s *Side) pendingArrival(x *party.Exchange, refuse func(string, ...any) error) (key string, arrival *party.Arrival, err error) {
	key, name := readState(x)
	if arrival, err = s.provisioning.Get(x, key); err != nil {
		return "", nil, err
	}
	if arrival != nil && arrival.Partnership == name {
		return key, arrival, x.Resume(arrival.Flow)
	}
	if key == "" {
		return "", nil, refuse("there is no SAML message, and no provisioning state in this browser: start the sign-on again")
	}
	if x.Entry, err = x.Partnership(name); err != nil {
		return "", nil, err
	}
	return "", nil, refuse("the provisioning state has expired, was used or was altered: start the sign-on again")
}

// returnFromProvisioning looks the user up again. Only a sign-in uses the state up, so that coming back too
// early, or from an older tab, does no harm.
func (s *Side) returnFromProvisioning(x *party.Exchange) error {
	key, arrival, err := s.pendingArrival(x, refusal.Request)
	if err != nil {
		return err
	}
	x.Step("provisioning returned", "looking %q up again", arrival.LoginID)
	user, err := identify(x, *arrival)
	if errors.Is(err, directory.ErrNotFound) {
		return notFound(x, *arrival)
	}
	if err != nil {
		return err
	}
	if arrival, err = s.provisioning.Take(x, key); err != nil {
		return err
	} else if arrival == nil {
		return refusal.Request("the provisioning state was used: start the sign-on again")
	}
	x.SetCookie(stateCookie, "")
	if x.Entry.Provisioning.Delivery != partnership.ProvisionByHeaders {
		provisioningCookie(x).Clear(x.W, x.R)
	}
	return signIn(x, *arrival, user)
}

// newUser is the body of a call to the users API.
type newUser struct {
	Name       string               `json:"name"`
	Attributes directory.Attributes `json:"attributes,omitempty"`
	Groups     []string             `json:"groups,omitempty"`
}

// createUser is all that a provisioning token can do: add an account, with no password, to its partnership's directory.
func createUser(x *party.Exchange) error {
	snapshot, err := x.Registry.Snapshot(x.Ctx)
	if err != nil {
		return err
	}
	token, bearer := strings.CutPrefix(x.R.Header.Get("Authorization"), "Bearer ")
	for _, entry := range snapshot.Working(x.Local) {
		if bearer && entry.Provisioning.Type == partnership.Remote && party.SameSecret(entry.Provisioning.Token, token) {
			x.Entry = entry
		}
	}
	if x.Entry == nil {
		x.W.Header().Set("WWW-Authenticate", "Bearer")
		return refusal.New(refusal.UnauthorizedAccess, http.StatusUnauthorized, "send Authorization: Bearer with the provisioning.token of an active partnership")
	}
	user, err := web.ReadJSON[newUser](x.W, x.R)
	if err == nil {
		err = directory.CheckName(user.Name)
	}
	if err != nil {
		return refusal.Request("%v", err)
	}
	err = x.Entry.Accounts.Create(x.Ctx, directory.User{Name: user.Name, Attributes: user.Attributes, Groups: user.Groups}, "")
	if errors.Is(err, directory.ErrExists) {
		return refusal.New(refusal.InvalidRequest, http.StatusConflict, "a user named %q exists", user.Name)
	}
	if err != nil {
		return err
	}
	x.Step("account created", "%s, through the users API", user.Name)
	web.WriteJSON(x.W, http.StatusCreated, user)
	return nil
}
