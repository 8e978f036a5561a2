// Package refusal gives every failure a typed condition, a status and a cause that may be shown.
package refusal

import (
	"errors"
	"fmt"
	"net/http"
)

// Condition is the kind of a failure. Failure redirects are chosen by it.
type Condition string

// The conditions.
const (
	UserNotFound         Condition = "user-not-found"
	InvalidMessage       Condition = "invalid-message"
	UnacceptedCredential Condition = "unaccepted-credential"
	InvalidRequest       Condition = "invalid-request"
	UnauthorizedAccess   Condition = "unauthorized-access"
	ServerError          Condition = "server-error"
)

// Error is a failure of a step.
type Error struct {
	Condition Condition
	Status    int
	// Cause is shown to the browser. Detail, where set, goes to the log alone.
	Cause  string
	Detail error
}

func (e *Error) Error() string {
	if e.Detail != nil {
		return e.Detail.Error()
	}
	return e.Cause
}

// New returns a refusal with a status other than its condition's usual one.
func New(condition Condition, status int, format string, args ...any) *Error {
	return &Error{Condition: condition, Status: status, Cause: fmt.Sprintf(format, args...)}
}

// NoUser refuses a valid assertion that leads to no one account.
func NoUser(format string, args ...any) error {
	return New(UserNotFound, http.StatusForbidden, format, args...)
}

// Message refuses a message that cannot be read, or lacks a required part.
func Message(format string, args ...any) error {
	return New(InvalidMessage, http.StatusBadRequest, format, args...)
}

// Credential refuses a message for any other reason.
func Credential(format string, args ...any) error {
	return New(UnacceptedCredential, http.StatusForbidden, format, args...)
}

// Request refuses a wrong link or request.
func Request(format string, args ...any) error {
	return New(InvalidRequest, http.StatusBadRequest, format, args...)
}

// Access refuses what is understood but not allowed.
func Access(format string, args ...any) error {
	return New(UnauthorizedAccess, http.StatusForbidden, format, args...)
}

// Opaque gives a failure the one condition and the one text that tell nothing of encrypted content.
func Opaque(detail error) error {
	return &Error{UnacceptedCredential, http.StatusForbidden, "the encrypted content was not accepted; the engine's log has the cause", detail}
}

// Of returns the refusal in err. Any other error is a server error, whose text stays in the log.
func Of(err error) *Error {
	if refused, ok := errors.AsType[*Error](err); ok {
		return refused
	}
	return &Error{ServerError, http.StatusInternalServerError, "the engine could not complete the request; its log has the cause", err}
}
