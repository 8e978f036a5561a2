package main

import (
	"testing"

	. "github.com/onsi/gomega"
)

const sample = `package sample

func read(el *Element) error {
	if el == nil || el.Late && el.Signed {
		return refusal.Message("no")
	}
	if err := cmp.Or(first(el), second(el)); err != nil {
		return err
	}
	if _, err := third(el); err != nil {
		return err
	}
	if el.Long {
		el.Trim()
	}
	if el.Known && el.Active {
		return nil
	}
	return refusal.Access("no")
}
`

const probed = `package sample

func read(el *Element) error {
	if mutant.Refuses(11, el == nil) || mutant.Refuses(12, el.Late && el.Signed) {
		return refusal.Message("no")
	}
	if err := cmp.Or(mutant.Error(13, first(el)), mutant.Error(14, second(el))); err != nil {
		return err
	}
	if _, err := third(el); mutant.Refuses(15, err != nil) {
		return err
	}
	if el.Long {
		el.Trim()
	}
	if !mutant.Refuses(16, !(el.Known)) && !mutant.Refuses(17, !(el.Active)) {
		return nil
	}
	return refusal.Access("no")
}
`

func TestEachKindOfCheckGetsAProbe(t *testing.T) {
	g := NewWithT(t)
	checks, err := findChecks("read.go", []byte(sample))
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(withProbes([]byte(sample), checks, 10)).To(Equal(probed))
	g.Expect(checks[4].name).To(Equal("read.go read: third(el)"))
}

func TestEachListedCheckStillExists(t *testing.T) {
	g := NewWithT(t)
	t.Chdir("../..")
	_, checks, err := writeOverlay(t.TempDir())
	g.Expect(err).NotTo(HaveOccurred())
	names := make([]string, len(checks))
	for i, c := range checks {
		names[i] = c.name
	}
	g.Expect(names).To(ContainElements(unnoticed()))
}
