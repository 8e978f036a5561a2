#!/usr/bin/env bash
# Runs the tests against real peers and ends with a line for each peer. Arguments go to `go test`.
# A top-level test counts for the peer that its name starts with; only tests without subtests are counted.
set -uo pipefail
cd "$(dirname "$0")/../../.." || exit

if ! docker info >/dev/null 2>&1; then
	echo "The real peers need Docker, and it is not running." >&2
	exit 2
fi
internal/peers/image.sh >/dev/null || exit 2

peers="SimpleSAMLphp Shibboleth Mellon LDAP Postgres"
CGO_ENABLED=0 go test -tags interop -vet off -count 1 -v -timeout 15m -run "^Test(${peers// /|})" "$@" \
	./suites/containers/interop ./engine/internal/directory ./engine/internal/store |
	awk -v peers="$peers" '
		$1 == "---" { result[$3] = $2; for (name = $3; sub(/\/[^\/]*$/, "", name);) parent[name] = 1 }
		$1 == "===" || /^ +--- (PASS|SKIP)/ { next }
		{ print; fflush() }
		END {
			count = split(peers, peer, " ")
			for (i = 1; i <= count; i++) {
				split("", n)
				for (name in result) if (index(name, "Test" peer[i]) == 1) {
					if (!(name in parent)) n[result[name]]++
					else if (result[name] == "FAIL:") n["parent"] = 1
				}
				failed = n["FAIL:"] ? n["FAIL:"] : n["parent"]
				printf "%s: %d passed, %d failed%s\n", tolower(peer[i]), n["PASS:"], failed, n["SKIP:"] ? ", " n["SKIP:"] " skipped" : ""
			}
		}'
