// Package trace gives each sign-on a transaction id, logs its steps, and remembers the recent ones.
package trace

import (
	"context"
	"crypto/rand"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	keptTransactions = 200
	keptSteps        = 50
	keptText         = 1000
)

// Step is one thing that happened in a transaction.
type Step struct {
	At     time.Time `json:"at"`
	Name   string    `json:"name"`
	Detail string    `json:"detail,omitempty"`
	// Outcome is set on a step that ends the transaction: Success, or the condition of a refusal.
	Outcome string `json:"outcome,omitempty"`
}

// Success is the outcome of a transaction that did what it was asked.
const Success = "success"

// Transaction is one sign-on or logout at one local entity.
type Transaction struct {
	ID          string `json:"id"`
	Entity      string `json:"entity"`
	Partnership string `json:"partnership,omitempty"`
	Steps       []Step `json:"steps"`
}

// Log is safe for concurrent use.
type Log struct {
	Logger *slog.Logger
	// Observe, where set, is told of each step that has an outcome, and how long its request took.
	Observe func(partnership, outcome string, took time.Duration)

	mutex  sync.Mutex
	recent []*Transaction
}

// NewID returns a transaction id.
func NewID() string { return strings.ToLower(rand.Text()[:16]) }

// Add logs a step of the transaction that header names.
func (l *Log) Add(ctx context.Context, header Transaction, step Step, took time.Duration) {
	if len(step.Detail) > keptText {
		step.Detail = strings.ToValidUTF8(step.Detail[:keptText], "") + "…"
	}
	level, attrs := slog.LevelInfo, []slog.Attr{
		slog.String("transaction", header.ID), slog.String("entity", header.Entity), slog.String("partnership", header.Partnership),
	}
	switch step.Outcome {
	case "", Success:
		attrs = append(attrs, slog.String("detail", step.Detail))
	default:
		level, attrs = slog.LevelWarn, append(attrs, slog.String("condition", step.Outcome), slog.String("cause", step.Detail))
	}
	l.Logger.LogAttrs(ctx, level, step.Name, attrs...)
	if step.Outcome != "" && l.Observe != nil {
		l.Observe(header.Partnership, step.Outcome, took)
	}

	l.mutex.Lock()
	defer l.mutex.Unlock()
	at := slices.IndexFunc(l.recent, func(t *Transaction) bool { return t.ID == header.ID })
	if at < 0 {
		l.recent = append(l.recent[max(0, len(l.recent)+1-keptTransactions):], &header)
		at = len(l.recent) - 1
	}
	transaction := l.recent[at]
	transaction.Partnership = header.Partnership
	transaction.Steps = append(transaction.Steps[max(0, len(transaction.Steps)+1-keptSteps):], step)
}

// Recent returns the last transactions, newest first.
func (l *Log) Recent() []Transaction {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	recent := make([]Transaction, 0, len(l.recent))
	for _, transaction := range slices.Backward(l.recent) {
		copied := *transaction
		copied.Steps = slices.Clone(copied.Steps)
		recent = append(recent, copied)
	}
	return recent
}
