// Command provisioning is the small application of docs/provisioning-application.md.
// It asks a new user for their department, creates the account and sends the browser back to the engine.
package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"html/template"
	"log"
	"net/http"
	"time"

	"github.com/fedrig/fedrig/engine/openformat"
)

// application has the settings that it shares with the partnership in fedrig.yaml.
type application struct{ secret, token, usersAPI, returnURL string }

var demoSettings = application{
	secret:    "example-secret-for-this-machine-only",
	token:     "example-token-for-this-machine-only",
	usersAPI:  "http://127.0.0.1:8082/affwebservices/provisioning/users",
	returnURL: "http://fed.rp.localhost:8082/affwebservices/public/saml2assertionconsumer",
}

// The form has no action, so it also works behind the engine's proxy.
var welcome = template.Must(template.New("").Parse(`<!doctype html><title>Welcome</title>
<h1>Welcome, {{.LoginID}}</h1>
<form method="post"><label>Department <input name="department"></label> <button>Create my account</button></form>`))

func (a application) handler() http.Handler {
	return http.NewCrossOriginProtection().Handler(http.HandlerFunc(a.provision))
}

func (a application) provision(w http.ResponseWriter, r *http.Request) {
	user, err := openformat.Headers{Secret: a.secret}.Read(r.Header)
	if errors.Is(err, openformat.ErrMissing) {
		user, err = openformat.Cookie{Secret: a.secret}.Read(r)
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusForbidden)
		return
	}
	if r.Method != http.MethodPost {
		_ = welcome.Execute(w, user)
		return
	}
	if err := a.createAccount(r.Context(), user.LoginID, r.PostFormValue("department")); err != nil {
		http.Error(w, err.Error(), http.StatusBadGateway)
		return
	}
	http.Redirect(w, r, a.returnURL, http.StatusSeeOther)
}

// createAccount puts the login ID in mail, where the engine looks for it. An account that exists already is no error.
func (a application) createAccount(ctx context.Context, loginID, department string) error {
	body, err := json.Marshal(struct {
		Name       string              `json:"name"`
		Attributes map[string][]string `json:"attributes"`
	}{loginID, map[string][]string{"mail": {loginID}, "department": {department}}})
	if err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, a.usersAPI, bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.Header.Set("Authorization", "Bearer "+a.token)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusCreated && response.StatusCode != http.StatusConflict {
		return fmt.Errorf("the users API answered %s", response.Status)
	}
	return nil
}

func main() {
	server := http.Server{Addr: "127.0.0.1:3000", Handler: demoSettings.handler(), ReadHeaderTimeout: 10 * time.Second}
	log.Print("listening on http://accounts.rp.localhost:3000")
	log.Fatal(server.ListenAndServe())
}
