#!/usr/bin/env bash
# Builds the image that holds the real peers, slapd, PostgreSQL and HAProxy, and prints its name.
# It needs no image registry: mmdebstrap takes the packages from this machine's Debian mirror,
# or from DEBIAN_MIRROR. The tag is this file's checksum, so an image that is current is kept.
set -euo pipefail

packages=(
	base-files base-passwd bash coreutils dash debianutils diffutils dpkg findutils grep gzip hostname
	init-system-helpers libc-bin login mawk ncurses-base passwd sed sysvinit-utils tar util-linux
	apache2 libapache2-mod-php php-xml php-mbstring php-curl php-sqlite3 php-soap simplesamlphp
	libapache2-mod-shib shibboleth-sp-utils libapache2-mod-auth-mellon
	slapd ldap-utils postgresql haproxy
)
image=fedrig-debian:$(cksum <"$0" | cut -d' ' -f1)

work=${TMPDIR:-/tmp}/fedrig-debian-$(id -u)
mkdir -p "$work"
if command -v flock >/dev/null; then
	exec 9>"$work/lock"
	flock 9
fi
if docker image inspect "$image" >/dev/null 2>&1; then
	echo "$image"
	exit
fi
if ! command -v mmdebstrap >/dev/null; then
	echo "mmdebstrap is missing: run 'make interop' on Debian or Ubuntu, which installs it" >&2
	exit 1
fi

# With no mirror given, as on Ubuntu, mmdebstrap uses its own default.
# shellcheck disable=SC2016 # $(REPO_URI) is apt's own syntax.
mirror=${DEBIAN_MIRROR:-$(apt-get indextargets --no-release-info --format '$(REPO_URI)' 'Release: bookworm' 'Component: main' | sed -n 1p)}

mmdebstrap --variant=essential --include="${packages[*]}" \
	--dpkgopt=force-unsafe-io \
	--dpkgopt='path-exclude=/usr/share/man/*' \
	--dpkgopt='path-exclude=/usr/share/locale/*' \
	--dpkgopt='path-exclude=/usr/lib/postgresql/*/lib/bitcode/*' \
	--essential-hook='mkdir -p "$1/etc/postgresql-common" && echo "create_main_cluster = false" >"$1/etc/postgresql-common/createcluster.conf"' \
	--customize-hook='rm -rf "$1"/usr/share/doc/* "$1"/usr/lib/*/libLLVM* "$1"/usr/lib/*/libz3* "$1"/usr/lib/postgresql/*/lib/llvmjit*' \
	bookworm "$work/root.tar" ${mirror:+"$mirror"} >"$work/log" 2>&1 || {
	tail -n 40 "$work/log" >&2
	exit 1
}
docker import "$work/root.tar" "$image" >/dev/null
rm "$work/root.tar"
echo "$image"
