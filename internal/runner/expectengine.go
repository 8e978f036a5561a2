package runner

import (
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"

	"github.com/fedrig/fedrig/engine/openformat"
	"github.com/fedrig/fedrig/internal/scenarios"
	"github.com/fedrig/fedrig/internal/texts"
)

// A handover is what an application got from the engine.
type handover struct {
	by       string
	identity openformat.Identity
	header   http.Header
}

// judgeEngine checks what only the bundled engine lets the runner see.
func (j *judgement) judgeEngine(e scenarios.Expect) {
	if e.Logged != "" {
		text := strings.TrimSpace(j.current.page.Find(e.Logged).Text())
		j.check(text != "" && strings.Contains(j.engine.log.String(), text), "the text of "+e.Logged+" in the log", fmt.Sprintf("%q is not there", text))
	}
	if e.Application != nil {
		var all []handover
		for _, visit := range j.engine.app.Visits() {
			all = append(all, handover{visit.Delivery, visit.Identity, visit.Header})
		}
		j.judgeHandover("the application", *e.Application, all)
	}
	if e.Provisioning != nil {
		var all []handover
		for _, arrival := range j.engine.provisioner.Arrivals() {
			all = append(all, handover{string(arrival.Delivery), arrival.Identity, arrival.Header})
		}
		j.judgeHandover("the provisioning application", *e.Provisioning, all)
	}
}

func (j *judgement) judgeHandover(who string, want scenarios.Handover, all []handover) {
	if len(all) == 0 {
		j.check(false, who+" to get a visit", "none came")
		return
	}
	got, at := all[len(all)-1], " at "+who
	same(j, "the delivery"+at, want.By, got.by)
	j.fits("the login ID"+at, want.LoginID, got.identity.LoginID)
	j.fits("the NameID"+at, want.NameID, got.identity.NameID)
	j.fits("the NameID format"+at, want.NameIDFormat, got.identity.NameIDFormat)
	j.fits("the authentication context"+at, want.AuthnContext, got.identity.AuthnContext)
	// Names in headers lose their case.
	values := func(name string) (found []string) {
		for _, attribute := range got.identity.Attributes {
			if strings.EqualFold(attribute.Name, name) {
				found = append(found, attribute.Values...)
			}
		}
		return found
	}
	for _, name := range slices.Sorted(maps.Keys(want.Attributes)) {
		j.check(slices.Equal(want.Attributes[name], values(name)), fmt.Sprintf("%s=%q%s", name, want.Attributes[name], at),
			texts.Clip(fmt.Sprintf("it got %q", got.identity.Attributes), 400))
	}
	for _, name := range slices.Sorted(maps.Keys(want.Counts)) {
		j.check(want.Counts[name] == len(values(name)), fmt.Sprintf("%d values of %s%s", want.Counts[name], name, at), fmt.Sprint("there are ", len(values(name))))
	}
	for _, name := range slices.Sorted(maps.Keys(want.Headers)) {
		j.fits("the header "+name+at, want.Headers[name], strings.Join(got.header.Values(name), ", "))
	}
	for _, pattern := range want.NoHeaders {
		for name, values := range got.header {
			line := name + ": " + strings.Join(values, ", ")
			j.check(!texts.Match(strings.ToLower(pattern), strings.ToLower(line)), fmt.Sprintf("no header like %q%s", pattern, at), "it got "+texts.Clip(line, 200))
		}
	}
}
