package suites

import (
	"errors"
	"fmt"
	"slices"

	"github.com/fedrig/fedrig/internal/runner"
	"github.com/fedrig/fedrig/internal/scenarios"
	"github.com/fedrig/fedrig/internal/target"
	"github.com/fedrig/fedrig/internal/texts"
)

// A Case describes one spec.
type Case struct {
	ID    string `json:"id"`
	Title string `json:"title"`
	// Level is must, should, interop or vendor.
	Level  string   `json:"level"`
	Covers []string `json:"covers"`
	// Needs are the features without which a target skips the case.
	Needs []string `json:"needs"`
	Why   string   `json:"why,omitempty"`
	Mend  string   `json:"mend,omitempty"`
	// Case is the id without the values of each, which the runs of one case share.
	Case string `json:"case"`
}

// A spec is a scenario or, where code is set, a description in that form of a spec written in Go.
type spec struct {
	scenarios.Scenario
	code *goSpec
}

// List returns the cases that the options select, in the order in which they run.
func List(opts Options) ([]Case, error) {
	t, err := loadTarget(opts)
	if err != nil {
		return nil, err
	}
	all, err := allSpecs(opts)
	if err != nil {
		return nil, err
	}
	selected, err := selectSpecs(all, opts, t)
	cases := make([]Case, len(selected))
	for i, s := range selected {
		cases[i] = Case{s.ID, s.Title, string(s.Level), append([]string{}, s.Covers...), []string{}, s.Why, s.Mend, s.Case}
		for _, feature := range s.Needs {
			cases[i].Needs = append(cases[i].Needs, string(feature))
		}
	}
	return cases, err
}

func loadTarget(opts Options) (*target.Target, error) {
	if opts.Target == "" {
		return nil, nil
	}
	return target.Load(opts.Target)
}

func allSpecs(opts Options) ([]spec, error) {
	loaded, err := scenarios.Load(opts.Scenarios...)
	problems := []error{err}
	var all []spec
	// These come first, so that they run while the pool plays the scenarios.
	for _, code := range goSpecs() {
		all = append(all, code.describe())
	}
	for i, s := range loaded {
		if i == 0 || s.Case != loaded[i-1].Case {
			problems = append(problems, runner.Validate(s))
		}
		all = append(all, spec{Scenario: s})
	}
	return all, errors.Join(problems...)
}

func matchesAny(globs []string, id string) bool {
	return slices.ContainsFunc(globs, func(glob string) bool { return texts.MatchID(glob, id) })
}

// selectSpecs refuses a glob that matches nothing, since a typing error must not pass for a clean run.
func selectSpecs(all []spec, opts Options, t *target.Target) ([]spec, error) {
	for _, glob := range slices.Concat(opts.Run, opts.Skip) {
		if !slices.ContainsFunc(all, func(s spec) bool { return texts.MatchID(glob, s.ID) }) {
			return nil, fmt.Errorf("no case matches %q; `fedrig list` shows the ids", glob)
		}
	}
	shard, shards := 1, 1
	if opts.Shard != "" {
		_, err := fmt.Sscanf(opts.Shard, "%d/%d", &shard, &shards)
		if err != nil || shard < 1 || shard > shards || opts.Shard != fmt.Sprint(shard, "/", shards) {
			return nil, fmt.Errorf("the shard is %q; write K/N, with K from 1 to N", opts.Shard)
		}
	}
	var selected []spec
	matched := 0
	for _, s := range all {
		// The bundled vendor cases describe the engine, and say nothing of another product.
		applies := t == nil || (s.Side() == t.Role && s.Level != scenarios.Vendor)
		if !applies || matchesAny(opts.Skip, s.ID) || (len(opts.Run) > 0 && !matchesAny(opts.Run, s.ID)) {
			continue
		}
		if matched++; (matched-1)%shards == shard-1 {
			selected = append(selected, s)
		}
	}
	if len(selected) == 0 {
		return nil, errors.New("no case is left to run" + leftOut(t))
	}
	return selected, nil
}

func leftOut(t *target.Target) string {
	if t == nil {
		return ""
	}
	return fmt.Sprintf("; this target gets only the cases under %s/ that are not of level vendor", t.Role)
}
