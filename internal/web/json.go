package web

import (
	"encoding/json"
	"fmt"
	"net/http"
)

// WriteJSON answers with value as JSON.
func WriteJSON[T any](w http.ResponseWriter, status int, value T) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(value)
}

// ErrorBody is the JSON of every refusal by an API.
type ErrorBody struct {
	Error string `json:"error"`
}

// WriteJSONError answers with an ErrorBody.
func WriteJSONError(w http.ResponseWriter, status int, err error) {
	WriteJSON(w, status, ErrorBody{err.Error()})
}

// ReadJSON decodes a request body of at most 16 MiB, and refuses fields that T does not have.
func ReadJSON[T any](w http.ResponseWriter, r *http.Request) (T, error) {
	var value T
	decoder := json.NewDecoder(http.MaxBytesReader(w, r.Body, 16<<20))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&value); err != nil {
		return value, fmt.Errorf("the body is not the JSON that this route takes: %w", err)
	}
	return value, nil
}
