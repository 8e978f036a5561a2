package report

import (
	"encoding/xml"
	"io"
	"strings"
)

type junitSuites struct {
	XMLName xml.Name   `xml:"testsuites"`
	Suite   junitSuite `xml:"testsuite"`
}

type junitSuite struct {
	Name      string      `xml:"name,attr"`
	Tests     int         `xml:"tests,attr"`
	Failures  int         `xml:"failures,attr"`
	Errors    int         `xml:"errors,attr"`
	Skipped   int         `xml:"skipped,attr"`
	Time      float64     `xml:"time,attr"`
	Timestamp string      `xml:"timestamp,attr"`
	Cases     []junitCase `xml:"testcase"`
	Problem   string      `xml:"system-err,omitempty"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Time    float64       `xml:"time,attr"`
	Failure *junitOutcome `xml:"failure"`
	Error   *junitOutcome `xml:"error"`
	Skipped *junitOutcome `xml:"skipped"`
}

type junitOutcome struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// writeJUnit shows warnings and known failures as skipped: they did not pass, and must not
// turn a build red.
func (r *Report) writeJUnit(w io.Writer) error {
	suite := junitSuite{
		Name: "fedrig: " + r.Target, Tests: len(r.Results), Failures: r.Count(Failed), Errors: r.Count(Error),
		Skipped: r.Count(Skipped) + r.Count(Warning) + r.Count(Known),
		Time:    r.Seconds, Timestamp: r.Started.UTC().Format("2006-01-02T15:04:05"), Problem: r.Problem,
	}
	for _, result := range r.Results {
		entry := junitCase{Name: result.ID, Class: result.Area(), Time: result.Seconds}
		headline, _, _ := strings.Cut(result.Message, "\n")
		outcome := &junitOutcome{Message: headline, Text: result.Title + "\n" + result.Explanation()}
		switch result.Status {
		case Passed:
		case Failed:
			entry.Failure = outcome
		case Error:
			entry.Error = outcome
		case Warning, Known, Skipped:
			outcome.Message = string(result.Status) + ": " + headline
			entry.Skipped = outcome
		}
		suite.Cases = append(suite.Cases, entry)
	}
	if _, err := io.WriteString(w, xml.Header); err != nil {
		return err
	}
	encoder := xml.NewEncoder(w)
	encoder.Indent("", "  ")
	return encoder.Encode(junitSuites{Suite: suite})
}
