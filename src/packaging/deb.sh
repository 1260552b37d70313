#!/bin/sh
# Packs the tree installed under STAGE/debian/matryoshka. Usage: deb.sh STAGE VERSION
# DEBFULLNAME and DEBEMAIL name the maintainer.
set -eu
umask 022
cd "$1"
root=debian/matryoshka
mkdir "$root/DEBIAN"
strip --strip-unneeded "$root/usr/bin/matryoshka" "$root"/usr/lib/*/libmatryoshka.so.*
strip --strip-debug "$root"/usr/lib/*/libmatryoshka.a
gzip -9n "$root/usr/share/man/man1/matryoshka.1"

maintainer="${DEBFULLNAME:-The Matryoshka project}${DEBEMAIL:+ <$DEBEMAIL>}"
gzip -9n > "$root/usr/share/doc/matryoshka/changelog.gz" <<CHANGELOG
matryoshka ($2) unstable; urgency=medium

  * Version $2.

 -- $maintainer  $(date -uR -d "@${SOURCE_DATE_EPOCH:-$(date +%s)}")
CHANGELOG

printf 'Source: matryoshka\n\nPackage: matryoshka\nArchitecture: any\n' > debian/control
depends=$(dpkg-shlibdeps -O "$root/usr/bin/matryoshka" "$root"/usr/lib/*/libmatryoshka.so.*)

cat > "$root/DEBIAN/control" <<CONTROL
Package: matryoshka
Version: $2
Architecture: $(dpkg --print-architecture)
Maintainer: $maintainer
Installed-Size: $(du -sk "$root/usr" | cut -f1)
Depends: ${depends#shlibs:Depends=}
Suggests: graphviz, texlive-science, lmodern
Section: science
Priority: optional
Description: solver for the declarative semantics of the lambda calculus
 Finds and checks the finite tables that a call-by-value lambda term denotes.
 This package holds the program with its workbench for the browser, the C
 library and its header.
CONTROL
if cmp -s "$root/usr/share/doc/matryoshka/copyright.codemirror" /usr/share/doc/libjs-codemirror/copyright; then
  dpkg-query -W -f 'Built-Using: ${source:Package} (= ${source:Version})\n' libjs-codemirror >> "$root/DEBIAN/control"
fi
echo "libmatryoshka 0 matryoshka (>= $2)" > "$root/DEBIAN/shlibs"
echo "activate-noawait ldconfig" > "$root/DEBIAN/triggers"
chmod -R go+rX "$root"
dpkg-deb --root-owner-group --build "$root" ..
