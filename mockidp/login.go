package mockidp

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
)

// pending returns the sign-on that a login page belongs to, or answers that it is gone.
func (s *Server) pending(w http.ResponseWriter, r *http.Request) *signOn {
	flow := s.signOns.Get(r.URL.Query().Get("signOn"))
	if flow == nil {
		s.refuse(w, &arrival{}, errors.New("this sign-on is over, or the mock was reset; start again at the service provider"))
	}
	return flow
}

func (s *Server) serveResume(w http.ResponseWriter, r *http.Request) {
	flow := s.pending(w, r)
	if flow == nil {
		return
	}
	if u, found := s.currentUsers().find(r.URL.Query().Get("edit")); found {
		s.showEditor(w, flow, editor{User: u.Name, NameID: u.nameID(), Attributes: attributeLines(u.Attributes)})
	} else {
		s.proceed(w, r, flow)
	}
}

// serveLogin takes the login form, a pick from the list of users, or the editor's form.
func (s *Server) serveLogin(w http.ResponseWriter, r *http.Request) {
	flow := s.pending(w, r)
	if flow == nil {
		return
	}
	picked := r.PostFormValue("pick")
	u, found := s.currentUsers().find(cmp.Or(picked, r.PostFormValue("username")))
	if !found || (picked == "" && r.PostFormValue("password") != cmp.Or(u.Password, u.Name)) {
		s.showLogin(w, flow, "The user name or the password is wrong.")
		return
	}
	if r.PostForm.Has("attributes") {
		form := editor{User: u.Name, NameID: strings.TrimSpace(r.PostFormValue("nameID")), Attributes: r.PostFormValue("attributes")}
		attributes, err := parseAttributeLines(form.Attributes, u.Attributes)
		if err != nil {
			form.Problem = err.Error()
			s.showEditor(w, flow, form)
			return
		}
		u.NameID, u.Attributes = cmp.Or(form.NameID, u.NameID), attributes
	}
	s.answer(w, r, flow, s.logIn(w, r, u))
}

func attributeLines(attributes []Attribute) string {
	var lines strings.Builder
	for _, a := range spellOut(attributes) {
		for _, value := range a.Values {
			fmt.Fprintf(&lines, "%s = %s\n", a.Name, value)
		}
	}
	return lines.String()
}

// parseAttributeLines reads one value a line. Attributes keep the formats that they have in before.
func parseAttributeLines(text string, before []Attribute) ([]Attribute, error) {
	var attributes []Attribute
	position := map[string]int{}
	for n, line := range strings.Split(text, "\n") {
		if strings.TrimSpace(line) == "" {
			continue
		}
		name, value, found := strings.Cut(line, "=")
		if name = strings.TrimSpace(name); !found || name == "" {
			return nil, fmt.Errorf("line %d is not of the form name = value", n+1)
		}
		if _, known := position[name]; !known {
			position[name] = len(attributes)
			a := Attribute{Name: name}
			if i := slices.IndexFunc(before, func(b Attribute) bool { return b.Name == name }); i >= 0 {
				a.NameFormat, a.FriendlyName = before[i].NameFormat, before[i].FriendlyName
			}
			attributes = append(attributes, a)
		}
		a := &attributes[position[name]]
		a.Values = append(a.Values, strings.TrimSpace(value))
	}
	return attributes, nil
}
