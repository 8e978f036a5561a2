package openformat

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"reflect"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

const testSecret = "correct horse battery staple"

var jdoe = Identity{NameID: "jdoe", LoginID: "jdoe", Attributes: []Attribute{{"role", []string{"admin", "dev"}}}}

func identities() *rapid.Generator[Identity] {
	text := rapid.OneOf(rapid.String(), rapid.SampledFrom([]string{"", " ", "NAMEID", "secret", "a_b", "A-B", "a-b-2", "1 2", "%2C,\r\n"}))
	return rapid.Custom(func(t *rapid.T) (id Identity) {
		for _, p := range id.properties() {
			*p.value = text.Draw(t, p.name)
		}
		for _, name := range rapid.SliceOfN(text, 0, 6).Draw(t, "names") {
			id.Attributes = append(id.Attributes, Attribute{name, append([]string(nil), rapid.SliceOfN(text, 0, 4).Draw(t, "values")...)})
		}
		return id
	})
}

// member has n groups, each named by format and that many bytes that do not compress.
func member(n int, format string, noise int) Identity {
	groups := Attribute{Name: "groups"}
	for i := range n {
		sum := sha256.Sum256(fmt.Append(nil, i))
		groups.Values = append(groups.Values, fmt.Sprintf(format, sum[:noise]))
	}
	return Identity{LoginID: "jdoe", Attributes: []Attribute{groups}}
}

// deliver returns the request that a browser sends after Write.
func deliver(t *testing.T, c Cookie, id Identity) *http.Request {
	t.Helper()
	w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/", nil)
	if err := c.Write(w, r, id); err != nil {
		t.Fatal(err)
	}
	for _, cookie := range w.Result().Cookies() {
		if size := len(cookie.String()); size > 4096 {
			t.Errorf("%s has %d bytes", cookie.Name, size)
		}
		r.AddCookie(cookie)
	}
	return r
}

func TestPlaintextLayout(t *testing.T) {
	const want = "1 2 6 NameID 4 jdoe 7 LoginID 4 jdoe 1 4 role 2 5 admin 3 dev"
	if got := string(marshal(jdoe)); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	for _, bad := range []string{"", "2 0 0", "1 0", "1 0 0 ", "1 1 6 NameID 9 jdoe 0", "1 0 99999999999", "1 1 9 ExpiresON 1 x 0"} {
		if _, err := unmarshal([]byte(bad)); !errors.Is(err, ErrInvalid) {
			t.Errorf("%q: got %v", bad, err)
		}
	}
}

func TestAnyIdentitySurvivesSealing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		id := identities().Draw(t, "id")
		sealed, err := Cookie{Secret: testSecret, KeyBits: rapid.SampledFrom([]int{0, 128, 192, 256}).Draw(t, "bits")}.Seal(id)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := (Cookie{Secret: testSecret}).Open(sealed); err != nil || !reflect.DeepEqual(got, id) {
			t.Fatalf("got %+v, %v", got, err)
		}
	})
}

func TestAlteredExpiredAndForeignCookiesAreRefused(t *testing.T) {
	now := time.Unix(1_800_000_000, 0)
	c := Cookie{Secret: testSecret, Now: func() time.Time { return now }}
	sealed, err := c.Seal(Identity{LoginID: "jdoe", Expires: now.Add(time.Second)})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := c.Open(sealed); err != nil {
		t.Fatal(err)
	}
	for i := range sealed {
		other := "A"
		if sealed[i] == 'A' {
			other = "B"
		}
		for _, altered := range []string{sealed[:i], sealed[:i] + other + sealed[i+1:]} {
			if _, err := c.Open(altered); !errors.Is(err, ErrInvalid) {
				t.Errorf("%s: got %v", altered, err)
			}
		}
	}
	if _, err := (Cookie{Secret: "another"}).Open(sealed); !errors.Is(err, ErrInvalid) {
		t.Errorf("another secret: got %v", err)
	}
	now = now.Add(time.Second)
	if _, err := c.Open(sealed); !errors.Is(err, ErrExpired) || errors.Is(err, ErrInvalid) {
		t.Errorf("at its expiry: got %v", err)
	}
	if _, err := c.Read(httptest.NewRequest(http.MethodGet, "/", nil)); !errors.Is(err, ErrMissing) {
		t.Errorf("no cookie: got %v", err)
	}
}

