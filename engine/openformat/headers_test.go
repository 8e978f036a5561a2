package openformat

import (
	"bufio"
	"bytes"
	"errors"
	"net/http"
	"net/http/httptest"
	"reflect"
	"testing"

	"pgregory.net/rapid"
)

func TestAnyIdentitySurvivesTheWireAsHeaders(t *testing.T) {
	h := Headers{Secret: " sécret,+ "}
	rapid.Check(t, func(t *rapid.T) {
		id := identities().Draw(t, "id")
		sent := httptest.NewRequest(http.MethodGet, "/", nil)
		h.Write(sent.Header, id)
		var wire bytes.Buffer
		if err := sent.Write(&wire); err != nil {
			t.Fatal(err)
		}
		received, err := http.ReadRequest(bufio.NewReader(&wire))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := h.Read(received.Header); err != nil || !reflect.DeepEqual(got, id) {
			t.Fatalf("got %+v, %v", got, err)
		}
	})
}

func TestHeaderLayout(t *testing.T) {
	header := http.Header{"X-Fed-Role": {"admin"}, "x_fed_nameid": {"root"}, "X-FED_Other": {"x"}, "Accept": {"*/*"}}
	Headers{Secret: "s"}.Write(header, Identity{NameID: "jdoe", Attributes: []Attribute{
		{"NameID", []string{"root"}},
		{"urn:oid:2.5.4.3", []string{"Zoë, J.\n", "Jo"}},
	}})
	want := http.Header{
		"Accept":                {"*/*"},
		"X-Fed-Secret":          {"s"},
		"X-Fed-Nameid":          {"jdoe"},
		"X-Fed-Nameid-2":        {"root"},
		"X-Fed-Urn-Oid-2-5-4-3": {"Zo%C3%AB%2C J.%0A,Jo"},
		"X-Fed-Attributes":      {"NameID-2=NameID,urn-oid-2-5-4-3=urn:oid:2.5.4.3"},
	}
	if !reflect.DeepEqual(header, want) {
		t.Errorf("got %v", header)
	}
}

func TestHeadersNeedTheSecret(t *testing.T) {
	for secret, want := range map[string]error{"": ErrMissing, "wrong": ErrInvalid, "right": nil} {
		_, err := Headers{Secret: "right"}.Read(http.Header{"X-Fed-Nameid": {"jdoe"}, "X-Fed-Secret": {secret}})
		if !errors.Is(err, want) {
			t.Errorf("%q: got %v, want %v", secret, err, want)
		}
	}
	if _, err := (Headers{}).Read(http.Header{"X-Fed-Secret": {""}}); err == nil {
		t.Error("a reader with no secret accepted the headers")
	}
}
