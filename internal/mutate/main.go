// Command mutate shows that a broken rule fails a test. It switches off the engine's checks, one at a time, and runs
// the cases in which that check refused something, and then such Go tests. One must fail, unless unnoticed.txt says
// why none does. Arguments pick the checks whose names hold one of them.
//
// It compiles once, where a general mutation tester would compile, and run everything, for each check.
package main

import (
	"context"
	_ "embed"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"
)

//go:embed unnoticed.txt
var unnoticedFile string

func unnoticed() []string {
	return slices.DeleteFunc(strings.Split(unnoticedFile, "\n"), func(line string) bool { return line == "" || line[0] == '#' })
}

// An outcome is what came of switching one check off.
type outcome string

const (
	failsCase outcome = "fails a case"
	failsTest outcome = "fails a Go test"
	excused   outcome = "unnoticed, as listed"
	wrong     outcome = "WRONG"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:])
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "mutate:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, picked []string) error {
	folder, err := os.MkdirTemp("", "fedrig-mutate-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	overlayPath, checks, err := writeOverlay(folder)
	if err != nil {
		return err
	}
	isPicked := func(c check) bool {
		return len(picked) == 0 || slices.ContainsFunc(picked, func(part string) bool { return strings.Contains(c.name, part) })
	}
	if !slices.ContainsFunc(checks, isPicked) {
		return fmt.Errorf("no check has any of %q in its name", picked)
	}
	suites, err := buildSuites(ctx, overlayPath)
	if err != nil {
		return err
	}
	var counting sync.Mutex
	counts := map[outcome]int{}
	var trials errgroup.Group
	trials.SetLimit(runtime.GOMAXPROCS(0))
	for i, c := range checks {
		if isPicked(c) && ctx.Err() == nil {
			trials.Go(func() error {
				result, detail := try(ctx, suites, i+1, slices.Contains(unnoticed(), c.name))
				counting.Lock()
				defer counting.Unlock()
				counts[result]++
				fmt.Printf("%s\n\t%s%s\n", c.name, result, detail)
				return ctx.Err()
			})
		}
	}
	if err := trials.Wait(); err != nil {
		return err
	}
	fmt.Println()
	for _, result := range []outcome{failsCase, failsTest, excused} {
		fmt.Printf("%4d %s\n", counts[result], result)
	}
	if counts[wrong] > 0 {
		return fmt.Errorf("%d checks are marked %s: add a test, or mend internal/mutate/unnoticed.txt", counts[wrong], wrong)
	}
	return ctx.Err()
}

func try(ctx context.Context, suites []*suite, number int, listed bool) (result outcome, detail string) {
	for i, s := range suites {
		switch failed, err := s.notice(ctx, number); {
		case err != nil:
			return wrong, fmt.Sprint(": it could not be judged: ", err)
		case failed == "":
		case listed:
			return wrong, ": it is listed as unnoticed, but fails " + failed
		case i == 0:
			return failsCase, ": " + failed
		default:
			return failsTest, ": " + failed
		}
	}
	if listed {
		return excused, ""
	}
	return wrong, ": nothing fails without it"
}
