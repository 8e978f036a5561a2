package xmlread

import (
	"crypto/rand"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"strings"
	"time"
)

// Time reads an xs:dateTime with a fraction of any length and an offset or none. No zone means UTC.
func Time(text string) (time.Time, error) {
	for _, layout := range [...]string{time.RFC3339, "2006-01-02T15:04:05"} {
		if parsed, err := time.Parse(layout, Trim(text)); err == nil {
			return parsed.UTC(), nil
		}
	}
	return time.Time{}, fmt.Errorf("%q is not a time such as 2026-01-31T12:00:00Z", text)
}

// FormatTime writes a time as SAML asks: in UTC, to the millisecond at most.
func FormatTime(t time.Time) string { return t.UTC().Format("2006-01-02T15:04:05.999Z") }

// Bool reads an xs:boolean; anything but "true" and "1" is false.
func Bool(text string) bool { return Trim(text) == "true" || Trim(text) == "1" }

// Base64 decodes text, with white space anywhere in it and with or without padding.
func Base64(text string) ([]byte, error) {
	if strings.ContainsAny(text, " \t") {
		text = strings.NewReplacer(" ", "", "\t", "").Replace(text)
	}
	data, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(text, "=\r\n"))
	if err != nil {
		return nil, fmt.Errorf("it is not base64: %w", err)
	}
	return data, nil
}

// NewID returns an xs:ID with 160 random bits.
func NewID() string {
	var random [20]byte
	_, _ = rand.Read(random[:])
	return "_" + hex.EncodeToString(random[:])
}
