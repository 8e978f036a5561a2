package suites_test

import (
	"os"
	"testing"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/gomega"

	"github.com/fedrig/fedrig/suites"
)

// TestCatalogue runs the specs of `fedrig test`. FEDRIG_DRIVER=http runs them with no browser,
// and -ginkgo.focus picks some by id.
func TestCatalogue(t *testing.T) {
	suites.Register(suites.Options{Driver: os.Getenv("FEDRIG_DRIVER")})
	gomega.RegisterFailHandler(ginkgo.Fail)
	ginkgo.RunSpecs(t, "The catalogue against the bundled engine")
}
