package suites

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/fedrig/fedrig/internal/baseline"
	"github.com/fedrig/fedrig/internal/report"
	"github.com/fedrig/fedrig/internal/scenarios"
)

func loadBaseline(opts Options, all []spec) (baseline.List, error) {
	if opts.Baseline == "" || opts.WriteBaseline {
		return nil, nil
	}
	ids := make([]string, len(all))
	for i, s := range all {
		ids[i] = s.ID
	}
	return baseline.Load(opts.Baseline, ids)
}

// record weighs a result against its level and the baseline, and adds it to the report.
func (r *run) record(result report.Result) report.Result {
	result.Rerun = r.rerun(result.ID)
	entry, listed := r.known.Find(result.ID)
	lenient := !r.report.Strict && (result.Level == string(scenarios.Should) || result.Level == string(scenarios.Interop))
	switch {
	case result.Status == report.Failed && listed:
		result.Status, result.Message = report.Known, strings.TrimSpace(entry.Comment+"\n"+result.Message)
	case result.Status == report.Failed && lenient:
		result.Status = report.Warning
	case result.Status == report.Passed && listed:
		result.Status, result.Mend = report.Failed, "Take it out of the baseline."
		result.Message = fmt.Sprintf("it passes, but %s:%d lists it as a known failure", r.opts.Baseline, entry.Line)
	}
	r.report.Partial = r.report.Partial || result.Status == report.Skipped
	r.report.Results = append(r.report.Results, result)
	r.progress.Add(result)
	return result
}

var shellSafe = regexp.MustCompile(`^[\w./:@=+-]+$`)

func (r *run) rerun(id string) string {
	words := []string{"fedrig", "test"}
	if r.target != nil {
		words = append(words, "--target", r.opts.Target, "--data", r.opts.DataDir)
	}
	for _, folder := range r.opts.Scenarios {
		words = append(words, "--scenarios", folder)
	}
	if r.opts.Driver == "http" {
		words = append(words, "--driver", "http")
	}
	for i, word := range words {
		if !shellSafe.MatchString(word) {
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(append(words, "--run", id), " ")
}
