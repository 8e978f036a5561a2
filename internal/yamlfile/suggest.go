package yamlfile

import (
	"fmt"
	"slices"
	"strings"
)

// CheckChoice returns nil for one of the choices or the empty value, and else an error that suggests one.
func CheckChoice(value string, choices []string) error {
	if value == "" || slices.Contains(choices, value) {
		return nil
	}
	return fmt.Errorf("%q is not valid; %s", value, Suggest(value, choices))
}

// Suggest names the choice nearest to a wrong word, and then all of them.
func Suggest(word string, choices []string) string {
	if len(choices) == 0 {
		return "nothing belongs here"
	}
	word = strings.ToLower(word[:min(len(word), 100)])
	nearest := slices.MinFunc(choices, func(a, b string) int {
		return distance(word, strings.ToLower(a)) - distance(word, strings.ToLower(b))
	})
	return fmt.Sprintf("did you mean %q? The choices are: %s", nearest, strings.Join(choices, ", "))
}

// distance counts the edits that turn a into b.
func distance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			substitution := diagonal
			if a[i] != b[j] {
				substitution++
			}
			diagonal = row[j+1]
			row[j+1] = min(substitution, row[j]+1, diagonal+1)
		}
	}
	return row[len(b)]
}
