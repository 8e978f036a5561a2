package targets

import (
	"cmp"
	"crypto/rand"
	"encoding/base64"
	"fmt"
	"html"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/url"
	"sync"
	"testing"
	"time"

	"github.com/crewjam/saml"
	"github.com/crewjam/saml/samlsp"
	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/report"
)

// A forgetfulIdP is crewjam's with a login of two pages, but it never looks at ForceAuthn or IsPassive.
type forgetfulIdP struct {
	partner  *saml.EntityDescriptor
	sessions sync.Map
}

func (f *forgetfulIdP) GetServiceProvider(*http.Request, string) (*saml.EntityDescriptor, error) {
	return f.partner, nil
}

func (f *forgetfulIdP) GetSession(w http.ResponseWriter, r *http.Request, request *saml.IdpAuthnRequest) *saml.Session {
	if cookie, err := r.Cookie("session"); err == nil {
		if session, found := f.sessions.Load(cookie.Value); found {
			return session.(*saml.Session)
		}
	}
	if r.FormValue("secret") == "alice" {
		session := &saml.Session{ID: rand.Text(), Index: rand.Text(), CreateTime: time.Now(), ExpireTime: time.Now().Add(time.Hour), NameID: "alice"}
		f.sessions.Store(session.ID, session)
		http.SetCookie(w, &http.Cookie{Name: "session", Value: session.ID})
		return session
	}
	field := "who"
	if r.FormValue("who") != "" {
		field = "secret"
	}
	fmt.Fprintf(w, `<html><form method=post action=/sso><input type=hidden name=SAMLRequest value=%q><input type=hidden name=RelayState value="%s">
		<input name=%s><button>Next</button></form>`, base64.StdEncoding.EncodeToString(request.RequestBuffer), html.EscapeString(request.RelayState), field)
	return nil
}

func TestAnIdPThatIgnoresForceAuthnAndIsPassiveFailsThoseCases(t *testing.T) {
	mux := http.NewServeMux()
	server := httptest.NewTLSServer(mux)
	t.Cleanup(server.Close)
	p := newProject(t, `
version: 1
role: idp
metadata: URL/metadata
trust: [ca.pem]
login:
  - {fill: "[name=who]", value: "{username}"}
  - {click: text=Next}
  - {fill: "[name=secret]", value: "{password}"}
  - {click: text=Next}
`, server.URL)
	p.write("ca.pem", string(keys.CertificatePEM(server.Certificate())))
	key, forgetful := must(keys.Generate(keys.RSA, "idp")), &forgetfulIdP{partner: must(samlsp.ParseMetadata([]byte(p.mockMetadata())))}
	idp := &saml.IdentityProvider{
		Key: key.Key, Certificate: key.Certificate, Logger: log.New(io.Discard, "", 0), ServiceProviderProvider: forgetful, SessionProvider: forgetful,
		MetadataURL: *must(url.Parse(server.URL + "/metadata")), SSOURL: *must(url.Parse(server.URL + "/sso")),
	}
	mux.HandleFunc("/metadata", idp.ServeMetadata)
	mux.HandleFunc("/sso", func(w http.ResponseWriter, r *http.Request) {
		// ServeSSO would enforce both attributes itself.
		request, err := saml.NewIdpAuthnRequest(idp, r)
		if err == nil {
			err = request.Validate()
		}
		if err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
		} else if session := forgetful.GetSession(w, r, request); session != nil {
			check(cmp.Or(saml.DefaultAssertionMaker{}.MakeAssertion(request, session), request.WriteResponse(w)))
		}
	})

	for _, driver := range []string{"http", "browser"} {
		var failed []string
		for _, result := range p.test(1, "--driver", driver, "--run", "idp/force*,idp/passive*").Results {
			if result.Status == report.Failed {
				failed = append(failed, result.Covers...)
			}
		}
		p.Expect(failed).To(ContainElements("force.challenge", "passive.no-session"))
	}
}
