#!/bin/sh
# Writes the C source of the `assets` in files.h. Usage: embed.sh FILE...
# A file is served under its own name, and one from the folder `examples` under that folder too.
set -eu
echo '#include "serve/files.h"'
echo 'const Asset assets[] = {'
for file; do
  case $file in examples/*) path=/$file ;; *) path=/${file##*/} ;; esac
  echo "{\"$path\", (const unsigned char[]){"
  od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
  echo "0}, $(wc -c < "$file")},"
done
echo '{0}};'
