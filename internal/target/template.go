package target

import (
	_ "embed"

	"github.com/fedrig/fedrig/internal/scenarios"
)

var (
	//go:embed sp.yaml
	spTemplate string
	//go:embed idp.yaml
	idpTemplate string
)

// Template returns a commented target file to start from.
func Template(role scenarios.Side) string {
	if role == scenarios.IdP {
		return idpTemplate
	}
	return spTemplate
}
