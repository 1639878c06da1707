#!/bin/sh
# A worker that answers calls of one row.
echo '{"type":"hello","protocol":1,"mode":"each"}'
while read -r line; do
  case $line in
    *'"type":"configure"'*) echo '{"type":"ready"}' ;;
    *'"type":"call"'*)
      id=${line#*\"id\":}
      echo "{\"type\":\"result\",\"id\":${id%%[!0-9]*},\"rows\":[{\"seen\":0.5}]}"
      ;;
  esac
done
