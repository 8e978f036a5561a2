// Package target reads the file that describes an SP or IdP under test.
package target

import (
	"cmp"
	"crypto/x509"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/fedrig/fedrig/internal/browser"
	"github.com/fedrig/fedrig/internal/keys"
	"github.com/fedrig/fedrig/internal/scenarios"
	"github.com/fedrig/fedrig/internal/web"
	"github.com/fedrig/fedrig/internal/yamlfile"
	"github.com/fedrig/fedrig/mockidp"
	"github.com/fedrig/fedrig/mocksp"
)

// A Target is a target file. docs/targets.md describes each field.
type Target struct {
	Version int            `yaml:"version"`
	Name    string         `yaml:"name"`
	Role    scenarios.Side `yaml:"role"`
	// Metadata is a URL or a file. EntityID picks from an aggregate.
	Metadata string `yaml:"metadata"`
	EntityID string `yaml:"entityID"`

	// Start begins a sign-on at the target: at an SP a request, at an IdP an unsolicited response.
	Start string `yaml:"start"`
	// StartArtifact takes the place of Start where the response is to come by artifact.
	StartArtifact string `yaml:"startArtifact"`
	// Login is what a user does at an IdP's login page, or at an SP to be sent to the IdP.
	Login []Action `yaml:"login"`
	// Logout begins single logout at the target, with LogoutSteps on the page that it shows.
	Logout      string   `yaml:"logout"`
	LogoutSteps []Action `yaml:"logoutSteps"`

	SignedIn  SignedIn   `yaml:"signedIn"`
	SignedOut *SignedOut `yaml:"signedOut"`

	Users    Users                      `yaml:"users"`
	Features map[scenarios.Feature]bool `yaml:"features"`
	// Trust names files with the certificates of private CAs.
	Trust   []string          `yaml:"trust"`
	Timeout yamlfile.Duration `yaml:"timeout"`
	Mock    Mock              `yaml:"mock"`

	// Certificates are those of Trust.
	Certificates []*x509.Certificate `yaml:"-"`
	secrets      []secret
}

// An Action is one step on a page. Exactly one of Fill, Click and Wait is a selector.
type Action struct {
	Fill string `yaml:"fill"`
	// Value goes into the field, with {username} and {password} replaced.
	Value string `yaml:"value"`
	Click string `yaml:"click"`
	Wait  string `yaml:"wait"`
	// Optional passes over the action where nothing matches.
	Optional bool `yaml:"optional"`
}

// Selector returns what the action looks for.
func (a Action) Selector() string { return a.Fill + a.Click + a.Wait }

// FormLogin fills the fields named username and password, and submits their form.
func FormLogin() []Action {
	return []Action{
		{Fill: "[name=username]", Value: "{username}"},
		{Fill: "[name=password]", Value: "{password}"},
		{Click: "form:has([name=password]) button:not([type=button]), form:has([name=password]) input[type=submit]"},
	}
}

// SignedIn says where an SP shows its session.
type SignedIn struct {
	URL string `yaml:"url"`
	// Text is on that page for a user who is signed in, with {user} for the NameID.
	Text string `yaml:"text"`
	// Render loads the page in the browser's tab, for one that scripts build.
	Render bool `yaml:"render"`
}

// SignedOut describes that page when nobody is signed in. All that is set must match.
type SignedOut struct {
	Status int    `yaml:"status"`
	Text   string `yaml:"text"`
	// URL is a pattern for where the browser ends.
	URL string `yaml:"url"`
}

// Users are the people that scenarios call alice and bob.
type Users struct {
	Alice User `yaml:"alice"`
	Bob   User `yaml:"bob"`
}

// A User has a login at an IdP under test, or an identity at the mock IdP.
type User struct {
	Username   string              `yaml:"username"`
	Password   string              `yaml:"password"`
	NameID     string              `yaml:"nameID"`
	Attributes map[string][]string `yaml:"attributes"`
}

// Mock configures the target's partner.
type Mock struct {
	Listen    string `yaml:"listen"`
	PublicURL string `yaml:"publicURL"`
	EntityID  string `yaml:"entityID"`
	// HTTPS serves TLS with Key.
	HTTPS bool `yaml:"https"`
	// Key, NextKey and ECDSAKey name files with a private key and its certificate.
	Key      string `yaml:"key"`
	NextKey  string `yaml:"nextKey"`
	ECDSAKey string `yaml:"ecdsaKey"`
	// Proof, Username and Password authenticate the back channel.
	Proof    mocksp.Proof `yaml:"proof"`
	Username string       `yaml:"username"`
	Password string       `yaml:"password"`
	// Respond lies under every answer of the mock IdP.
	Respond mockidp.Outcome `yaml:"respond"`
}

// Load reads and checks a target file. It does not contact the target.
func Load(path string) (*Target, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	t, document, err := parse(path, data)
	if err != nil {
		return nil, err
	}
	if err := t.readFiles(filepath.Dir(path)); err != nil {
		return nil, document.Locate(err)
	}
	return t, nil
}

