package runner

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/fedrig/fedrig/internal/browser"
	"github.com/fedrig/fedrig/internal/journal"
	"github.com/fedrig/fedrig/internal/report"
	"github.com/fedrig/fedrig/internal/texts"
)

// maxShownXML keeps the report of a whole catalogue to a few megabytes.
const maxShownXML = 20_000

type timed[T any] struct {
	at    time.Time
	value T
}

func inOrder[T any](items []timed[T]) []T {
	slices.SortStableFunc(items, func(a, b timed[T]) int { return a.at.Compare(b.at) })
	values := make([]T, len(items))
	for i, item := range items {
		values[i] = item.value
	}
	return values
}

// addEvidence puts the hops and the messages into a result, and for a failure the last page.
func (p *play) addEvidence(ctx context.Context, result *report.Result) {
	var hops []timed[report.Hop]
	var messages []timed[report.Message]
	for _, h := range p.hops {
		hops = append(hops, timed[report.Hop]{h.Time, p.browserHop(h)})
	}
	for mock, entries := range p.journals() {
		for _, entry := range entries {
			at := entry.Time
			if p.engine != nil {
				at = p.engine.clock.real(at)
			}
			if entry.XML != "" {
				messages = append(messages, timed[report.Message]{at, decoded(mock, entry)})
			}
			if entry.Binding == "soap" && (strings.HasSuffix(entry.Kind, "Request") || entry.Kind == "ArtifactResolve") {
				h := report.Hop{From: p.targetName(), To: mock, Method: "SOAP", URL: entry.URL, Carries: entry.Kind}
				if entry.Direction == journal.Sent {
					h.From, h.To = h.To, h.From
				}
				hops = append(hops, timed[report.Hop]{at, h})
			}
		}
	}
	result.Hops, result.Messages = inOrder(hops), inOrder(messages)
	if result.Status != report.Passed {
		result.Screenshot = p.screenshot(ctx)
		if p.engine != nil {
			result.Messages = append(result.Messages, report.Message{Title: "The engine's log", XML: p.engine.log.String()})
		}
	}
}

func (p *play) browserHop(h hop) report.Hop {
	shown := plainHop(h.Hop)
	shown.To = p.partyAt(h.URL)
	if h.by != "first" {
		shown.From += " " + h.by
	}
	if p.engine != nil && shown.Carries == "" {
		shown.URL = texts.Clip(h.URL, 300)
	}
	return shown
}

// PlainHops returns a browser's hops for a report, with each server named by its host.
func PlainHops(hops []browser.Hop) []report.Hop {
	shown := make([]report.Hop, len(hops))
	for i, h := range hops {
		shown[i] = plainHop(h)
	}
	return shown
}

// plainHop leaves out the query, which can hold a whole message or a token of the target's.
func plainHop(h browser.Hop) report.Hop {
	shown := report.Hop{From: "browser", Method: h.Method, URL: browser.WithoutQuery(h.URL), Carries: carried(h), Answer: cmp.Or(h.Failure, "no answer")}
	if u, err := url.Parse(h.URL); err == nil {
		shown.To = u.Hostname()
	}
	if h.Held {
		shown.Answer = "held"
	} else if h.Status != 0 {
		shown.Answer = strconv.Itoa(h.Status)
	}
	return shown
}

func decoded(mock string, entry journal.Entry) report.Message {
	shown := report.Message{
		Title: strings.TrimSpace(fmt.Sprintf("%s, %s by the %s (%s) %s", entry.Kind, entry.Direction, mock, entry.Binding, entry.Status)),
		XML:   texts.Clip(entry.XML, maxShownXML),
	}
	if entry.Plaintext != "" {
		shown.XML += "\n\nDecrypted:\n" + texts.Clip(entry.Plaintext, maxShownXML)
	}
	if len(entry.Faults) > 0 {
		shown.Notes = append(shown.Notes, "Scripted: "+strings.Join(entry.Faults, ", "))
	}
	for _, finding := range entry.Broken {
		shown.Notes = append(shown.Notes, describeFinding(finding))
	}
	return shown
}

// screenshot returns nothing where the page may show a secret, or the browser no longer answers.
func (p *play) screenshot(ctx context.Context) []byte {
	if p.current == nil || p.current.page == nil || p.target.Exposes(p.current.page) {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	image, _ := p.current.Screenshot(ctx)
	return image
}
