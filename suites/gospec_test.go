package suites

import (
	"context"
	"fmt"
	"testing"

	"github.com/onsi/ginkgo/v2"
	"github.com/onsi/ginkgo/v2/types"
	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/browser"
	"github.com/fedrig/fedrig/internal/report"
)

func TestAGoSpecThatJudgedNothingIsAnError(t *testing.T) {
	for err, want := range map[error]report.Status{
		fmt.Errorf("waiting for the browser: %w", context.DeadlineExceeded): report.Error,
		&browser.LoadError{Reason: browser.NetworkChanged}:                  report.Error,
		&browser.MissingError{Selector: "text=Finish"}:                      report.Failed,
	} {
		status, _ := verdictOf(ginkgo.SpecReport{State: types.SpecStateFailed, Failure: types.Failure{Message: failureOf(err)}})
		NewWithT(t).Expect(status).To(Equal(want), "%v", err)
	}
}
