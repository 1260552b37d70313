#!/bin/sh
# Lists the manual's pages and every file that they link to, so that no installed link is dead.
# The examples are left out: they are installed elsewhere, and the manual gets a link to them.
set -eu
root=$(pwd -P)
pages=$(find README.md docs encodings -name '*.md')
{
  echo "$pages"
  for page in $pages; do
    grep -o ']([^)#: ]*[)#]' "$page" | sed 's/^](//; s/.$//' | while read -r target; do
      [ -n "$target" ] && target=$(dirname "$page")/$target && [ -e "$target" ] || continue
      find "$(cd "$(dirname "$target")" && pwd -P)/$(basename "$target")" -type f
    done
  done
} | awk -v root="$root/" 'index($0, root) == 1 { $0 = substr($0, length(root) + 1) } !/^examples\//' | sort -u
