package form

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/engine/internal/partnership"
	"github.com/fedrig/fedrig/internal/yamlfile"
)

// Draft is a partnership being edited: the settings that it started from, and what was typed over them.
type Draft struct {
	Base partnership.Partnership `json:"base"`
	// Revision is that of Base, or 0 for a new partnership.
	Revision int64 `json:"revision"`
	// Typed holds the text of each changed field by its path, valid or not, so that none of it is lost.
	Typed map[string]string `json:"typed"`
}

// Text returns what a field holds.
func (d *Draft) Text(field Field) string {
	if text, typed := d.Typed[field.Path]; typed {
		return text
	}
	return field.text(d.Base)
}

// Type puts text in a field. A setting whose text stays the same is never parsed, so it stays exactly as it was.
func (d *Draft) Type(field Field, text string) {
	if d.Typed == nil {
		d.Typed = map[string]string{}
	}
	if d.Typed[field.Path] = text; text == field.text(d.Base) {
		delete(d.Typed, field.Path)
	}
}

// Shows reports whether the draft's choices reveal a field, which is one of the steps'.
func (d *Draft) Shows(steps Steps, field Field) bool {
	return !slices.ContainsFunc(field.When, func(c Condition) bool {
		choice, _ := steps.Field(c.Path)
		return !slices.Contains(c.Values, d.Text(choice))
	})
}

// Build returns the partnership, and the fields whose text cannot be read.
func (d *Draft) Build(steps Steps) (partnership.Partnership, partnership.Problems) {
	p := d.Base
	var problems partnership.Problems
	for _, field := range steps.Fields() {
		text, typed := d.Typed[field.Path]
		hiddenNow := !d.Shows(steps, field) && (typed || (&Draft{Base: d.Base}).Shows(steps, field))
		if hiddenNow {
			text = ""
		}
		if typed || hiddenNow {
			problems.Refuse(field.Path, field.set(&p, text))
		}
	}
	if _, typed := d.Typed[PartnerPath]; typed {
		p.Partner.EntityID = ""
	}
	return p, problems
}

// Place returns the field that a problem is shown beside, and its words there. A problem with a whole group goes
// to the group's first field, and one with no field of its own to the partner.
func (s Steps) Place(problem *yamlfile.FieldError) (path, message string) {
	path, index, indexed := strings.Cut(problem.Field, "[")
	fields := s.Fields()
	at := slices.IndexFunc(fields, func(f Field) bool { return strings.HasPrefix(f.Path+".", path+".") })
	var line int
	if _, err := fmt.Sscanf(index, "%d]", &line); at >= 0 && indexed && err == nil && fields[at].Kind == Lines {
		message = fmt.Sprintf("line %d: %s", line+1, problem.Message)
	}
	if at < 0 {
		return PartnerPath, problem.Error()
	}
	return fields[at].Path, cmp.Or(message, problem.Message)
}
