package dev.sluice.host.builtin;

import java.util.Optional;

/** The units of time, with IF's lengths and spellings. There, "m" is a month. */
enum Period {
  SECOND(1, "s sec secs second seconds"),
  MINUTE(60, "min mins minute minutes"),
  HOUR(3600, "h hs hr hrs hour hours"),
  DAY(86_400, "d ds day days"),
  WEEK(604_800, "w ws wk wks week weeks"),
  MONTH(2_628_336, "m mth mths mnth mnths month months"),
  YEAR(31_556_952, "y ys yr yrs year years");

  final long seconds;
  private final String spellings;

  Period(long seconds, String spellings) {
    this.seconds = seconds;
    this.spellings = " " + spellings + " ";
  }

  static Optional<Period> named(String name) {
    for (Period unit : values()) {
      if (!name.contains(" ") && unit.spellings.contains(" " + name + " ")) {
        return Optional.of(unit);
      }
    }
    return Optional.empty();
  }
}
