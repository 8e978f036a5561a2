package openformat

import (
	"cmp"
	"crypto/aes"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"
)

// DefaultCookieName is the name of a [Cookie] that has none.
const DefaultCookieName = "SMDEFAULT"

// Browsers silently drop a cookie whose name and value pass 4,096 bytes.
const (
	partSize    = 3800
	maxParts    = 12
	maxNameSize = 128
)

var errNoSecret = errors.New("secret: is missing; give the engine and the application the same one")

// Cookie reads and writes the open-format cookie. A reader needs only Secret, and Name where it is
// not the default. A value too long for one cookie is spread over at most 12: NAME, NAME_2 and so on.
type Cookie struct {
	// Name defaults to [DefaultCookieName].
	Name string
	// Secret is shared by the engine and the application. Make it long and random.
	Secret string
	// KeyBits is the size of the AES key for writing: 128, 192 or 256, the default.
	KeyBits int
	// Domain and Secure are the attributes of the cookies that Write and Clear set.
	Domain string
	Secure bool
	// Now defaults to [time.Now].
	Now func() time.Time
}

// Validate reports the first field that cannot work.
func (c Cookie) Validate() error {
	switch {
	case c.Secret == "":
		return errNoSecret
	case !slices.Contains([]int{0, 128, 192, 256}, c.KeyBits):
		return fmt.Errorf("keyBits: %d is not an AES key size; use 128, 192 or 256", c.KeyBits)
	case len(c.Name) > maxNameSize || (&http.Cookie{Name: c.partName(1)}).Valid() != nil:
		return fmt.Errorf("name: %q cannot name a cookie; use at most %d letters, digits, - and _", c.Name, maxNameSize)
	case c.part(1, "").Valid() != nil:
		return fmt.Errorf("domain: %q is not a cookie domain; use a host name with no scheme or port", c.Domain)
	}
	return nil
}

// Seal encrypts and authenticates id. It fails with [ErrTooLarge] where Write would.
func (c Cookie) Seal(id Identity) (string, error) {
	if err := c.Validate(); err != nil {
		return "", err
	}
	var iv [aes.BlockSize]byte
	rand.Read(iv[:])
	sealed, err := seal(marshal(id), c.Secret, uint8(cmp.Or(c.KeyBits, 256)/8), iv)
	if len(sealed) > maxParts*partSize {
		return "", fmt.Errorf("%w: it takes %d characters and the limit is %d; send fewer attributes, or deliver by headers",
			ErrTooLarge, len(sealed), maxParts*partSize)
	}
	return sealed, err
}

// Open reverses Seal. It fails with [ErrInvalid] or [ErrExpired].
func (c Cookie) Open(sealed string) (Identity, error) {
	if c.Secret == "" {
		return Identity{}, errNoSecret
	}
	plaintext, err := open(sealed, c.Secret)
	if err != nil {
		return Identity{}, err
	}
	id, err := unmarshal(plaintext)
	if err != nil {
		return Identity{}, err
	}
	now := time.Now
	if c.Now != nil {
		now = c.Now
	}
	if !id.Expires.IsZero() && !now().Before(id.Expires) {
		return Identity{}, fmt.Errorf("%w: it was valid until %s", ErrExpired, id.Expires.Format(time.RFC3339))
	}
	return id, nil
}

// Write seals id into session cookies on w, and removes the further parts that r still carries
// from a longer value. On an error it sets nothing.
func (c Cookie) Write(w http.ResponseWriter, r *http.Request, id Identity) error {
	sealed, err := c.Seal(id)
	if err != nil {
		return err
	}
	parts := slices.Collect(slices.Chunk([]byte(sealed), partSize))
	for i, part := range parts {
		value := string(part)
		if i == 0 && len(parts) > 1 {
			value = strconv.Itoa(len(parts)) + "." + value
		}
		http.SetCookie(w, c.part(i+1, value))
	}
	c.clearFrom(w, r, len(parts)+1)
	return nil
}

// Read joins and opens the cookies of r. It fails with [ErrMissing], [ErrInvalid] or [ErrExpired].
func (c Cookie) Read(r *http.Request) (Identity, error) {
	first, err := r.Cookie(c.partName(1))
	if err != nil {
		return Identity{}, fmt.Errorf("%w: the request has no cookie %s", ErrMissing, c.partName(1))
	}
	prefix, start, split := strings.Cut(first.Value, ".")
	if !split {
		return c.Open(first.Value)
	}
	count, err := strconv.Atoi(prefix)
	if err != nil || count < 2 || count > maxParts {
		return Identity{}, fmt.Errorf("%w: the cookie %s does not start with a count of 2 to %d", ErrInvalid, first.Name, maxParts)
	}
	parts := []string{start}
	for n := 2; n <= count; n++ {
		part, err := r.Cookie(c.partName(n))
		if err != nil {
			return Identity{}, fmt.Errorf("%w: the cookie %s, one of %d, did not arrive", ErrInvalid, c.partName(n), count)
		}
		parts = append(parts, part.Value)
	}
	return c.Open(strings.Join(parts, ""))
}

// Clear tells the browser to drop the cookie, with every further part that r carries.
func (c Cookie) Clear(w http.ResponseWriter, r *http.Request) {
	c.expire(w, 1)
	c.clearFrom(w, r, 2)
}

func (c Cookie) clearFrom(w http.ResponseWriter, r *http.Request, first int) {
	for n := first; n <= maxParts; n++ {
		if _, err := r.Cookie(c.partName(n)); err == nil {
			c.expire(w, n)
		}
	}
}

func (c Cookie) expire(w http.ResponseWriter, n int) {
	part := c.part(n, "")
	part.MaxAge = -1
	http.SetCookie(w, part)
}

func (c Cookie) part(n int, value string) *http.Cookie {
	return &http.Cookie{
		Name: c.partName(n), Value: value, Path: "/", Domain: c.Domain,
		Secure: c.Secure, HttpOnly: true, SameSite: http.SameSiteLaxMode,
	}
}

func (c Cookie) partName(n int) string {
	name := cmp.Or(c.Name, DefaultCookieName)
	if n == 1 {
		return name
	}
	return name + "_" + strconv.Itoa(n)
}
