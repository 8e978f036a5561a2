package report

import (
	"fmt"
	"io"
	"os"
	"strings"
	"unicode"
)

// Progress prints results as they come, a line for each and the explanation of a failure.
type Progress struct {
	out         io.Writer
	color       bool
	total, done int
}

// NewProgress uses colour only on a terminal, and only where NO_COLOR is not set.
func NewProgress(out io.Writer, total int) *Progress {
	p := &Progress{out: out, total: total}
	if file, ok := out.(*os.File); ok && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" {
		info, err := file.Stat()
		p.color = err == nil && info.Mode()&os.ModeCharDevice != 0
	}
	return p
}

var colors = map[Status]string{Passed: "32", Failed: "1;31", Error: "1;35", Warning: "33", Known: "36", Skipped: "2"}

func (p *Progress) label(status Status) string {
	text := fmt.Sprintf("%-7s", status)
	if p.color {
		return "\x1b[" + colors[status] + "m" + text + "\x1b[0m"
	}
	return text
}

// Add prints one result.
func (p *Progress) Add(r Result) {
	p.done++
	width := len(fmt.Sprint(p.total))
	line := fmt.Sprintf("%*d/%d %s %s", width, p.done, p.total, p.label(r.Status), r.ID)
	switch r.Status {
	case Passed, Known:
		fmt.Fprintf(p.out, "%s (%.2fs)\n", line, r.Seconds)
	case Skipped:
		fmt.Fprintf(p.out, "%s (%s)\n", line, strings.Join(strings.Fields(indent(r.Message)), " "))
	case Warning:
		fmt.Fprintf(p.out, "%s\n%s\n", line, indent(r.Title+"\n"+r.Message))
	case Failed, Error:
		text := r.Title + "\n" + r.Explanation()
		if r.Mend != "" && r.Status == Failed {
			text += "\nmend: " + r.Mend
		}
		fmt.Fprintf(p.out, "%s\n%s\n", line, indent(text))
	}
}

// Finish lists what went wrong once more, and prints the summary.
func (p *Progress) Finish(r *Report) {
	fmt.Fprintln(p.out)
	if r.Problem == "" {
		for _, result := range r.Results {
			if result.Status == Failed || result.Status == Error {
				fmt.Fprintf(p.out, "%s %s\n", p.label(result.Status), result.ID)
			}
		}
	}
	fmt.Fprintln(p.out, r.Summary())
}

// indent also drops control characters, since the text quotes the target's pages.
func indent(text string) string {
	const margin = "        "
	text = strings.Map(func(r rune) rune {
		if r != '\n' && unicode.IsControl(r) {
			return -1
		}
		return r
	}, text)
	return margin + strings.ReplaceAll(text, "\n", "\n"+margin)
}
