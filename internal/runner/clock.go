package runner

import (
	"sync"
	"time"
)

// A clock runs with the real one, and jumps ahead when a scenario says so.
type clock struct {
	mu    sync.Mutex
	jumps []jump
}

// A jump is the time that the clock jumped to, and how far ahead it then was.
type jump struct {
	to    time.Time
	ahead time.Duration
}

func (c *clock) now() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.jumps) == 0 {
		return time.Now()
	}
	return time.Now().Add(c.jumps[len(c.jumps)-1].ahead)
}

func (c *clock) advance(by time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.jumps) > 0 {
		by += c.jumps[len(c.jumps)-1].ahead
	}
	c.jumps = append(c.jumps, jump{time.Now().Add(by), by})
}

// real returns when the clock showed a time.
func (c *clock) real(shown time.Time) time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	var ahead time.Duration
	for _, j := range c.jumps {
		if !shown.Before(j.to) {
			ahead = j.ahead
		}
	}
	return shown.Add(-ahead)
}
