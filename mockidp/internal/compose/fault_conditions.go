package compose

import (
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/urn"
)

var conditionFaults = []Fault{
	{"expired", anyKind, "Every time is an hour early, so the message has expired.", moveTimes(-time.Hour)},
	{"not-yet-valid", responses, "Every time is an hour late, so the assertion does not hold yet.", moveTimes(time.Hour)},
	{"expired-conditions", responses, "The conditions ended an hour ago; all other times are right.",
		all(setTime(theConditions, "NotBefore", -2*time.Hour), setTime(theConditions, "NotOnOrAfter", -time.Hour))},
	{"future-conditions", responses, "The conditions begin in an hour; all other times are right.",
		all(setTime(theConditions, "NotBefore", time.Hour), setTime(theConditions, "NotOnOrAfter", 2*time.Hour))},
	{"malformed-expiry", responses, "The conditions' NotOnOrAfter is not a time.", setAttr(theConditions, "NotOnOrAfter", "tomorrow")},
	{"malformed-not-before", responses, "The conditions' NotBefore is not a time.", setAttr(theConditions, "NotBefore", "yesterday")},
	{"no-not-before", responses, "The conditions have no NotBefore.", removeAttr(theConditions, "NotBefore")},
	{"no-conditions-expiry", responses, "The conditions have no NotOnOrAfter.", removeAttr(theConditions, "NotOnOrAfter")},
	{"no-conditions", responses, "The assertion has no Conditions.", remove(theConditions)},
	{"two-conditions", Response, "A second Conditions element, which has ended, follows the right one.", all(
		addCopy(theConditions, func(_, _ *etree.Element) {}),
		setTime(theConditions+"[2]", "NotBefore", -2*time.Hour), setTime(theConditions+"[2]", "NotOnOrAfter", -time.Hour))},

	{"whole-seconds", anyKind, "Times have no fraction.", writeTimes(func(t time.Time) string { return t.Format(time.RFC3339) })},
	{"long-fractions", anyKind, "Times have twelve digits after the point.",
		writeTimes(func(t time.Time) string { return t.Format("2006-01-02T15:04:05.000") + "000000001Z" })},
	{"zone-offsets", anyKind, "Times are written in a zone five hours ahead of UTC.",
		writeTimes(func(t time.Time) string {
			return t.In(time.FixedZone("", 5*60*60)).Format("2006-01-02T15:04:05.000-07:00")
		})},
	{"no-zones", anyKind, "Times have no zone.", writeTimes(func(t time.Time) string { return t.Format("2006-01-02T15:04:05.000") })},

	{"wrong-audience", responses, "The audience is another service provider.", setText(theAudience, otherAudience)},
	{"extended-audience", responses, "The audience starts with the right entity ID and goes on.", editText(theAudience, suffixed("-other"))},
	{"shortened-audience", responses, "The audience is the right entity ID without its last character.",
		editText(theAudience, func(id string) string { runes := []rune(id); return string(runes[:max(len(runes)-1, 0)]) })},
	{"upper-case-audience", responses, "The audience is the right entity ID in capitals.", editText(theAudience, strings.ToUpper)},
	{"empty-audience", responses, "The audience is empty.", setText(theAudience, "")},
	{"no-audience", responses, "The audience restriction lists nobody.", remove(theAudience)},
	{"no-audience-restriction", responses, "The conditions have no audience restriction.", remove(theAudience + "/..")},
	{"several-audiences", responses, "The restriction lists another service provider before this one.",
		addCopy(theAudience, func(_, added *etree.Element) { added.SetText(otherAudience) })},
	{"several-restrictions", Response, "Two audience restrictions both list this service provider.",
		addCopy(theRestriction, func(_, added *etree.Element) { addText(added, "saml:Audience", otherAudience) })},
	{"disjoint-restrictions", Response, "A second audience restriction lists only another service provider.",
		all(addCopy(theRestriction, func(_, _ *etree.Element) {}), setText(theRestriction+"[2]/Audience", otherAudience))},
	{"audience-in-proxy-restriction", Response, "The audience is another service provider; this one is named only in a ProxyRestriction.",
		all(setText(theAudience, otherAudience), each(theConditions, func(d *draft, el *etree.Element) {
			addText(add(el, "saml:ProxyRestriction"), "saml:Audience", d.Audience)
		}))},

	{"one-time-use", responses, "The conditions include OneTimeUse, or DoNotCacheCondition in SAML 1.1.",
		byVersion(addCondition("saml:OneTimeUse"), addCondition("saml:DoNotCacheCondition"))},
	{"proxy-restriction", Response, "The conditions forbid passing the assertion on.", addCondition("saml:ProxyRestriction", "Count", "0")},
	{"unknown-condition", responses, "The conditions include one of a foreign type.", addCondition("saml:Condition",
		"xmlns:xsi", urn.XSI, "xmlns:ext", namespaceExtension, "xsi:type", "ext:OnlyOnTuesdays")},
}

func addCondition(tag string, attributes ...string) change {
	return each(theConditions, func(_ *draft, el *etree.Element) { add(el, tag, attributes...) })
}

func moveTimes(by time.Duration) change {
	return writeTimes(func(t time.Time) string { return stamp(t.Add(by)) })
}

// writeTimes spells every time in the message anew.
func writeTimes(write func(time.Time) string) change {
	return func(d *draft) {
		walk(d.root, func(el *etree.Element) {
			for i, a := range el.Attr {
				isTime := strings.HasSuffix(a.Key, "Instant") || strings.HasSuffix(a.Key, "NotOnOrAfter") || a.Key == "NotBefore"
				if t, err := time.Parse(time.RFC3339, a.Value); isTime && err == nil {
					el.Attr[i].Value = write(t.UTC())
				}
			}
		})
	}
}
