// Package manual_test holds the README and the pages under docs/ to the code and to each other.
package manual_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/fedrig/fedrig/engine"
	"github.com/fedrig/fedrig/suites"
)

const root = "../.."

var update = flag.Bool("update", false, "rewrite the last column of docs/behaviour.md")

func read(t *testing.T, name string) string {
	text, err := os.ReadFile(filepath.Join(root, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func pages(t *testing.T) []string {
	found, err := filepath.Glob(root + "/docs/*.md")
	if err != nil || len(found) == 0 {
		t.Fatal("no pages", err)
	}
	for i := range found {
		found[i] = "docs/" + filepath.Base(found[i])
	}
	return found
}

func TestTheReadmeListsEveryPage(t *testing.T) {
	for _, page := range pages(t) {
		if !strings.Contains(read(t, "README.md"), "]("+page+")") {
			t.Errorf("the README has no link to %s", page)
		}
	}
}

func anchors(text string) (all []string) {
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)$`).FindAllStringSubmatch(text, -1) {
		all = append(all, strings.ReplaceAll(regexp.MustCompile(`[^\w -]`).ReplaceAllString(strings.ToLower(heading[1]), ""), " ", "-"))
	}
	return all
}

func TestEveryLinkLeadsSomewhere(t *testing.T) {
	link := regexp.MustCompile(`\]\(([^):#\s]*)(?:#([^)\s]*))?\)`)
	for _, page := range append(pages(t), "README.md") {
		for _, match := range link.FindAllStringSubmatch(read(t, page), -1) {
			file, anchor := page, match[2]
			if match[1] != "" {
				file = filepath.Join(filepath.Dir(page), match[1])
			}
			if _, err := os.Stat(filepath.Join(root, file)); err != nil {
				t.Errorf("%s links to %s, which does not exist", page, file)
			} else if anchor != "" && !slices.Contains(anchors(read(t, file)), anchor) {
				t.Errorf("%s links to #%s, which %s has not", page, anchor, file)
			}
		}
	}
}

func keysOf(of reflect.Type) (keys []string) {
	switch of.Kind() {
	case reflect.Pointer, reflect.Slice:
		return keysOf(of.Elem())
	case reflect.Struct:
		for field := range of.Fields() {
			if key, _, _ := strings.Cut(field.Tag.Get("json"), ","); field.IsExported() && key != "-" {
				keys = append(append(keys, key), keysOf(field.Type)...)
			}
		}
	}
	return keys
}

func TestEveryKeyOfTheConfigurationIsDescribed(t *testing.T) {
	text := read(t, "docs/configuration.md") + read(t, "docs/security.md") + read(t, "docs/back-ends.md") + read(t, "docs/administration.md")
	for _, key := range keysOf(reflect.TypeFor[engine.Config]()) {
		if !regexp.MustCompile("[`.{ ]" + key + "[`.:,}]").MatchString(text) {
			t.Errorf("no page describes the key %q", key)
		}
	}
}

// coveredBy names one case from each side that covers the rule, and counts the others.
func coveredBy(cases []suites.Case, rule string) string {
	var all, named []string
	sides := map[string]bool{}
	for _, c := range cases {
		if !slices.Contains(c.Covers, rule) || slices.Contains(all, c.Case) {
			continue
		}
		all = append(all, c.Case)
		if side, _, _ := strings.Cut(c.Case, "/"); !sides[side] {
			sides[side], named = true, append(named, "`"+c.Case+"`")
		}
	}
	if more := len(all) - len(named); more > 0 {
		named = append(named, fmt.Sprint("+", more))
	}
	return strings.Join(named, " ")
}

func TestTheManualNamesTheCasesThatCoverEachRule(t *testing.T) {
	const page = "docs/behaviour.md"
	cases, err := suites.List(suites.Options{})
	if err != nil {
		t.Fatal(err)
	}
	row := regexp.MustCompile("(?m)^(\\| `(\\w+\\.[\\w-]+)` \\|.*\\|)[^|]*\\|$")
	have := read(t, page)
	want := row.ReplaceAllStringFunc(have, func(line string) string {
		match := row.FindStringSubmatch(line)
		covering := coveredBy(cases, match[2])
		if covering == "" {
			t.Errorf("no case covers %s", match[2])
		}
		return match[1] + " " + covering + " |"
	})
	if *update {
		if err := os.WriteFile(filepath.Join(root, page), []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if have != want {
		t.Errorf("%s is out of date; run go test ./internal/manual -update", page)
	}
}
