#!/bin/sh
# Installs the packages that the given make goals need and that are missing, through apt.
# On other systems, only names the packages. Usage: setup.sh [GOAL]...
set -eu

packages="gcc libc6-dev binutils pkg-config flex bison libz3-dev libgmp-dev libglib2.0-dev"
packages="$packages libjansson-dev libedit-dev libmicrohttpd-dev libjs-codemirror"

[ $# -gt 0 ] || set -- test
for goal; do
  case $goal in
    test | test-slow | test-unit | test-system)
      packages="$packages libcmocka-dev python3 z3 cvc5 parallel graphviz procps" ;;
    test-sanitized) packages="$packages libcmocka-dev python3 z3 cvc5" ;;
    soak) packages="$packages libcmocka-dev python3 cvc5 coq" ;;
    test-coq) packages="$packages libcmocka-dev python3 coq" ;;
    test-newer-z3) packages="$packages python3 debian-archive-keyring" ;;
    test-portable) packages="$packages python3 clang lld procps" ;;
    test-browser) packages="$packages python3 chromium chromium-driver fonts-dejavu-core procps" ;;
    test-latex) packages="$packages python3 texlive-latex-base texlive-latex-recommended"
                packages="$packages texlive-science lmodern poppler-utils" ;;
    test-install) packages="$packages python3 dpkg-dev git man-db lintian" ;;
    deb) packages="$packages dpkg-dev" ;;
    lint) packages="$packages libcmocka-dev clang-format clang-tidy" ;;
    format) packages="$packages clang-format" ;;
    bench) packages="$packages python3 z3 cvc5 time procps" ;;
    fuzz) packages="$packages clang libclang-rt-dev" ;;
  esac
done

if ! command -v apt-get > /dev/null; then
  cat <<ADVICE
There is no apt here, so nothing was installed. To build:
  Fedora:  sudo dnf install gcc make pkgconf flex bison z3-devel gmp-devel glib2-devel jansson-devel libedit-devel libmicrohttpd-devel
  macOS:   brew install pkgconf bison z3 gmp glib jansson libmicrohttpd; export BISON="\$(brew --prefix bison)/bin/bison"
On Debian, these goals take: $packages
ADVICE
  exit
fi

missing=
for package in $packages; do
  dpkg-query -W -f '${Status}\n' "$package" 2> /dev/null | grep -q 'ok installed' ||
    missing="$missing $package"
done
[ -n "$missing" ] || exit 0

echo "Installing:$missing"
[ "$(id -u)" = 0 ] && sudo= || sudo=sudo
$sudo apt-get update -qq
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
