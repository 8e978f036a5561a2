package engine

import (
	"context"
	"sync"
	"time"
)

const (
	sweepInterval = time.Minute
	// The interval is on the engine's clock, which a caller may move, so that clock is read often.
	clockCheck = 250 * time.Millisecond
)

// sweepInBackground deletes expired state until the engine closes.
func (e *Engine) sweepInBackground(ctx context.Context) {
	ctx, stop := context.WithCancel(ctx)
	var sweeper sync.WaitGroup
	last := e.now()
	sweeper.Go(func() {
		for tick := time.Tick(clockCheck); ; {
			select {
			case <-ctx.Done():
				return
			case <-tick:
			}
			if now := e.now(); now.Sub(last).Abs() >= sweepInterval {
				last = now
				if err := e.store.Sweep(ctx, now); err != nil && ctx.Err() == nil {
					e.trace.Logger.Error("expired state could not be swept", "cause", err)
				}
			}
		}
	})
	e.cleanups = append(e.cleanups, func() error {
		stop()
		sweeper.Wait()
		return nil
	})
}
