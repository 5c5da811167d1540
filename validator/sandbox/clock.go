package sandbox

import (
	"strings"
	"time"

	"barscheck/validator/outcome"
	"barscheck/validator/rule"
	"barscheck/validator/state"
)

// startProcessing notes when a slow message will be ready by the real clock.
func (x *exchange) startProcessing(now time.Time) {
	if x.verdict.Receipt == nil || x.options.Processing == 0 {
		return
	}
	if attempt, found := x.memory.Attempts.Get(x.verdict.Receipt.Attempt); found {
		attempt.Arrived, attempt.ReallyReadyAt = x.options.Now, now.Add(x.options.Processing)
		x.memory.Attempts.Put(x.verdict.Receipt.Attempt, attempt)
	}
}

// finishProcessing goes by the real clock when the receiver's has not moved on since the first attempt.
func (x *exchange) finishProcessing(now time.Time) {
	id := func(name string) string { return state.Key(strings.ToLower(rule.HeaderValue(x.Message, name))) }
	key := id(outcome.RequestID) + " " + id(outcome.CorrelationID)
	attempt, _ := x.memory.Attempts.Get(key)
	if !attempt.ReallyReadyAt.IsZero() && !x.options.Now.After(attempt.Arrived) && !now.Before(attempt.ReallyReadyAt) {
		attempt.ReadyAt = time.Time{}
		x.memory.Attempts.Put(key, attempt)
	}
}
