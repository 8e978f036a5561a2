package browser

import (
	"context"
	"fmt"

	"github.com/chromedp/chromedp"
)

// Keyboard is what a Session in Chromium can do beside the rest.
type Keyboard interface {
	// Type presses a key for each character, wherever the focus is: \t is Tab, \r Enter and \x1b Escape.
	Type(ctx context.Context, keys string) (*Page, error)
}

func (s *chromiumSession) Type(ctx context.Context, keys string) (*Page, error) {
	typing, cancel := s.bounded(ctx)
	defer cancel()
	if _, err := chromedp.KeyEvent(keys)(typing, s.tab.target); err != nil {
		return nil, fmt.Errorf("typing %q: %w", keys, err)
	}
	return s.Page(ctx)
}
