package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/goccy/go-yaml"

	"github.com/fedrig/fedrig/internal/yamlfile"
	"github.com/fedrig/fedrig/mocksp"
	bundled "github.com/fedrig/fedrig/scenarios"
)

var catalogue = sync.OnceValues(func() ([]Scenario, error) { return loadFolder(bundled.Files(), "scenarios") })

// Load returns the bundled catalogue and the scenarios under the given folders, sorted by id.
// The error names every mistake, with its file and line.
func Load(folders ...string) ([]Scenario, error) {
	all, err := catalogue()
	all, problems := slices.Clone(all), []error{err}
	for _, folder := range folders {
		if info, err := os.Stat(folder); err != nil || !info.IsDir() {
			return nil, fmt.Errorf("%s is not a folder of scenarios", folder)
		}
		own, err := loadFolder(os.DirFS(folder), folder)
		if err == nil && len(own) == 0 {
			err = fmt.Errorf("%s holds no scenario: they go in files that end in .yaml", folder)
		}
		all, problems = append(all, own...), append(problems, err)
	}
	slices.SortStableFunc(all, func(a, b Scenario) int { return strings.Compare(a.ID, b.ID) })
	for i := 1; i < len(all); i++ {
		if a, b := all[i-1], all[i]; a.ID == b.ID {
			problems = append(problems, fmt.Errorf("%s:%d: the id %s is taken by %s:%d", b.File, b.Line, b.ID, a.File, a.Line))
		}
	}
	return all, errors.Join(problems...)
}

func loadFolder(files fs.FS, shownAs string) ([]Scenario, error) {
	var all []Scenario
	var problems []error
	err := fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		extension := strings.ToLower(path.Ext(name))
		if err != nil || entry.IsDir() || strings.HasPrefix(entry.Name(), ".") || (extension != ".yaml" && extension != ".yml") {
			return err
		}
		data, err := fs.ReadFile(files, name)
		if err != nil {
			return err
		}
		found, err := parse(filepath.Join(shownAs, name), data)
		all, problems = append(all, found...), append(problems, err)
		return nil
	})
	return all, errors.Join(append(problems, err)...)
}

var (
	documentStart = regexp.MustCompile(`(?m)^---[ \t]*(#.*)?$`)
	contentLine   = regexp.MustCompile(`(?m)^[ \t]*[^#%\s]`)
)

// parse reads one file. It splits the documents itself, since each must be read anew with
// every combination of its variables.
func parse(name string, data []byte) ([]Scenario, error) {
	whole, err := yamlfile.Text(name, data)
	if err != nil {
		return nil, err
	}
	var all []Scenario
	var problems []error
	linesBefore := 0
	for _, text := range documentStart.Split(whole, -1) {
		if at := contentLine.FindStringIndex(text); at != nil {
			found, err := source{name, linesBefore, text}.expand()
			for i := range found {
				found[i].File, found[i].Line = name, linesBefore+strings.Count(text[:at[0]], "\n")+1
			}
			all, problems = append(all, found...), append(problems, err)
		}
		linesBefore += strings.Count(text, "\n")
	}
	return all, errors.Join(problems...)
}

// A source is the text of one document.
type source struct {
	file        string
	linesBefore int
	text        string
}

type assignment struct{ name, value string }

const maxRuns = 256

func (s source) expand() ([]Scenario, error) {
	combinations := [][]assignment{nil}
	for _, variable := range s.variables() {
		values, _ := variable.Value.([]any)
		var longer [][]assignment
		for _, combination := range combinations {
			for _, value := range values {
				longer = append(longer, append(slices.Clone(combination), assignment{fmt.Sprint(variable.Key), fmt.Sprint(value)}))
			}
		}
		if combinations = longer; len(combinations) == 0 || len(combinations) > maxRuns {
			return nil, fmt.Errorf("%s:%d: each.%v: give lists of values, with at most %d combinations", s.file, s.linesBefore+1, variable.Key, maxRuns)
		}
	}
	var runs []Scenario
	for _, combination := range combinations {
		run, err := s.decode(combination)
		if err != nil {
			// Once more in its place in the file, which is slower, for the right line numbers.
			s.text = strings.Repeat("\n", s.linesBefore) + s.text
			_, err = s.decode(combination)
			return nil, err
		}
		runs = append(runs, run)
	}
	return runs, nil
}

var eachEntry = regexp.MustCompile(`(?m)^each *:.*(\n([ \t#].*)?)*`)

// variables returns the entries of each in their order. Mistakes are left for decode to word.
func (s source) variables() yaml.MapSlice {
	var entry struct{ Each Overlay }
	var each yaml.MapSlice
	if _, err := yamlfile.Decode(s.file, []byte(eachEntry.FindString(s.text)), &entry); err == nil {
		_ = yaml.Unmarshal([]byte(entry.Each.YAML), &each)
	}
	return each
}

var (
	variableUse = regexp.MustCompile(`\$[A-Za-z]+`)
	wordStart   = regexp.MustCompile(`([a-z])([A-Z])`)
)

func (s source) decode(values []assignment) (Scenario, error) {
	valueOf := func(name string) string {
		if at := slices.IndexFunc(values, func(a assignment) bool { return a.name == name }); at >= 0 {
			return values[at].value
		}
		return ""
	}
	text := variableUse.ReplaceAllStringFunc(s.text, func(use string) string { return cmp.Or(valueOf(use[1:]), use) })
	var run Scenario
	document, err := yamlfile.Decode(s.file, []byte(text), &run)
	if err != nil {
		return run, err
	}
	if len(run.Each) != len(values) {
		return run, document.Locate(&yamlfile.FieldError{Field: "each", Message: "write it at the start of a line of its own"})
	}
	run.Case = run.ID
	for _, a := range values {
		run.ID += "/" + strings.ToLower(wordStart.ReplaceAllString(a.value, "$1-$2"))
	}
	run.Binding = cmp.Or(run.Binding, mocksp.Binding(valueOf("binding")))
	run.Protocol = cmp.Or(run.Protocol, mocksp.Protocol(valueOf("protocol")))
	if err := run.validate(); err != nil {
		return run, document.Locate(err)
	}
	run.Needs = run.allNeeds()
	return run, nil
}
