package mockprovisioner

import (
	"github.com/fedrig/fedrig/internal/mock"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// Script says how the application treats each user who arrives. The zero value asks for a login and succeeds.
type Script struct {
	Outcome Outcome `yaml:"outcome,omitempty" json:"outcome,omitempty"`
	// AutoLogin skips the login form.
	AutoLogin bool `yaml:"autoLogin,omitempty" json:"autoLogin,omitempty"`
	// Delay ends the wait of [Slow] by the mock's clock. Without it, the wait lasts until
	// [Server.Release] or the button on the waiting page.
	Delay Duration `yaml:"delay,omitempty" json:"delay,omitempty"`
}

// Duration is a time.Duration that YAML and JSON spell as text, such as 90s.
type Duration = yamlfile.Duration

// Outcome is what follows the login.
type Outcome string

const (
	// Succeed creates the account and sends the browser back. It is the default.
	Succeed Outcome = "succeed"
	// Slow shows a waiting page first, and then succeeds.
	Slow Outcome = "slow"
	// Refuse answers 403 and creates nothing.
	Refuse Outcome = "refuse"
	// ReturnWithoutCreating sends the browser back with no account made.
	ReturnWithoutCreating Outcome = "returnWithoutCreating"
	// CreateOther makes an account for another login ID, and sends the browser back.
	CreateOther Outcome = "createOther"
	// Fail answers 500 and creates nothing.
	Fail Outcome = "fail"
	// NeverReturn creates the account and keeps the browser.
	NeverReturn Outcome = "neverReturn"
)

// Choices lists the outcomes.
func (Outcome) Choices() []string {
	return []string{
		string(Succeed), string(Slow), string(Refuse), string(ReturnWithoutCreating),
		string(CreateOther), string(Fail), string(NeverReturn),
	}
}

// Validate names the first field that is wrong, with its valid choices.
func (s Script) Validate() error {
	if err := mock.OneOf("outcome", string(s.Outcome), s.Outcome.Choices()...); err != nil {
		return err
	}
	if s.Delay < 0 || (s.Delay > 0 && s.Outcome != Slow) {
		return mock.FieldError("delay", "must be above zero, and goes with the outcome slow")
	}
	return nil
}
