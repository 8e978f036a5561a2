package runner

import (
	"context"
	"fmt"
	"net/http"
	"slices"

	"github.com/fedrig/fedrig/internal/scenarios"
	"github.com/fedrig/fedrig/internal/texts"
)

func (p *play) changeCookies(ctx context.Context, change scenarios.Cookies) error {
	cookies := p.saved
	if change.Do != "restore" {
		all, err := p.current.Cookies(ctx)
		if err != nil {
			return err
		}
		cookies = slices.DeleteFunc(all, func(c *http.Cookie) bool { return !texts.Match(change.Name, c.Name) || c.Value == "" })
	}
	if len(cookies) == 0 {
		return fmt.Errorf("there is no cookie %s to %s", change.Name, change.Do)
	}
	if change.Do == "save" {
		p.saved = cookies
		return nil
	}
	for _, cookie := range cookies {
		switch change.Do {
		case "drop":
			cookie.MaxAge = -1
		case "alter":
			cookie.Value = altered(cookie.Value)
		}
		if err := p.current.SetCookie(ctx, cookie); err != nil {
			return err
		}
	}
	return nil
}

// altered changes the middle character, to one that is valid in hexadecimal and base64.
func altered(value string) string {
	middle, other := len(value)/2, "2"
	if value[middle] == '2' {
		other = "3"
	}
	return value[:middle] + other + value[middle+1:]
}