func parse(path string, data []byte) (*Target, yamlfile.Document, error) {
	t := &Target{}
	document, err := yamlfile.Decode(path, data, t)
	if err != nil {
		return nil, document, err
	}
	if err := t.complete(); err != nil {
		return nil, document, document.Locate(err)
	}
	t.Name = cmp.Or(t.Name, strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)))
	if t.Role == scenarios.IdP && len(t.Login) == 0 {
		t.Login = FormLogin()
	}
	return t, document, nil
}

func (t *Target) complete() error {
	if err := t.readEnvironment(); err != nil {
		return err
	}
	return errors.Join(t.mistakes()...)
}

// Patience returns how long to wait for one action.
func (t *Target) Patience() time.Duration {
	return cmp.Or(time.Duration(t.Timeout), browser.DefaultTimeout)
}

var namesUser = regexp.MustCompile(`\{(user|username|attribute:[^}]+)\}`)

func (t *Target) mistakes() (all []error) {
	unless := func(ok bool, field, message string) {
		if !ok {
			all = append(all, &yamlfile.FieldError{Field: field, Message: message})
		}
	}
	unless(t.Version == 1, "version", "this fedrig reads version 1")
	unless(t.Role != "", "role", "say what is under test: sp or idp")
	unless(t.Metadata != "", "metadata", "give the URL or the file of the target's metadata")
	unless(t.Timeout >= 0, "timeout", "it cannot be negative")
	for _, link := range [][2]string{
		{"start", t.Start}, {"startArtifact", t.StartArtifact}, {"logout", t.Logout},
		{"signedIn.url", t.SignedIn.URL}, {"mock.publicURL", t.Mock.PublicURL},
	} {
		unless(link[1] == "" || web.Origin(link[1]) != "", link[0], "give a whole URL that starts with http:// or https://")
	}
	switch t.Role {
	case scenarios.SP:
		unless(t.Start != "", "start", "give the URL that starts a sign-on")
		unless(t.SignedIn.URL != "", "signedIn.url", "give the URL of a page that shows who is signed in")
		unless(namesUser.MatchString(t.SignedIn.Text), "signedIn.text",
			`it must tell users apart: use "{user}" for the NameID, or "{username}", or "{attribute:NAME}"`)
		unless(t.SignedOut == nil || *t.SignedOut != SignedOut{}, "signedOut", "give status, text or url, or leave it out")
	case scenarios.IdP:
		unless(t.SignedIn == SignedIn{} && t.SignedOut == nil, "signedIn", "this is for role sp; the mock SP judges an IdP's answers")
	}
	for field, actions := range map[string][]Action{"login": t.Login, "logoutSteps": t.LogoutSteps} {
		for i, a := range actions {
			selector := a.Selector()
			unless(selector != "" && (selector == a.Fill || selector == a.Click || selector == a.Wait), fmt.Sprintf("%s[%d]", field, i),
				"give exactly one of fill, click and wait, with a selector; quote one that starts with # or [")
		}
	}
	for feature := range t.Features {
		if err := yamlfile.CheckChoice(string(feature), feature.Choices()); err != nil {
			unless(false, "features."+string(feature), err.Error())
		}
	}
	unless(!t.Features[scenarios.Bundled], "features.bundled", "only the bundled engine has this")
	unless(!t.Features[scenarios.StartsLogout] || t.Logout != "", "logout", "the feature starts-logout needs this URL")
	unless(!t.Features[scenarios.Unsolicited] || t.Start != "", "start", "the feature unsolicited needs this URL")
	if err := yamlfile.CheckChoice(string(t.Mock.Proof), []string{"signature", "basic", "certificate", "none"}); err != nil {
		unless(false, "mock.proof", err.Error())
	}
	if err := t.Mock.Respond.Validate(); err != nil {
		unless(false, "mock.respond", err.Error())
	}
	return all
}

// readFiles makes paths relative to the target file's folder, and reads the certificates.
func (t *Target) readFiles(folder string) error {
	paths := []*string{&t.Metadata, &t.Mock.Key, &t.Mock.NextKey, &t.Mock.ECDSAKey}
	for i := range t.Trust {
		paths = append(paths, &t.Trust[i])
	}
	for _, path := range paths {
		if *path != "" && web.Origin(*path) == "" && !filepath.IsAbs(*path) {
			*path = filepath.Join(folder, *path)
		}
	}
	for i, path := range t.Trust {
		data, err := os.ReadFile(path)
		var found []*x509.Certificate
		if err == nil {
			found, err = keys.ParseCertificates(data)
		}
		if err != nil {
			return &yamlfile.FieldError{Field: fmt.Sprintf("trust[%d]", i), Message: err.Error()}
		}
		t.Certificates = append(t.Certificates, found...)
	}
	return nil
}
