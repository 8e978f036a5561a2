// Package report holds the results of a run and writes them as JSON, JUnit XML and HTML.
package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// A Status is the verdict on one case.
type Status string

// The statuses.
const (
	Passed  Status = "passed"
	Failed  Status = "failed"
	Warning Status = "warning" // a should or interop case failed, and the run is not strict
	Error   Status = "error"   // the case could not be judged
	Skipped Status = "skipped" // the target lacks a feature
	Known   Status = "known"   // it failed, as the baseline says
)

var statuses = []Status{Passed, Failed, Error, Warning, Known, Skipped}

// A Report is one run.
type Report struct {
	Version int       `json:"version"`
	Target  string    `json:"target"`
	Driver  string    `json:"driver"`
	Strict  bool      `json:"strict"`
	Started time.Time `json:"started"`
	Seconds float64   `json:"seconds"`
	// Partial is set where cases were skipped.
	Partial bool `json:"partial"`
	// Problem says why the run as a whole cannot be trusted. Nothing then counts as passed.
	Problem string   `json:"problem,omitempty"`
	Results []Result `json:"results"`
}

// A Result is the verdict on one case, with its evidence.
type Result struct {
	ID      string   `json:"id"`
	Title   string   `json:"title"`
	Status  Status   `json:"status"`
	Level   string   `json:"level"`
	Covers  []string `json:"covers"`
	Seconds float64  `json:"seconds"`
	// Message says what was expected and what happened, or why the case was skipped.
	Message string `json:"message,omitempty"`
	Why     string `json:"why,omitempty"`
	Mend    string `json:"mend,omitempty"`
	Rerun   string `json:"rerun,omitempty"`
	Hops    []Hop  `json:"hops,omitempty"`

	// Messages and Screenshot (PNG) go into the HTML report only.
	Messages   []Message `json:"-"`
	Screenshot []byte    `json:"-"`
}

// A Hop is one request, by a browser or on a back channel.
type Hop struct {
	From   string `json:"from"`
	To     string `json:"to"`
	Method string `json:"method"`
	URL    string `json:"url"`
	// Carries names the SAML fields or the message that it carried.
	Carries string `json:"carries,omitempty"`
	// Answer is the HTTP status, or what happened in its place.
	Answer string `json:"answer,omitempty"`
}

func (h Hop) String() string {
	text := fmt.Sprintf("%s -> %s: %s %s", h.From, h.To, h.Method, h.URL)
	if h.Carries != "" {
		text += " [" + h.Carries + "]"
	}
	if h.Answer != "" {
		text += " => " + h.Answer
	}
	return text
}

// A Message is a decoded message that a mock sent or received.
type Message struct {
	Title string
	XML   string
	// Notes are its scripted faults and the rules that it breaks.
	Notes []string
}

// Explanation returns the message with the hops that led there.
func (r Result) Explanation() string {
	lines := []string{r.Message}
	if len(r.Hops) > 0 {
		lines = append(lines, "hops:")
	}
	for _, hop := range r.Hops {
		lines = append(lines, "  "+hop.String())
	}
	return strings.Join(lines, "\n")
}

// Area returns the first two words of the id, such as sp/signature.
func (r Result) Area() string {
	words := strings.SplitN(r.ID, "/", 3)
	if len(words) < 3 {
		return words[0]
	}
	return words[0] + "/" + words[1]
}

// SecondsSince returns the time that has passed, to the millisecond.
func SecondsSince(start time.Time) float64 { return float64(time.Since(start).Milliseconds()) / 1000 }

// Count returns how many results have a status.
func (r *Report) Count(status Status) int {
	n := 0
	for _, result := range r.Results {
		if result.Status == status {
			n++
		}
	}
	return n
}

// Distrust records why the run cannot be trusted, and withdraws every verdict.
func (r *Report) Distrust(problem string) {
	r.Problem = problem
	for i, result := range r.Results {
		if result.Status != Skipped && result.Status != Error {
			r.Results[i].Status = Error
			r.Results[i].Message = strings.TrimSpace("not judged, since the run cannot be trusted\n" + result.Message)
		}
	}
}

// Summary returns the counts in one line.
func (r *Report) Summary() string {
	var counts []string
	for _, status := range statuses {
		n, word := r.Count(status), string(status)
		if n != 1 && (status == Error || status == Warning) {
			word += "s"
		}
		if n > 0 || status == Passed || status == Failed {
			counts = append(counts, fmt.Sprintf("%d %s", n, word))
		}
	}
	text := fmt.Sprintf("%s in %.1fs", strings.Join(counts, ", "), r.Seconds)
	if r.Driver == "http" {
		text += ", with no browser"
	}
	if r.Partial {
		text += " (partial: some cases were skipped)"
	}
	return text
}

var files = map[string]func(*Report, io.Writer) error{
	"report.json": (*Report).writeJSON, "junit.xml": (*Report).writeJUnit, "report.html": (*Report).writeHTML,
}

// Clear makes a folder for reports and removes an earlier run's, which must not pass for this one's.
func Clear(dir string) error {
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return fmt.Errorf("making the folder for the reports: %w", err)
	}
	for name := range files {
		if err := os.Remove(filepath.Join(dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// Save writes report.json, junit.xml and report.html into a folder that exists.
func (r *Report) Save(dir string) error {
	for name, write := range files {
		var content strings.Builder
		if err := write(r, &content); err != nil {
			return fmt.Errorf("writing %s: %w", name, err)
		}
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content.String()), 0o644); err != nil { //nolint:gosec // CI systems read reports as other users
			return err
		}
	}
	return nil
}

func (r *Report) writeJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(r)
}
