package mocksp_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mocksp"
)

var logoutBindings = []mocksp.Binding{mocksp.Redirect, mocksp.POST, mocksp.SOAP}

func TestLogoutFromTheMock(t *testing.T) {
	for _, via := range logoutBindings {
		t.Run(string(via), func(t *testing.T) {
			f := federate(t, mocksp.Config{})
			f.signOn(mocksp.Request{}, mockidp.Outcome{NameID: &mockidp.NameID{NameQualifier: "a & b", SPNameQualifier: "c", SPProvidedID: "d"}})
			f.click(f.sp.LogoutLink(mocksp.Logout{Via: via}))
			got := f.latest()
			if got.Kind != mocksp.ResultLogoutResponse || got.Status != "Success" || got.Binding != via || !got.Solicited || len(got.Broken) > 0 || f.signedIn() {
				t.Errorf("result: %+v", got)
			}
			request := f.idp.Journal(mockidp.Filter{Kind: "LogoutRequest"})[0]
			if len(request.Broken) > 0 || !strings.Contains(request.XML, `NameQualifier="a &amp; b" SPNameQualifier="c" SPProvidedID="d"`) {
				t.Errorf("the request: %+v", request)
			}
			f.checkSent()
		})
	}
}

func TestLogoutFromTheIdP(t *testing.T) {
	for _, via := range logoutBindings {
		for answer, status := range map[mocksp.LogoutAnswer][]string{mocksp.LogoutSucceeds: {"Success"}, mocksp.LogoutFails: {"Responder"}, mocksp.LogoutDown: nil} {
			t.Run(string(via)+"/"+string(answer), func(t *testing.T) {
				f := federate(t, mocksp.Config{})
				other := *f
				other.browser = newBrowser(t)
				other.signOn(mocksp.Request{})
				f.signOn(mocksp.Request{})
				check(t, f.sp.AnswerLogout(answer))
				f.open(f.idp.LogoutURL(via))

				if got := f.latest(); got.Kind != mocksp.ResultLogoutRequest || got.Binding != via || got.Refused {
					t.Errorf("result: %+v", got)
				}
				var answered []string
				for _, entry := range f.idp.Journal(mockidp.Filter{Kind: "LogoutResponse", Direction: journal.Received}) {
					answered = append(answered, entry.Status)
					if len(entry.Broken) > 0 {
						t.Errorf("the answer breaks %+v", entry.Broken)
					}
				}
				if !slices.Equal(answered, status) || f.signedIn() == (answer == mocksp.LogoutSucceeds) || !other.signedIn() {
					t.Errorf("answers %v; signed in %v, and in the other browser %v", answered, f.signedIn(), other.signedIn())
				}
				if answer == mocksp.LogoutSucceeds {
					f.checkSent()
				}
			})
		}
	}
}

func TestUnsignedLogoutRequestEndsNothing(t *testing.T) {
	for _, via := range logoutBindings {
		f := federate(t, mocksp.Config{})
		f.signOn(mocksp.Request{})
		check(t, f.idp.Enqueue(mockidp.Outcome{Faults: []mockidp.Fault{"unsigned"}}))
		f.open(f.idp.LogoutURL(via))
		if got := f.latest(); !breaks(got, "logout.authenticated") || !f.signedIn() {
			t.Errorf("by %s: %+v", via, got)
		}
	}
}

func TestLogoutWithNoSessionIsAScriptError(t *testing.T) {
	f := federate(t, mocksp.Config{})
	f.click(f.sp.LogoutLink(mocksp.Logout{}))
	if got := f.latest(); !got.Unreachable || !strings.Contains(got.Failure, "no session") {
		t.Errorf("result: %+v", got)
	}
}
