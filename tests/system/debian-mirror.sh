#!/bin/sh
# Prints the address of the Debian mirror that this machine's apt uses. apt reads the sources itself,
# so they may be in either of its formats.
set -eu

. /etc/os-release
mirror() { apt-get indextargets --format '$(REPO_URI) $(RELEASE)' "$@" 'Identifier: Packages' 'Component: main'; }

# The label is known only once the lists have been fetched. Until then, go by the suite's name.
found=$(mirror 'Label: Debian' | awk '{ print $1; exit }')
[ -n "$found" ] || found=$(mirror --no-release-info |
  awk -v own="${VERSION_CODENAME:-}" '$2 == own || $2 ~ /^(old)*stable$/ { print $1; exit }')
[ -n "$found" ] || { echo "$0: apt has no Debian mirror among its sources" >&2; exit 1; }
echo "$found"
