#!/bin/sh
# Finds the tools and libraries that the build needs, and checks their versions. Asks pkg-config,
# and looks in the usual places for what pkg-config lacks. Usage: find-libraries.sh FOLDER
# The flags go into FOLDER/cflags, FOLDER/libs, FOLDER/editor-libs and FOLDER/server-libs, and CodeMirror's
# folder into FOLDER/codemirror. The last two are empty if the workbench must do without.
set -eu
folder=$1
: "${CC:=cc}" "${CPPFLAGS:=}" "${BISON:=bison}" "${FLEX:=flex}" "${PKG_CONFIG:=pkg-config}"
: "${CODEMIRROR=/usr/share/javascript/codemirror}"
prefixes="/usr /usr/local /opt/homebrew /opt/local"
cflags= libs= missing=

lacks() { missing="$missing
  $1"; }

# compiles FLAGS HEADER CONDITION
compiles() {
  printf '#include <%s>\n#if !(%s)\n#error\n#endif\n' "$2" "$3" |
    $CC $CPPFLAGS $1 -E - > /dev/null 2>&1
}

# Sets the flags of a library that has no .pc file. guess NAME HEADER
guess() {
  own_cflags= own_libs=-l$1
  compiles "" "$2" 1 && return
  for prefix in $prefixes; do
    for include in "$prefix/include" "$prefix/include/$1"; do
      [ -f "$include/$2" ] || continue
      [ "$include" = /usr/include ] || own_cflags=-I$include
      [ "$prefix" = /usr ] || own_libs="-L$prefix/lib -l$1"
      # GLib keeps one header beside the library.
      for more in "$prefix/lib/$($CC -print-multiarch 2> /dev/null)" "$prefix/lib64" "$prefix/lib"; do
        if [ -d "$more/$1/include" ]; then own_cflags="$own_cflags -I$more/$1/include" && break; fi
      done
      return
    done
  done
}

# The loader does not look where -L sent the linker, so each such folder becomes a run path too.
with_run_paths() {
  for flag; do
    printf ' %s' "$flag"
    case $flag in -L*) [ ! -d "${flag#-L}" ] || printf ' -Wl,-rpath,%s' "$(cd "${flag#-L}" && pwd)" ;; esac
  done
}

# library PACKAGE NAME HEADER CONDITION DESCRIPTION
library() {
  if own_libs=$($PKG_CONFIG --libs "$1" 2> /dev/null); then
    own_cflags=$($PKG_CONFIG --cflags "$1")
  else
    guess "$2" "$3"
  fi
  if ! compiles "$own_cflags" "$3" "$4"; then
    if compiles "$own_cflags" "$3" 1; then lacks "$5 (the one here is older)"; else lacks "$5"; fi
  fi
  cflags="$cflags $own_cflags" libs="$libs $own_libs"
}

# tool COMMAND LEAST_VERSION DESCRIPTION
tool() {
  $1 --version 2> /dev/null | awk -v least="$2" '
    NR == 1 && match($0, /[0-9]+\.[0-9]+/) { split(substr($0, RSTART, RLENGTH), has, ".") }
    END { split(least, needs, "."); exit has[1] * 1000 + has[2] < needs[1] * 1000 + needs[2] }' ||
    lacks "$3"
}

# Another make may be reading the file, and a file that is rewritten sets off a rebuild.
save() {
  [ -f "$folder/$1" ] && [ "$(cat "$folder/$1")" = "$2" ] && return
  echo "$2" > "$folder/$1.$$" && mv "$folder/$1.$$" "$folder/$1"
}

tool "$BISON" 3.6 "bison 3.6 or later (BISON names another)"
tool "$FLEX" 2.6 "flex 2.6 or later (FLEX names another)"
compiles "" stdio.h 1 || lacks "a C compiler (CC names another)"
library z3 z3 z3_version.h 'Z3_MAJOR_VERSION * 100 + Z3_MINOR_VERSION >= 408' "Z3 4.8 or later"
library gmp gmp gmp.h '__GNU_MP_VERSION >= 6' "GMP 6 or later"
library jansson jansson jansson.h 'JANSSON_VERSION_HEX >= 0x020b00' "Jansson 2.11 or later"
library glib-2.0 glib-2.0 glib.h 'GLIB_CHECK_VERSION(2, 68, 0)' "GLib 2.68 or later"
# The compiler then warns of any use of a later GLib.
cflags="$cflags -DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_68 -DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_68"
core_libs=$libs
library libedit edit histedit.h 'LIBEDIT_MAJOR >= 2' "libedit"

if [ -n "$missing" ]; then
  echo "The build needs these, which 'make setup' installs:$missing" >&2
  exit 1
fi
editor_libs=$own_libs

library libmicrohttpd microhttpd microhttpd.h 'MHD_VERSION >= 0x00097100' "libmicrohttpd 0.9.71 or later"
[ -z "$missing" ] || own_libs=
[ -f "$CODEMIRROR/lib/codemirror.js" ] || CODEMIRROR=

mkdir -p "$folder"
# As system headers, the libraries' headers do not set off our warnings.
save cflags "$(echo "$cflags" | sed 's/ -I/ -isystem/g')"
save libs "$(with_run_paths $core_libs)"
save editor-libs "$(with_run_paths $editor_libs)"
save server-libs "$(with_run_paths $own_libs)"
save codemirror "$CODEMIRROR"
