// Package scenarios holds the catalogue of conformance cases. docs/scenarios.md describes their format, and
// the package suites lists and runs them.
package scenarios

import (
	"embed"
	"io/fs"
)

//go:embed catalogue
var catalogue embed.FS

// Files returns the catalogue's YAML files, which are under the folder catalogue.
func Files() fs.FS { return catalogue }
