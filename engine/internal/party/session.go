package party

import (
	"cmp"
	"crypto/rand"
	"errors"
	"slices"
	"time"

	"github.com/fedrig/fedrig/engine/internal/claim"
	"github.com/fedrig/fedrig/engine/internal/store"
	"github.com/fedrig/fedrig/internal/urn"
)

// Session is a user's stay at one local entity.
type Session struct {
	// ID lasts through a second login, while the cookie's secret is new for each.
	ID        string    `json:"id"`
	Account   string    `json:"account"`
	Directory string    `json:"directory,omitempty"`
	Started   time.Time `json:"started"`
	Expires   time.Time `json:"expires"`
	// Arrival is set at the relying side alone.
	Arrival *Arrival `json:"arrival,omitempty"`
}

// Arrival is an accepted assertion on its way through the relying side.
type Arrival struct {
	Flow
	// Claim's attributes have been mapped.
	Claim    claim.Claim `json:"claim"`
	LoginID  string      `json:"loginID"`
	UserDN   string      `json:"userDN,omitempty"`
	Target   string      `json:"target"`
	Accepted time.Time   `json:"accepted"`
}

// Participant is a partner that shares a session, and the names by which it knows the user and the session.
type Participant struct {
	Session      string       `json:"session"`
	Partnership  string       `json:"partnership"`
	NameID       claim.NameID `json:"nameID"`
	SessionIndex string       `json:"sessionIndex,omitempty"`
}

var (
	sessions     = &Table[Session]{Kind: "session"}
	participants = &Table[Participant]{Kind: "participant"}
)

// Session returns the browser's session, or nil.
func (x *Exchange) Session() (*Session, error) { return sessions.Get(x, x.Cookie(sessionCookie)) }

// HasSessionCookie reports whether the request brought a session cookie, live or not.
func (x *Exchange) HasSessionCookie() bool { return x.Cookie(sessionCookie) != "" }

// PrepareSession fills in what is not set, and ends the session no later than the entity's lifetime allows.
func (x *Exchange) PrepareSession(session *Session) {
	session.ID, session.Started = cmp.Or(session.ID, rand.Text()), x.Now()
	if latest := session.Started.Add(x.SessionLifetime); session.Expires.IsZero() || session.Expires.After(latest) {
		session.Expires = latest
	}
}

// OpenSession stores a prepared session in place of the browser's earlier one, under a new secret.
func (x *Exchange) OpenSession(session *Session) error {
	secret := rand.Text()
	if _, err := sessions.Take(x, x.Cookie(sessionCookie)); err != nil {
		return err
	}
	if err := sessions.Put(x, Row[Session]{Key: secret, Owner: session.ID, Value: *session, Expires: session.Expires}); err != nil {
		return err
	}
	x.SetCookie(sessionCookie, secret)
	return nil
}

// ForgetSession takes the session from this browser, and tells no partner.
func (x *Exchange) ForgetSession() error {
	x.SetCookie(sessionCookie, "")
	_, err := sessions.Take(x, x.Cookie(sessionCookie))
	return err
}

// Join notes that the exchange's partner shares a session. Joining again under the same names writes nothing.
func (x *Exchange) Join(session *Session, nameID claim.NameID, sessionIndex string) error {
	joined := Participant{session.ID, x.Entry.Name, nameID, sessionIndex}
	key := session.ID + "/" + x.Entry.Name
	if earlier, err := participants.Get(x, key); err != nil || (earlier != nil && *earlier == joined) {
		return err
	}
	return participants.Put(x, Row[Participant]{
		Key: key, Owner: session.ID, Subject: store.Digest(x.Entry.Name, nameID.Value), Value: joined, Expires: session.Expires,
	})
}

// SessionsOf returns the ids of the sessions that the exchange's partner knows by a NameID and, where it gives
// any, by one of the indexes.
func (x *Exchange) SessionsOf(nameID claim.NameID, indexes []string) ([]string, error) {
	known, err := participants.About(x, store.Digest(x.Entry.Name, nameID.Value))
	agree := func(a, b string) bool {
		return a == b || a == "" || b == "" || a == urn.FormatUnspecified || b == urn.FormatUnspecified
	}
	var ids []string
	for _, participant := range known {
		have := participant.NameID
		if agree(have.Format, nameID.Format) && agree(have.NameQualifier, nameID.NameQualifier) && agree(have.SPNameQualifier, nameID.SPNameQualifier) &&
			(len(indexes) == 0 || slices.Contains(indexes, participant.SessionIndex)) {
			ids = append(ids, participant.Session)
		}
	}
	return ids, err
}

// EndSession ends a session in every browser, and returns who shared it.
func (x *Exchange) EndSession(id string) ([]Participant, error) {
	_, err := sessions.TakeOwned(x, id)
	shared, sharedErr := participants.TakeOwned(x, id)
	return shared, errors.Join(err, sharedErr)
}
