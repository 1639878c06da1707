#!/bin/sh
# Usage: footprint.sh SITE WATTS HOURS. Writes SITE.txt in the current folder.
site=$1 watts=$2 hours=$3

if [ "$watts" -lt 0 ]; then
  echo "FATAL ERROR: negative power at $site"
  exit 0
fi
echo "Site $site used $((watts * hours)) Wh" >"$site.txt"
echo "done"
