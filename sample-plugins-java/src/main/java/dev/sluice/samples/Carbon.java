package dev.sluice.samples;

import dev.sluice.protocol.Observation;
import dev.sluice.sdk.SluicePlugin;
import java.util.Map;

/** Turns energy in kWh into grams of CO2e, by the grid's carbon intensity. */
public final class Carbon {
  private static final Map<String, String> CARBON =
      Map.of("unit", "gCO2e", "description", "operational emissions", "aggregation-method", "sum");

  private Carbon() {}

  public static void main(String[] arguments) {
    SluicePlugin.each((row, config) -> carbon(row))
        .withMetadata(Map.of("outputs", Map.of("carbon", CARBON)))
        .serve();
  }

  private static Map<String, Double> carbon(Observation row) {
    return Map.of("carbon", row.number("energy") * row.number("grid/carbon-intensity"));
  }
}
