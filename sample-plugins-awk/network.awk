# Estimates the energy of network traffic: CSV in, one new column out.
# It needs network/gigabytes and kwh-per-gigabyte in each row.

function fail(problem) {
  print "network.awk: line " NR ": " problem > "/dev/stderr"
  failed = 1
  exit 1
}

function number(name) {
  if (!(name in column) || cells[column[name]] !~ /^-?[0-9.]+(e[-+]?[0-9]+)?$/) {
    fail(name " must be a number")
  }
  return cells[column[name]]
}

# A quoted cell may hold commas and line ends. None is needed here, so each is blanked.
{
  record = record $0
  gsub(/"[^"]*"/, "", record)
  if (record ~ /"/) next
  count = split(record, cells, ",")
  record = ""
}

!columns {
  columns = count
  for (i = 1; i <= count; i++) column[cells[i]] = i
  next
}

{
  if (count != columns) fail("the header has " columns " cells, but this row has " count)
  energy = number("network/gigabytes") * number("kwh-per-gigabyte")
  if (!rows++) print "network/energy"
  printf "%.15g\n", energy
}

END {
  if (record != "" && !failed) fail("a quote is never closed")
}
