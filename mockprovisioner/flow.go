package mockprovisioner

import (
	"crypto/rand"
	"errors"
	"net/http"
	"strings"
	"sync/atomic"
	"time"

	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/web"
)

// visit is one user's way through the application. Its id travels in the page and not in a cookie,
// so two tabs of one browser stay apart. Every step uses the one URL, so the flow works under any proxy's prefix.
type visit struct {
	id       string
	arrival  Arrival
	engine   Engine
	script   Script
	exchange int

	loggedIn atomic.Pointer[time.Time]
	released atomic.Bool
}

func (s *Server) serveFlow(w http.ResponseWriter, r *http.Request) {
	id := r.FormValue("visit")
	if id == "" {
		s.arrive(w, r)
		return
	}
	v := s.visits.Get(id)
	if v == nil {
		end(w, http.StatusBadRequest, "undelivered", "This visit is over", "The application no longer knows it. Sign on again.")
		return
	}
	if latest, err := s.receive(r, v.engine); err == nil && latest.Identity.LoginID != v.arrival.Identity.LoginID {
		s.note(v, journal.Entry{Kind: journal.Refusal, Note: "A newer sign-on in this browser, as " + latest.Identity.LoginID + ", took its place."})
		end(w, http.StatusConflict, "superseded", "Another sign-on took this one's place", "Go on in the newer tab, or sign on again.")
		return
	}
	if v.loggedIn.Load() == nil {
		name := r.PostFormValue("username")
		if name == "" || r.PostFormValue("password") != name {
			showLogin(w, http.StatusUnauthorized, v, "That is not the right password. Here it is the user name again.")
			return
		}
		s.logIn(v, "Logged in as "+name+".")
	}
	if r.PostForm.Has("finish") {
		v.released.Store(true)
	}
	s.conclude(w, r, v)
}

func (s *Server) arrive(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	v := &visit{id: rand.Text(), engine: s.engine, script: s.script}
	s.mu.Unlock()

	var err error
	if v.arrival, err = s.receive(r, v.engine); err != nil {
		s.base.Journal.Add(journal.Entry{Kind: journal.Refusal, Note: err.Error()})
		end(w, http.StatusBadRequest, "undelivered", "Nobody to provision", "The engine sends new users here during sign-on, but "+err.Error()+".")
		return
	}
	v.exchange = s.note(v, journal.Entry{
		Direction: journal.Received, Kind: "Arrival", Note: "Delivered by " + string(v.arrival.Delivery) + ".", Details: v.arrival.details(),
	}).Exchange

	s.visits.Put(v.id, v, v.arrival.size())

	if !v.script.AutoLogin {
		showLogin(w, http.StatusOK, v, "")
		return
	}
	s.logIn(v, "Logged in by the script.")
	s.conclude(w, r, v)
}

func (s *Server) logIn(v *visit, note string) {
	v.loggedIn.Store(new(s.base.Now()))
	s.note(v, journal.Entry{Kind: journal.Login, Note: note})
}

// conclude plays the script for a user who has logged in.
func (s *Server) conclude(w http.ResponseWriter, r *http.Request, v *visit) {
	loginID := v.arrival.Identity.LoginID
	switch v.script.Outcome {
	case Refuse:
		s.note(v, journal.Entry{Kind: journal.Refusal, Note: "The script refuses the user."})
		end(w, http.StatusForbidden, "refused", "You cannot have an account", "The script tells this application to refuse you.")
		return
	case Fail:
		s.note(v, journal.Entry{Kind: journal.Refusal, Note: "The script fails with 500."})
		end(w, http.StatusInternalServerError, "failed", "Something went wrong", "The script tells this application to fail.")
		return
	case Slow:
		due := v.loggedIn.Load().Add(time.Duration(v.script.Delay))
		if !v.released.Load() && (v.script.Delay == 0 || s.base.Now().Before(due)) {
			waitingPage.Render(w, http.StatusOK, "Please wait", v.id)
			return
		}
	case CreateOther:
		loginID = "other-" + loginID
	}

	if v.script.Outcome != ReturnWithoutCreating {
		if err := s.createAccount(r, v, loginID); err != nil {
			end(w, http.StatusBadGateway, "failed", "The account could not be created", err.Error())
			return
		}
	}
	if v.script.Outcome == NeverReturn {
		end(w, http.StatusOK, "stranded", "Your account is ready", "The script tells this application not to send you back. Sign on again.")
		return
	}
	s.note(v, journal.Entry{Direction: journal.Sent, Kind: "Return", URL: v.engine.ReturnURL})
	web.Redirect(w, v.engine.ReturnURL)
}

// createAccount takes an account that exists for success: a second tab may have made it, and the engine decides by its own lookup.
func (s *Server) createAccount(r *http.Request, v *visit, loginID string) error {
	entry := journal.Entry{Direction: journal.Sent, Kind: "Account", URL: v.engine.UsersAPI, Note: "Created " + loginID + "."}
	if v.engine.LDAP != nil {
		entry.URL = v.engine.LDAP.URL
	}
	err := v.engine.create(r.Context(), s.base.Client, loginID, v.arrival.Identity.Attributes)
	if errors.Is(err, errExists) {
		entry.Note, err = loginID+" exists already.", nil
	} else if err != nil {
		entry.Kind, entry.Note = journal.Refusal, "The account could not be created: "+err.Error()
	}
	s.note(v, entry)
	return err
}

func (s *Server) note(v *visit, entry journal.Entry) journal.Entry {
	entry.Exchange, entry.User = v.exchange, v.arrival.Identity.LoginID
	return s.base.Journal.Add(entry)
}

func showLogin(w http.ResponseWriter, status int, v *visit, problem string) {
	name, _, _ := strings.Cut(v.arrival.Identity.LoginID, "@")
	loginPage.Render(w, status, "Create your account", loginView{v.id, name, problem, v.arrival.Delivery, v.arrival.details()})
}

func end(w http.ResponseWriter, status int, id, title, text string) {
	endPage.Render(w, status, title, endView{id, title, text})
}
