package report

import (
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"slices"
	"strings"
)

//go:embed report.html
var pageSource string

var page = template.Must(template.New("report").Funcs(template.FuncMap{
	"diagram": newDiagram,
	"png": func(image []byte) template.URL {
		return template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(image)) //nolint:gosec // base64 holds no markup
	},
}).Parse(pageSource))

// An areaRow is one line of the summary: a tally for each level.
type areaRow struct {
	Name    string
	Tallies []tally
}

type tally struct {
	Level string
	// Run leaves out the skipped cases.
	Passed, Run int
	// Worst is the status that colours the cell, and empty where the area has no such case.
	Worst Status
}

var severity = []Status{"", Skipped, Passed, Known, Warning, Error, Failed}

func (t *tally) add(status Status) {
	if status != Skipped {
		t.Run++
	}
	if status == Passed {
		t.Passed++
	}
	if slices.Index(severity, status) > slices.Index(severity, t.Worst) {
		t.Worst = status
	}
}

// summaryTables returns the levels that occur, and the areas in up to three tables.
func (r *Report) summaryTables() (levels []string, tables [][]areaRow) {
	levels = slices.DeleteFunc([]string{"must", "should", "interop", "vendor"}, func(level string) bool {
		return !slices.ContainsFunc(r.Results, func(result Result) bool { return result.Level == level })
	})
	var areas []areaRow
	for _, result := range r.Results {
		at := slices.IndexFunc(areas, func(row areaRow) bool { return row.Name == result.Area() })
		if at < 0 {
			at, areas = len(areas), append(areas, areaRow{result.Area(), make([]tally, len(levels))})
		}
		if column := slices.Index(levels, result.Level); column >= 0 {
			areas[at].Tallies[column].Level = result.Level
			areas[at].Tallies[column].add(result.Status)
		}
	}
	return levels, slices.Collect(slices.Chunk(areas, max((len(areas)+2)/3, 1)))
}

func (r *Report) writeHTML(w io.Writer) error {
	levels, tables := r.summaryTables()
	skips := map[string]int{}
	for _, result := range r.Results {
		if reason, _, _ := strings.Cut(result.Message, ":"); result.Status == Skipped {
			skips[reason]++
		}
	}
	// What needs attention comes first.
	ordered := slices.Clone(r.Results)
	slices.SortStableFunc(ordered, func(a, b Result) int {
		return slices.Index(severity, b.Status) - slices.Index(severity, a.Status)
	})
	return page.Execute(w, struct {
		*Report
		Statuses []Status
		Levels   []string
		Tables   [][]areaRow
		Skips    map[string]int
		Ordered  []Result
	}{r, statuses, levels, tables, skips, ordered})
}
