package suites

import (
	"context"
	"sync"

	"github.com/fedrig/fedrig/internal/report"
	"github.com/fedrig/fedrig/internal/runner"
	"github.com/fedrig/fedrig/internal/scenarios"
)

// A pool plays scenarios ahead of their specs, which Ginkgo runs one by one.
type pool struct {
	runner  *runner.Runner
	results map[string]chan report.Result
	cancel  context.CancelFunc
	workers sync.WaitGroup
}

// startPool with no workers gives a pool that plays each scenario when it is asked for.
func startPool(r *runner.Runner, specs []spec, workers int) *pool {
	ctx, cancel := context.WithCancel(context.Background())
	p := &pool{runner: r, results: map[string]chan report.Result{}, cancel: cancel}
	queue := make(chan scenarios.Scenario, len(specs))
	for _, s := range specs {
		if s.code == nil && workers > 0 {
			p.results[s.ID] = make(chan report.Result, 1)
			queue <- s.Scenario
		}
	}
	close(queue)
	for range workers {
		p.workers.Go(func() {
			for s := range queue {
				if ctx.Err() == nil {
					p.results[s.ID] <- r.Run(ctx, s)
				}
			}
		})
	}
	return p
}

func (p *pool) result(ctx context.Context, s scenarios.Scenario) report.Result {
	ahead, queued := p.results[s.ID]
	if !queued {
		return p.runner.Run(ctx, s)
	}
	select {
	case result := <-ahead:
		return result
	case <-ctx.Done():
		result := runner.Describe(s)
		result.Status, result.Message = report.Error, "interrupted"
		return result
	}
}

func (p *pool) stop() {
	p.cancel()
	p.workers.Wait()
}
