package mockidp_test

import (
	"context"
	"crypto/rand"
	"crypto/rsa"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"

	"github.com/crewjam/saml/samlsp"

	"github.com/fedrig/fedrig/mockidp"
)

func TestSignInAndExpiredAssertion(t *testing.T) {
	idp := mockidp.New(t, mockidp.Config{})
	app := startApp(idp.Metadata()) // your application; here, a stock samlsp one
	defer app.Close()

	visit, err := idp.SignIn(t.Context(), app.URL+"/hello", "alice")
	if err != nil || visit.Body != "Hello, Alice" {
		t.Fatalf("alice was not signed in: %v, %+v", err, visit)
	}

	if err := idp.Enqueue(mockidp.Outcome{Faults: []mockidp.Fault{"expired"}}); err != nil {
		t.Fatal(err)
	}
	visit, err = idp.SignIn(t.Context(), app.URL+"/hello", "alice")
	if err != nil || visit.StatusCode != http.StatusForbidden {
		t.Fatalf("an expired assertion was not refused: %v, %+v", err, visit)
	}
}

// startApp runs an application that is protected by crewjam's middleware, with its default settings.
func startApp(idpMetadata []byte) *httptest.Server {
	mux := http.NewServeMux()
	app := httptest.NewServer(mux)
	sp := must(samlsp.New(samlsp.Options{
		URL: *must(url.Parse(app.URL)), Key: must(rsa.GenerateKey(rand.Reader, 2048)), IDPMetadata: must(samlsp.ParseMetadata(idpMetadata)),
	}))
	mux.Handle("/saml/", sp)
	mux.Handle("/hello", sp.RequireAccount(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, "Hello, ", samlsp.AttributeFromContext(r.Context(), "givenName"))
	})))
	return app
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func Example() {
	idp := must(mockidp.Start(mockidp.Config{})) // in a test: mockidp.New(t, config)
	defer idp.Close()
	app := startApp(idp.Metadata())
	defer app.Close()

	visit := must(idp.SignIn(context.Background(), app.URL+"/hello", "bob"))
	fmt.Println(visit.StatusCode, visit.Body)
	// Output: 200 Hello, Bob
}

func ExampleServer_Enqueue() {
	idp := must(mockidp.Start(mockidp.Config{}))
	defer idp.Close()
	app := startApp(idp.Metadata())
	defer app.Close()

	err := idp.Enqueue(
		mockidp.Outcome{Attributes: []mockidp.Attribute{{Name: "givenName", Values: []string{"Zoë"}}}},
		mockidp.Outcome{Faults: []mockidp.Fault{"wrongAudience"}},
		mockidp.Outcome{SubStatus: "AuthnFailed"},
	)
	if err != nil {
		log.Fatal(err)
	}
	for range 4 {
		visit := must(idp.SignIn(context.Background(), app.URL+"/hello", "alice"))
		fmt.Println(visit.StatusCode, strings.TrimSpace(visit.Body))
	}
	// Output:
	// 200 Hello, Zoë
	// 403 Forbidden
	// 403 Forbidden
	// 200 Hello, Alice
}

func ExampleServer_Journal() {
	idp := must(mockidp.Start(mockidp.Config{AutoLogin: "carol"}))
	defer idp.Close()
	app := startApp(idp.Metadata())
	defer app.Close()

	must(idp.SignIn(context.Background(), app.URL+"/hello", "carol"))
	for _, hop := range idp.Journal(mockidp.Filter{}) {
		fmt.Println(hop.Direction, hop.Kind, "by", hop.Binding, "with", len(hop.Broken), "broken rules")
	}
	// Output:
	// received AuthnRequest by redirect with 0 broken rules
	// sent Response by post with 0 broken rules
}
