package journal_test

import (
	"context"
	"errors"
	"net/url"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/fedrig/fedrig/internal/journal"
)

func TestFiltersSelectEntries(t *testing.T) {
	j := journal.New(time.Now)
	first := j.Add(journal.Entry{Kind: "AuthnRequest", Direction: journal.Received, Partner: "a", Broken: []journal.Finding{{Rule: "r"}}})
	j.Add(journal.Entry{Kind: "Response", Direction: journal.Sent, Partner: "a", User: "alice", Exchange: first.Exchange})
	j.Add(journal.Entry{Kind: "Response", Direction: journal.Sent, Partner: "b", User: "bob"})

	for query, want := range map[string][]int{
		"": {1, 2, 3}, "after=2": {3}, "exchange=1": {1, 2}, "direction=sent": {2, 3}, "kind=AuthnRequest": {1},
		"partner=a&kind=Response": {2}, "user=bob": {3}, "broken=true": {1}, "user=": {1, 2, 3}, "user=nobody": nil,
	} {
		g := NewWithT(t)
		values, _ := url.ParseQuery(query)
		filter, err := journal.ParseFilter(values)
		g.Expect(err).NotTo(HaveOccurred())
		var got []int
		for _, e := range j.Entries(filter) {
			got = append(got, e.Seq)
		}
		g.Expect(got).To(Equal(want), query)
	}
}

func TestBadFiltersNameTheChoices(t *testing.T) {
	for query, want := range map[string]string{
		"usr=bob": "partner, user", "after=x": "whole number", "direction=up": "sent or received", "broken=maybe": "true or false",
	} {
		values, _ := url.ParseQuery(query)
		_, err := journal.ParseFilter(values)
		NewWithT(t).Expect(err).To(MatchError(ContainSubstring(want)))
	}
}

func TestOldestEntriesGiveWay(t *testing.T) {
	g := NewWithT(t)
	j := journal.New(time.Now)
	for range journal.MaxEntries + 5 {
		j.Add(journal.Entry{})
	}
	g.Expect(j.Entries(journal.Filter{})).To(HaveLen(journal.MaxEntries))
	g.Expect(j.Entries(journal.Filter{})[0].Seq).To(Equal(6))

	j.Add(journal.Entry{XML: strings.Repeat("x", journal.MaxBytes+1)})
	g.Expect(j.Entries(journal.Filter{})).To(HaveLen(1))

	j.Reset()
	g.Expect(j.Entries(journal.Filter{})).To(BeEmpty())
	g.Expect(j.Add(journal.Entry{}).Seq).To(Equal(journal.MaxEntries + 7))
}

func TestWaitEndsWithAnEntryOrTheContext(t *testing.T) {
	g := NewWithT(t)
	j := journal.New(time.Now)
	go func() {
		j.Add(journal.Entry{Kind: "Login"})
		j.Add(journal.Entry{Kind: "Response"})
	}()
	g.Expect(j.Wait(t.Context(), journal.Filter{Kind: "Response"})).To(HaveField("Seq", 2))

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := j.Wait(ctx, journal.Filter{Kind: "LogoutRequest"})
	g.Expect(errors.Is(err, context.Canceled)).To(BeTrue())
}
