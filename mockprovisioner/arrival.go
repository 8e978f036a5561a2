package mockprovisioner

import (
	"errors"
	"net/http"
	"slices"

	"github.com/fedrig/fedrig/engine/openformat"
	"github.com/fedrig/fedrig/internal/journal"
)

// Delivery is the way in which the engine handed over an identity.
type Delivery string

// The two deliveries.
const (
	ByCookie  Delivery = "cookie"
	ByHeaders Delivery = "headers"
)

// Arrival is one user's first request, with a delivery that was genuine.
type Arrival struct {
	Delivery Delivery            `json:"delivery"`
	Identity openformat.Identity `json:"identity"`
	// Header is all that the request carried, so a test can see what the proxy let through.
	Header http.Header `json:"header"`
}

var errNoEngine = errors.New("this mock has not been told of an engine; set its secret and URLs first")

// receive reads the headers where the proxy's secret is present, and else the cookie.
func (s *Server) receive(r *http.Request, engine Engine) (Arrival, error) {
	if engine.Secret == "" {
		return Arrival{}, errNoEngine
	}
	a := Arrival{Delivery: ByHeaders, Header: r.Header.Clone()}
	var err error
	if a.Identity, err = engine.headers().Read(r.Header); errors.Is(err, openformat.ErrMissing) {
		a.Delivery = ByCookie
		a.Identity, err = engine.cookie(s.base.Now).Read(r)
	}
	return a, err
}

// size estimates the memory that the arrival holds: its headers, and the identity that was read from them.
func (a Arrival) size() (n int) {
	for name, values := range a.Header {
		for _, value := range values {
			n += 2 * (len(name) + len(value))
		}
	}
	return n
}

// details lists the properties that were delivered, and then each attribute's values.
func (a Arrival) details() []journal.Detail {
	id := a.Identity
	details := slices.DeleteFunc([]journal.Detail{
		{Name: "Login ID", Value: id.LoginID},
		{Name: "NameID", Value: id.NameID},
		{Name: "NameID format", Value: id.NameIDFormat},
		{Name: "Authentication context", Value: id.AuthnContext},
	}, func(d journal.Detail) bool { return d.Value == "" })
	for _, attribute := range id.Attributes {
		for _, value := range attribute.Values {
			details = append(details, journal.Detail{Name: attribute.Name, Value: value})
		}
	}
	return details
}
