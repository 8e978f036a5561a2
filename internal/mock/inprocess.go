package mock

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
)

// Owns reports whether a URL lies under the mock's.
func (b *Base) Owns(link *url.URL) bool { return strings.HasPrefix(link.String(), b.URL+"/") }

// RoundTrip answers a request that the mock Owns with no network, since its public URL may be out of its own reach.
func (b *Base) RoundTrip(r *http.Request) (response *http.Response, err error) {
	served := r.Clone(r.Context())
	if served.URL, err = url.ParseRequestURI(strings.TrimPrefix(r.URL.String(), b.URL)); err != nil {
		return nil, err
	}
	if served.Body == nil {
		served.Body = http.NoBody
	}
	defer served.Body.Close()
	defer func() {
		cause := recover()
		if aborted, _ := cause.(error); errors.Is(aborted, http.ErrAbortHandler) {
			err = errors.New("the mock was reset or closed before it answered")
		} else if cause != nil {
			panic(cause)
		}
	}()
	recorder := httptest.NewRecorder()
	b.handler.ServeHTTP(recorder, served)
	response = recorder.Result()
	response.Request = r
	if err := r.Context().Err(); err != nil {
		return nil, err
	}
	return response, nil
}