func TestThreeHundredGroupsArriveWhole(t *testing.T) {
	c := Cookie{Secret: testSecret}
	const dn = "CN=Application access %x,OU=Security Groups,OU=Corporate,DC=example,DC=test"
	for noise, headerLimit := range map[int]int{8: 8000, 16: 16000, 32: 32000} {
		id := member(300, dn, noise)
		r := deliver(t, c, id)
		if got, err := c.Read(r); err != nil || !reflect.DeepEqual(got, id) {
			t.Errorf("%d random bytes a name: %v", noise, err)
		}
		if size := len(r.Header.Get("Cookie")); size > headerLimit {
			t.Errorf("%d random bytes a name: the Cookie header has %d bytes", noise, size)
		}
	}
}

func TestALostPartIsNamed(t *testing.T) {
	c := Cookie{Secret: testSecret}
	r := deliver(t, c, member(300, "%x", 16))
	r.Header.Set("Cookie", strings.Replace(r.Header.Get("Cookie"), "SMDEFAULT_2", "other", 1))
	if _, err := c.Read(r); !errors.Is(err, ErrInvalid) || !strings.Contains(err.Error(), "SMDEFAULT_2") {
		t.Errorf("got %v", err)
	}
}

func TestAShorterValueRemovesStaleParts(t *testing.T) {
	c := Cookie{Secret: testSecret}
	r, w := deliver(t, c, member(300, "%x", 16)), httptest.NewRecorder()
	if err := c.Write(w, r, jdoe); err != nil {
		t.Fatal(err)
	}
	set := w.Result().Cookies()
	if len(set) != len(r.Cookies()) || set[0].MaxAge != 0 || set[1].MaxAge != -1 {
		t.Errorf("got %v", set)
	}
}

func TestTooMuchDataSetsNothing(t *testing.T) {
	for _, id := range []Identity{member(2000, "%x", 32), {NameID: strings.Repeat("a", maxPlaintext)}} {
		w := httptest.NewRecorder()
		err := Cookie{Secret: testSecret}.Write(w, httptest.NewRequest(http.MethodGet, "/", nil), id)
		if !errors.Is(err, ErrTooLarge) || len(w.Header()) != 0 {
			t.Errorf("got %v and %d headers", err, len(w.Header()))
		}
	}
}

func TestValidateNamesTheField(t *testing.T) {
	for field, settings := range map[string]interface{ Validate() error }{
		"secret:":       Cookie{},
		"keyBits:":      Cookie{Secret: "s", KeyBits: 512},
		"name:":         Cookie{Secret: "s", Name: "a b"},
		"domain:":       Cookie{Secret: "s", Domain: "http://a"},
		"secret: is":    Headers{},
		`prefix: "a b"`: Headers{Secret: "s", Prefix: "a b"},
		`prefix: "x_"`:  Headers{Secret: "s", Prefix: "x_"},
	} {
		if err := settings.Validate(); err == nil || !strings.HasPrefix(err.Error(), field) {
			t.Errorf("%s got %v", field, err)
		}
	}
}

func FuzzPlaintext(f *testing.F) {
	f.Add(marshal(jdoe))
	f.Fuzz(func(t *testing.T, plaintext []byte) {
		id, err := unmarshal(plaintext)
		if err != nil {
			return
		}
		if again, err := unmarshal(marshal(id)); err != nil || !reflect.DeepEqual(again, id) {
			t.Errorf("%+v came back as %+v, %v", id, again, err)
		}
	})
}
