// Package baseline reads and writes lists of known failures.
//
// A line holds a glob over ids, and a comment after a #. An entry with no comment of its own
// takes that of the comment lines above it, up to the last blank line.
package baseline

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/internal/report"
	"github.com/fedrig/fedrig/internal/texts"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// An Entry is one line of a baseline.
type Entry struct {
	Glob, Comment string
	Line          int
}

// A List is a baseline.
type List []Entry

// Load reads a baseline, and refuses an entry that matches none of the ids.
func Load(path string, ids []string) (List, error) {
	list, err := read(path)
	if err != nil {
		return nil, fmt.Errorf("reading the baseline: %w", err)
	}
	var problems []error
	for _, entry := range list {
		if !slices.ContainsFunc(ids, func(id string) bool { return texts.MatchID(entry.Glob, id) }) {
			problems = append(problems, fmt.Errorf("%s:%d: no case matches %q; `fedrig list` shows the ids", path, entry.Line, entry.Glob))
		}
	}
	return list, errors.Join(problems...)
}

func read(path string) (List, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	text, err := yamlfile.Text(path, data)
	return parse(text), err
}

func parse(text string) List {
	var list List
	var above string
	afterEntry := false
	for i, line := range strings.Split(text, "\n") {
		glob, comment, commented := strings.Cut(line, "#")
		glob, comment = strings.TrimSpace(glob), strings.TrimSpace(comment)
		switch {
		case glob != "" && commented:
			list = append(list, Entry{glob, comment, i + 1})
		case glob != "":
			list = append(list, Entry{glob, above, i + 1})
		case !commented || afterEntry:
			above = comment
		default:
			above = strings.TrimSpace(above + " " + comment)
		}
		afterEntry = glob != ""
	}
	return list
}

// Find returns the first entry that matches an id.
func (l List) Find(id string) (Entry, bool) {
	for _, entry := range l {
		if texts.MatchID(entry.Glob, id) {
			return entry, true
		}
	}
	return Entry{}, false
}

// Write lists the cases that failed. Of a file that is already there it keeps the comments,
// and the entries for cases that were not judged in this run.
func Write(path string, results []report.Result) error {
	earlier, err := read(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	var list List
	for _, entry := range earlier {
		judged := slices.ContainsFunc(results, func(r report.Result) bool {
			return r.Status != report.Skipped && r.Status != report.Error && texts.MatchID(entry.Glob, r.ID)
		})
		if !judged {
			list = append(list, entry)
		}
	}
	for _, result := range results {
		if result.Status == report.Failed || result.Status == report.Warning {
			entry, _ := earlier.Find(result.ID)
			if entry.Comment == "" {
				entry.Comment = result.Level + ": " + result.Title
			}
			list = append(list, Entry{Glob: result.ID, Comment: entry.Comment})
		}
	}
	slices.SortStableFunc(list, func(a, b Entry) int { return strings.Compare(a.Glob, b.Glob) })
	return os.WriteFile(path, []byte(list.format()), 0o644)
}

func (l List) format() string {
	var text strings.Builder
	text.WriteString("# Known failures. One that starts to pass fails the run until it is taken out.\n\n")
	for _, entry := range l {
		fmt.Fprintln(&text, strings.TrimSuffix(entry.Glob+"  # "+strings.Join(strings.Fields(entry.Comment), " "), "  # "))
	}
	return text.String()
}
