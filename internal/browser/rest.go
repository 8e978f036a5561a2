package browser

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/chromedp/cdproto"
	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/runtime"
)

// patience bounds the wait for something that may never come: an answer to a script's
// long poll, or the submission of a form that only looks self-submitting.
const patience = 3 * time.Second

// readPage waits for the load event and then for the tasks that its handlers queued, so that
// a navigation which they start is reported before this script returns.
const readPage = `new Promise(resolve => {
	const read = () => setTimeout(() => resolve({url: location.href, html: document.documentElement?.outerHTML ?? ""}));
	document.readyState === "complete" ? read() : addEventListener("load", read);
})`

// rest returns the page once no navigation is under way or about to start.
func (t *tab) rest(ctx context.Context) (*Page, error) {
	for {
		if err := t.until(ctx, func(s *tabState) bool { return !s.busy() }); err != nil {
			return nil, t.unrested(err)
		}
		moves := t.snapshot().moves
		moved := func(s *tabState) bool { return s.moves != moves || s.busy() }
		var read struct{ URL, HTML string }
		err := t.evaluateInto(ctx, readPage, &read)
		state := t.snapshot()
		if ctx.Err() == nil && (moved(&state) || interrupted(err)) {
			continue
		}
		if err != nil {
			return nil, t.unrested(err)
		}
		current := newPage(read.URL, state.status, read.HTML)
		if _, seconds, refreshes := current.Refresh(); (refreshes && seconds == 0) || current.selfSubmitting() != nil {
			if t.soon(ctx, moved) {
				continue
			}
		}
		if t.soonIdle(ctx) {
			continue
		}
		return t.finish(current, state)
	}
}

func (t *tab) soon(ctx context.Context, holds func(*tabState) bool) bool {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	return t.until(ctx, holds) == nil
}

// soonIdle waits for the page's scripts to get their answers, and reports whether they had asked.
func (t *tab) soonIdle(ctx context.Context) (waited bool) {
	t.soon(ctx, func(s *tabState) bool {
		waited = waited || len(s.fetching) > 0
		return len(s.fetching) == 0
	})
	t.update(func(s *tabState) { s.fetching = nil })
	return waited
}

// finish adds to a page what only the events tell.
func (t *tab) finish(current *Page, state tabState) (*Page, error) {
	if len(state.hops) == 0 {
		return newPage(blankPage, 0, ""), nil
	}
	last := state.hops[len(state.hops)-1]
	switch {
	case last.Failure != "":
		return nil, &LoadError{URL: last.URL, Reason: last.Failure}
	case last.Held:
		current = newPage(last.URL, 0, "")
		current.Held = true
	case hasAnyPrefix(current.URL, []string{"chrome-error:"}):
		// Chromium shows its own page for an error status with no body.
		current = newPage(last.URL, last.Status, "")
	}
	if state.download != nil {
		t.update(func(s *tabState) { s.download = nil })
		data, err := os.ReadFile(filepath.Join(t.driver.downloads, state.download.guid))
		if err != nil {
			return nil, fmt.Errorf("reading the download %s: %w", state.download.name, err)
		}
		current.Download = &Download{Name: state.download.name, Data: data}
	}
	return current, nil
}

func (t *tab) unrested(err error) error {
	if hops := t.snapshot().hops; len(hops) > 0 {
		return fmt.Errorf("waiting for %s: %w", WithoutQuery(hops[len(hops)-1].URL), err)
	}
	return fmt.Errorf("waiting for the browser: %w", err)
}

// interrupted reports whether a script failed because its document went away.
func interrupted(err error) bool {
	var protocol *cdproto.Error
	return errors.As(err, &protocol) && protocol.Code == -32000
}

func (t *tab) evaluate(ctx context.Context, script string) (json.RawMessage, error) {
	result, err := cdp.Call(ctx, t.target, runtime.Evaluate, runtime.EvaluateParams{
		Expression: script, AwaitPromise: new(true), ReturnByValue: new(true),
	})
	if err != nil {
		return nil, err
	}
	if details := result.ExceptionDetails; details != nil {
		if details.Exception != nil {
			return nil, errors.New(details.Exception.Description)
		}
		return nil, errors.New(details.Text)
	}
	return json.RawMessage(result.Result.Value), nil
}

func (t *tab) evaluateInto(ctx context.Context, script string, result any) error {
	value, err := t.evaluate(ctx, script)
	if err != nil {
		return err
	}
	return json.Unmarshal(value, result)
}
