package compose

import (
	"strings"
	"time"

	"github.com/beevik/etree"

	"github.com/fedrig/fedrig/internal/urn"
)

var conditionFaults = []Fault{
	{"expired", anyKind, "Every time is an hour early, so the message has expired.", moveTimes(-time.Hour)},
	{"notYetValid", responses, "Every time is an hour late, so the assertion does not hold yet.", moveTimes(time.Hour)},
	{"expiredConditions", responses, "The conditions ended an hour ago; all other times are right.",
		all(setTime(theConditions, "NotBefore", -2*time.Hour), setTime(theConditions, "NotOnOrAfter", -time.Hour))},
	{"futureConditions", responses, "The conditions begin in an hour; all other times are right.",
		all(setTime(theConditions, "NotBefore", time.Hour), setTime(theConditions, "NotOnOrAfter", 2*time.Hour))},
	{"malformedExpiry", responses, "The conditions' NotOnOrAfter is not a time.", setAttr(theConditions, "NotOnOrAfter", "tomorrow")},
	{"malformedNotBefore", responses, "The conditions' NotBefore is not a time.", setAttr(theConditions, "NotBefore", "yesterday")},
	{"noNotBefore", responses, "The conditions have no NotBefore.", removeAttr(theConditions, "NotBefore")},
	{"noConditionsExpiry", responses, "The conditions have no NotOnOrAfter.", removeAttr(theConditions, "NotOnOrAfter")},
	{"noConditions", responses, "The assertion has no Conditions.", remove(theConditions)},
	{"twoConditions", Response, "A second Conditions element, which has ended, follows the right one.", all(
		addCopy(theConditions, func(_, _ *etree.Element) {}),
		setTime(theConditions+"[2]", "NotBefore", -2*time.Hour), setTime(theConditions+"[2]", "NotOnOrAfter", -time.Hour))},

	{"wholeSeconds", anyKind, "Times have no fraction.", writeTimes(func(t time.Time) string { return t.Format(time.RFC3339) })},
	{"longFractions", anyKind, "Times have twelve digits after the point.",
		writeTimes(func(t time.Time) string { return t.Format("2006-01-02T15:04:05.000") + "000000001Z" })},
	{"zoneOffsets", anyKind, "Times are written in a zone five hours ahead of UTC.",
		writeTimes(func(t time.Time) string {
			return t.In(time.FixedZone("", 5*60*60)).Format("2006-01-02T15:04:05.000-07:00")
		})},
	{"noZones", anyKind, "Times have no zone.", writeTimes(func(t time.Time) string { return t.Format("2006-01-02T15:04:05.000") })},

	{"wrongAudience", responses, "The audience is another service provider.", setText(theAudience, otherAudience)},
	{"extendedAudience", responses, "The audience starts with the right entity ID and goes on.", editText(theAudience, suffixed("-other"))},
	{"shortenedAudience", responses, "The audience is the right entity ID without its last character.",
		editText(theAudience, func(id string) string { runes := []rune(id); return string(runes[:max(len(runes)-1, 0)]) })},
	{"upperCaseAudience", responses, "The audience is the right entity ID in capitals.", editText(theAudience, strings.ToUpper)},
	{"emptyAudience", responses, "The audience is empty.", setText(theAudience, "")},
	{"noAudience", responses, "The audience restriction lists nobody.", remove(theAudience)},
	{"noAudienceRestriction", responses, "The conditions have no audience restriction.", remove(theAudience + "/..")},
	{"severalAudiences", responses, "The restriction lists another service provider before this one.",
		addCopy(theAudience, func(_, added *etree.Element) { added.SetText(otherAudience) })},
	{"severalRestrictions", Response, "Two audience restrictions both list this service provider.",
		addCopy(theRestriction, func(_, added *etree.Element) { addText(added, "saml:Audience", otherAudience) })},
	{"disjointRestrictions", Response, "A second audience restriction lists only another service provider.",
		all(addCopy(theRestriction, func(_, _ *etree.Element) {}), setText(theRestriction+"[2]/Audience", otherAudience))},
	{"audienceInProxyRestriction", Response, "The audience is another service provider; this one is named only in a ProxyRestriction.",
		all(setText(theAudience, otherAudience), each(theConditions, func(d *draft, el *etree.Element) {
			addText(add(el, "saml:ProxyRestriction"), "saml:Audience", d.Audience)
		}))},

	{"oneTimeUse", responses, "The conditions include OneTimeUse, or DoNotCacheCondition in SAML 1.1.",
		byVersion(addCondition("saml:OneTimeUse"), addCondition("saml:DoNotCacheCondition"))},
	{"proxyRestriction", Response, "The conditions forbid passing the assertion on.", addCondition("saml:ProxyRestriction", "Count", "0")},
	{"unknownCondition", responses, "The conditions include one of a foreign type.", addCondition("saml:Condition",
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
