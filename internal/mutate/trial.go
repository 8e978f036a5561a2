package main

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/internal/mutate/mutant"
)

// A suite is a binary with probes that runs named tests: the catalogue's cases, or a package's tests.
type suite struct {
	binary, folder string
	// arguments returns those that run the named tests.
	arguments func(names []string) []string
	// failure finds the name of a test that did not pass in a line of output.
	failure *regexp.Regexp
	// refusedIn has the tests in which each check, by its number, refused something.
	refusedIn map[int][]string
}

func (s *suite) command(ctx context.Context, setting string, names ...string) *exec.Cmd {
	command := exec.CommandContext(ctx, s.binary, s.arguments(names)...)
	command.Dir, command.Env = s.folder, append(os.Environ(), setting)
	return command
}

func surveyCatalogue(ctx context.Context, binary string) (*suite, error) {
	s := &suite{binary: binary, failure: regexp.MustCompile(`^ *\d+/\d+ (?:failed|error) +(\S+)`), refusedIn: map[int][]string{}}
	s.arguments = func(names []string) []string {
		arguments := []string{"test", "--driver", "http"}
		for _, id := range names {
			arguments = append(arguments, "--run", id)
		}
		return arguments
	}
	return s, s.survey(ctx)
}

func surveyTests(ctx context.Context, binary, folder string) (*suite, error) {
	s := &suite{binary: binary, folder: folder, failure: regexp.MustCompile(`^--- FAIL: (\S+)`), refusedIn: map[int][]string{}}
	s.arguments = func(names []string) []string {
		return []string{"-test.timeout", "2m", "-test.run", "^(" + strings.Join(names, "|") + ")$"}
	}
	names, err := exec.CommandContext(ctx, binary, "-test.list", "^Test").Output()
	for _, name := range strings.Fields(string(names)) {
		if err == nil {
			err = s.survey(ctx, name)
		}
	}
	return s, err
}

// survey runs one test, or the whole catalogue, with every check on, and notes where each one refuses.
func (s *suite) survey(ctx context.Context, name ...string) error {
	var results, lines bytes.Buffer
	command := s.command(ctx, mutant.Survey+"=1", name...)
	command.Stdout, command.Stderr = &results, &lines
	if err := command.Run(); err != nil {
		return fmt.Errorf("a test fails with every check on: %w\n%s", err, &results)
	}
	playing := strings.Join(name, "")
	for line := range strings.Lines(lines.String()) {
		var number int
		if _, err := fmt.Sscanf(line, mutant.RefusedLine, &number); err != nil {
			_, _ = fmt.Sscanf(line, mutant.PlayingLine, &playing) // any other line is not a probe's
		} else if playing != "" && !slices.Contains(s.refusedIn[number], playing) {
			s.refusedIn[number] = append(s.refusedIn[number], playing)
		}
	}
	return nil
}

// notice switches a check off, runs the tests in which it refused, and returns the first that does not pass, or "".
func (s *suite) notice(ctx context.Context, number int) (string, error) {
	if len(s.refusedIn[number]) == 0 {
		return "", nil
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	command := s.command(ctx, fmt.Sprint(mutant.Off, "=", number), s.refusedIn[number]...)
	output, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		return "", err
	}
	lines := bufio.NewScanner(output)
	for lines.Buffer(nil, 64<<20); lines.Scan(); {
		if match := s.failure.FindStringSubmatch(lines.Text()); match != nil {
			stop()
			_ = command.Wait() // it was killed
			return match[1], nil
		}
	}
	return "", command.Wait()
}
