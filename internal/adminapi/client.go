package adminapi

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/fedrig/fedrig/internal/web"
)

// callTimeout leaves room for the engine to fetch and read a federation's aggregate.
const callTimeout = 3 * time.Minute

// Client calls one engine's admin API. URL is the listener's base URL.
type Client struct{ URL, Token string }

// Error is a refusal by the engine.
type Error struct {
	Status  int
	Refusal Refusal
}

func (e *Error) Error() string { return e.Refusal.Error }

// Send calls a path under Prefix, with in as JSON unless it is nil, and returns the body of the answer.
func (c Client) Send(ctx context.Context, method, path string, in any) ([]byte, error) {
	var body bytes.Buffer
	if in != nil {
		if err := json.NewEncoder(&body).Encode(in); err != nil {
			return nil, err
		}
	}
	request, err := http.NewRequestWithContext(ctx, method, strings.TrimRight(c.URL, "/")+Prefix+path, &body)
	if err != nil {
		return nil, err
	}
	request.Header.Set("Authorization", "Bearer "+c.Token)
	request.Header.Set("Content-Type", "application/json")
	client := web.Client(callTimeout, nil)
	client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	defer client.CloseIdleConnections()
	response, err := client.Do(request)
	if err != nil {
		return nil, fmt.Errorf("no engine answers at %s (start one, or name it with --admin): %w", c.URL, err)
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode/100 == 2 {
		return answer, err
	}
	refused := &Error{Status: response.StatusCode}
	if json.Unmarshal(answer, &refused.Refusal) != nil || refused.Refusal.Error == "" {
		return nil, fmt.Errorf("%s answered %s, and is not an engine's admin listener", c.URL, response.Status)
	}
	return nil, refused
}

// Call is Send for an answer in JSON.
func Call[Out any](ctx context.Context, c Client, method, path string, in any) (out Out, err error) {
	answer, err := c.Send(ctx, method, path, in)
	if err != nil {
		return out, err
	}
	if err := json.Unmarshal(answer, &out); err != nil {
		return out, fmt.Errorf("%s is not an engine's admin listener: %w", c.URL, err)
	}
	return out, nil
}
