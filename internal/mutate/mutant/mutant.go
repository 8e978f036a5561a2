// Package mutant holds the probes that a mutated build of fedrig calls. No other build links it.
package mutant

import (
	"fmt"
	"os"
	"strconv"
	"sync"
)

// The environment of a mutated build.
const (
	// Off names the check, by its number, that is switched off.
	Off = "FEDRIG_CHECK_OFF"
	// Survey, when set, makes cases run one at a time, and each check say when it refuses.
	Survey = "FEDRIG_CHECK_SURVEY"
)

// The formats of a survey's lines, on the standard error.
const (
	PlayingLine = "playing %s\n"
	RefusedLine = "refused %d\n"
)

var (
	off, _    = strconv.Atoi(os.Getenv(Off))
	surveying = os.Getenv(Survey) != ""
	turn      sync.Mutex
)

// Refuses passes on what a check found, unless it is switched off. Numbers start at 1.
func Refuses(check int, found bool) bool {
	if found && surveying {
		fmt.Fprintf(os.Stderr, RefusedLine, check)
	}
	return found && check != off
}

// Error is Refuses for a check that gives an error.
func Error(check int, err error) error {
	if Refuses(check, err != nil) {
		return err
	}
	return nil
}

// Playing marks the start of a case, and returns the function that marks its end.
func Playing(id string) func() {
	if !surveying {
		return func() {}
	}
	turn.Lock()
	fmt.Fprintf(os.Stderr, PlayingLine, id)
	return turn.Unlock
}
