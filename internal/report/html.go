package report

import (
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"net/url"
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

var levels = []string{"must", "should", "interop", "vendor"}

// An areaRow is one line of the summary: a tally for each level.
type areaRow struct {
	Name    string
	Tallies []tally
}

type tally struct {
	Level         string
	Passed, Total int
	// Worst is the status that colours the cell.
	Worst Status
}

var severity = []Status{"", Skipped, Passed, Known, Warning, Error, Failed}

func (r *Report) writeHTML(w io.Writer) error {
	var areas []areaRow
	for _, result := range r.Results {
		at := slices.IndexFunc(areas, func(row areaRow) bool { return row.Name == result.Area() })
		if at < 0 {
			at, areas = len(areas), append(areas, areaRow{result.Area(), make([]tally, len(levels))})
		}
		cell := &areas[at].Tallies[max(slices.Index(levels, result.Level), 0)]
		cell.Level = result.Level
		cell.Total++
		if result.Status == Passed {
			cell.Passed++
		}
		if slices.Index(severity, result.Status) > slices.Index(severity, cell.Worst) {
			cell.Worst = result.Status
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
		Areas    []areaRow
		Ordered  []Result
	}{r, statuses, levels, areas, ordered})
}

// A diagram is a sequence diagram, laid out in pixels.
type diagram struct {
	Width, Height int
	Lanes         []lane
	Arrows        []arrow
}

type lane struct {
	Name string
	X    int
}

type arrow struct {
	From, To, Left, Y int
	Label, Answer     string
	Hop               Hop
}

func newDiagram(hops []Hop) diagram {
	const laneWidth, margin, rowHeight, top = 250, 60, 34, 56
	var d diagram
	x := func(name string) int {
		at := slices.IndexFunc(d.Lanes, func(l lane) bool { return l.Name == name })
		if at < 0 {
			at = len(d.Lanes)
			d.Lanes = append(d.Lanes, lane{name, margin + at*laneWidth})
		}
		return d.Lanes[at].X
	}
	for i, hop := range hops {
		label := hop.URL
		if u, err := url.Parse(hop.URL); err == nil {
			label = u.Path[max(strings.LastIndex(strings.TrimSuffix(u.Path, "/"), "/"), 0):]
		}
		if hop.Carries != "" {
			label += " · " + hop.Carries
		}
		from, to := x(hop.From), x(hop.To)
		d.Arrows = append(d.Arrows, arrow{from, to, min(from, to), top + i*rowHeight, hop.Method + " " + label, hop.Answer, hop})
	}
	d.Width, d.Height = margin+len(d.Lanes)*laneWidth, top+len(hops)*rowHeight-rowHeight/2
	return d
}
