#!/bin/sh
# Installs the Debian packages that the given make goals need and that are missing.
# With --check it installs nothing, and only says if the build cannot start.
set -eu

packages="gcc libc6-dev binutils pkg-config flex bison libz3-dev libgmp-dev libglib2.0-dev"
packages="$packages libjansson-dev libedit-dev"

can_build() {
  command -v flex && command -v bison && pkg-config --exists glib-2.0 &&
    printf '#include <%s.h>\n' z3 gmp jansson histedit | ${CC:-cc} ${CPPFLAGS:-} -E -
}

if [ "${1:-}" = --check ]; then
  can_build >/dev/null 2>&1 && exit
  echo "Something that the build needs is missing. Run 'make setup', or install: $packages" >&2
  exit 1
fi

[ $# -gt 0 ] || set -- test
for goal; do
  case $goal in
    test) packages="$packages libcmocka-dev python3 z3 cvc5 parallel graphviz" ;;
    test-sanitized | soak) packages="$packages libcmocka-dev python3" ;;
    test-browser) packages="$packages python3 chromium chromium-driver fonts-dejavu-core" ;;
    test-latex) packages="$packages python3 texlive-latex-base texlive-latex-recommended"
                packages="$packages texlive-science lmodern poppler-utils" ;;
    test-install | deb) packages="$packages python3 dpkg-dev git man-db" ;;
    lint) packages="$packages libcmocka-dev clang-format clang-tidy" ;;
    format) packages="$packages clang-format" ;;
    bench) packages="$packages python3 z3 time" ;;
    fuzz) packages="$packages clang libclang-rt-dev" ;;
  esac
done

if ! command -v apt-get >/dev/null; then
  echo "There is no apt here. Install your system's versions of these Debian packages: $packages"
  exit
fi

missing=
for package in $packages; do
  dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' ||
    missing="$missing $package"
done
[ -n "$missing" ] || exit 0

echo "Installing:$missing"
[ "$(id -u)" = 0 ] && sudo= || sudo=sudo
$sudo apt-get update -qq
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
