package dev.sluice.spark;

import dev.sluice.host.cli.Main;
import java.util.ArrayList;
import java.util.List;

/** The command line under {@code spark-submit}, whose master becomes that of a run. */
public final class Submit {
  private Submit() {}

  /** Takes the arguments of {@code sluice}. */
  public static void main(String[] arguments) {
    List<String> all = new ArrayList<>(List.of(arguments));
    String master = System.getProperty("spark.master");
    if (master != null && !all.isEmpty() && all.get(0).equals("run")) {
      all.add(1, "--master=" + master);
    }
    Main.main(all.toArray(new String[0]));
  }
}
