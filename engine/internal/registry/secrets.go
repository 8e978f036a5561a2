package registry

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

var notInVariables = regexp.MustCompile(`[^A-Z0-9]+`)

// placeholder stands for a secret wherever a partnership is shown. A configuration file reads it as the name of
// an environment variable.
func placeholder(name, field string) string {
	return "${" + notInVariables.ReplaceAllString(strings.ToUpper("fedrig_"+name+"_"+field), "_") + "}"
}

// Redacted returns the settings with a placeholder for each secret that is set.
func (e *Entry) Redacted() partnership.Partnership {
	p := e.Partnership
	for field, secret := range p.Secrets() {
		if *secret != "" {
			*secret = placeholder(p.Name, field)
		}
	}
	return p
}

// restoreSecrets undoes Redacted. It refuses any other placeholder, which would be a secret that anyone can guess.
func (e *Entry) restoreSecrets(p *partnership.Partnership) (problems partnership.Problems) {
	stored := e.Secrets()
	for field, secret := range p.Secrets() {
		if *secret == placeholder(e.Name, field) && *stored[field] != "" {
			*secret = *stored[field]
		} else if yamlfile.Variable(*secret) != "" {
			problems.Refuse(field, fmt.Errorf("%s stands for no stored secret: give the secret itself", *secret))
		}
	}
	return problems
}
