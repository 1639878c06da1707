# A slow ice sheet. Reads latitudes and temperatures, and moves the ice edge for some years towards
# the latitude where it is -10 C.
#
# Usage: awk -f ice.awk -v edge=DEGREES -v years=YEARS FILE

BEGIN { target = 90 }

target == 90 && $2 < -10 {
  target = NR == 1 ? 0 : latitude + ($1 - latitude) * (temperature + 10) / (temperature - $2)
}

{ latitude = $1; temperature = $2 }

END { printf "ice edge at %.6f degrees\n", target + (edge - target) * exp(-years / 1000) }
