package scenarios

import (
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mockprovisioner"
	"github.com/fedrig/fedrig/mocksp"
)

// A Step does one thing. Exactly one field is set, beside the optional SP.
type Step struct {
	// SignOn runs a whole sign-on, with a login where one is asked for.
	SignOn *SignOn `yaml:"signOn"`
	// Login logs this user in if a login page is shown, and otherwise does nothing.
	Login  string  `yaml:"login"`
	Logout *Logout `yaml:"logout"`
	// Deliver sends the first or last sign-on response of the scenario to the SP, from the
	// current browser: once more, or for the first time after SignOn.Hold.
	Deliver Delivery `yaml:"deliver"`

	// Respond scripts the mock IdP's next message.
	Respond *mockidp.Outcome `yaml:"respond"`

	// Request clicks a link at the mock SP that sends this request. It does not log in.
	Request *mocksp.Request `yaml:"request"`
	// Resolve has the mock SP resolve the newest artifact that any mock SP received.
	Resolve *mocksp.Resolution `yaml:"resolve"`
	// AnswerLogout sets how the mock SP treats logout requests from now on.
	AnswerLogout mocksp.LogoutAnswer `yaml:"answerLogout"`
	// SP picks the mock SP of this step: first (the default), second or third.
	SP Instance `yaml:"sp"`

	// Open goes to a URL, and Post submits a form to one.
	Open string `yaml:"open"`
	Post *Post  `yaml:"post"`
	// Click clicks what a selector finds.
	Click string `yaml:"click"`
	// Browser switches to the browser of this name. A new name starts with no cookies.
	// A scenario starts in the one named first.
	Browser string `yaml:"browser"`
	// Headers are added to the current browser's later requests.
	Headers map[string]string `yaml:"headers"`
	Cookies *Cookies          `yaml:"cookies"`

	// Advance moves the clock of the bundled engine and the mocks. At another target, up to
	// five seconds really pass.
	Advance mockidp.Duration `yaml:"advance"`
	// Engine does something to the bundled engine: restart, deactivate or activate.
	Engine EngineAction `yaml:"engine"`

	// Provisioner scripts the mock provisioning application. Release ends its slow wait, and
	// lets the waiting page go on.
	Provisioner *mockprovisioner.Script `yaml:"provisioner"`
	Release     bool                    `yaml:"release"`

	Expect *Expect `yaml:"expect"`
}

// SignOn describes a sign-on. The zero value has alice start at the SP.
type SignOn struct {
	User string `yaml:"user"`
	// Unsolicited starts at the IdP. A SAML 1.1 sign-on at an SP under test always does.
	Unsolicited bool `yaml:"unsolicited"`
	// RelayState goes with the link, as TARGET in SAML 1.1.
	RelayState string `yaml:"relayState"`
	// Query is appended, as typed, to the target's own link.
	Query string `yaml:"query"`
	// Hold stops the browser before it hands the response to the SP.
	Hold bool `yaml:"hold"`
}

// Logout describes the start of a single logout.
type Logout struct {
	// From is the side that starts it. The default is the mock.
	From Side `yaml:"from"`
	// Via is the binding of the mock's request: redirect, post or soap.
	Via mocksp.Binding `yaml:"via"`
	// RelayState and Faults script the mock SP's request. Respond scripts the mock IdP's.
	RelayState string         `yaml:"relayState"`
	Faults     []mocksp.Fault `yaml:"faults"`
}

// AtMockSP returns the script of a logout that the mock SP starts.
func (l Logout) AtMockSP() mocksp.Logout {
	return mocksp.Logout{Via: l.Via, RelayState: l.RelayState, Faults: l.Faults}
}

// Post is a form that another site submits.
type Post struct {
	URL  string            `yaml:"url"`
	Form map[string]string `yaml:"form"`
}

// Cookies acts on the current browser's cookies whose names match a pattern. At least one must.
type Cookies struct {
	Name string `yaml:"name"`
	// Do is alter, drop, save, or restore, which puts the saved cookies into the current browser.
	Do CookieAction `yaml:"do"`
}

// Delivery says which response to deliver.
type Delivery string

// Choices lists the values.
func (Delivery) Choices() []string { return []string{"first", "last"} }

// Instance names one of the mock SPs.
type Instance string

// Choices lists the values.
func (Instance) Choices() []string { return []string{"first", "second", "third"} }

// EngineAction is something to do to the bundled engine.
type EngineAction string

// Choices lists the values.
func (EngineAction) Choices() []string { return []string{"restart", "deactivate", "activate"} }

// CookieAction is something to do to cookies.
type CookieAction string

// Choices lists the values.
func (CookieAction) Choices() []string { return []string{"alter", "drop", "save", "restore"} }
