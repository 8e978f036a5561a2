// Package monitor serves /readyz and /metrics, for load balancers and Prometheus.
package monitor

import (
	"context"
	"log/slog"
	"net/http"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/fedrig/fedrig/internal/web"
)

const readyTimeout = 3 * time.Second

// Monitor belongs to one engine, so several in one process do not share their counts.
type Monitor struct {
	logger   *slog.Logger
	checks   map[string]func(context.Context) error
	registry *prometheus.Registry
	outcomes *prometheus.HistogramVec
}

// New returns a monitor with no checks.
func New(logger *slog.Logger) *Monitor {
	m := &Monitor{logger: logger, checks: map[string]func(context.Context) error{}, registry: prometheus.NewRegistry()}
	m.outcomes = prometheus.NewHistogramVec(prometheus.HistogramOpts{
		Name:    "fedrig_outcome_seconds",
		Help:    "Requests that ended a sign-on or logout, or were refused, and how long each took.",
		Buckets: []float64{.001, .0025, .005, .01, .025, .05, .1, .25, .5, 1, 2.5, 10},
	}, []string{"partnership", "outcome"})
	m.registry.MustRegister(m.outcomes, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return m
}

// Require makes readiness depend on a check. Call it before serving.
func (m *Monitor) Require(name string, check func(context.Context) error) { m.checks[name] = check }

// Observe counts one outcome. Both labels must come from a bounded set, and never from a request.
func (m *Monitor) Observe(partnership, outcome string, took time.Duration) {
	m.outcomes.WithLabelValues(partnership, outcome).Observe(took.Seconds())
}

// Routes adds the two paths.
func (m *Monitor) Routes(mux *http.ServeMux) {
	mux.HandleFunc("GET /readyz", m.serveReady)
	mux.Handle("GET /metrics", promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{}))
}

// serveReady logs causes and does not show them: they name hosts and accounts, and anyone may ask.
func (m *Monitor) serveReady(w http.ResponseWriter, r *http.Request) {
	ctx, cancel := context.WithTimeout(r.Context(), readyTimeout)
	defer cancel()
	status, states := http.StatusOK, map[string]string{}
	var mutex sync.Mutex
	var checking sync.WaitGroup
	for name, check := range m.checks {
		checking.Go(func() {
			err := check(ctx)
			mutex.Lock()
			defer mutex.Unlock()
			if states[name] = "ok"; err != nil {
				status, states[name] = http.StatusServiceUnavailable, "down"
				m.logger.Warn("not ready", "part", name, "cause", err)
			}
		})
	}
	checking.Wait()
	web.WriteJSON(w, status, states)
}
