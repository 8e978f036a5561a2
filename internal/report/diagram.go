package report

import (
	"net/url"
	"slices"
	"strings"
)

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
