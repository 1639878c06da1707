#!/bin/sh
# Reads rows as CSV, and adds a field that lists all that this plugin was shown.
awk -F, -v plugin="$SLUICE_PLUGIN" '
  NR == 1 { split($0, names); print "seen-by-" plugin; next }
  {
    seen = ""
    for (i = 1; i <= NF; i++) if (names[i] !~ /^seen-by-/) seen = seen " " names[i] "=" $i
    print substr(seen, 2)
  }'
