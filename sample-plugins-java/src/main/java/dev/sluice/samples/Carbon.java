package dev.sluice.samples;

import dev.sluice.protocol.Format;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.RowCodec;
import java.io.IOException;
import java.util.List;

/** Turns energy in kWh into grams of CO2e, by the grid's carbon intensity. */
public final class Carbon {
  private Carbon() {}

  public static void main(String[] arguments) throws IOException {
    List<Observation> rows = RowCodec.read(Format.JSON, System.in).orElse(List.of());
    RowCodec.write(Format.JSON, rows.stream().map(Carbon::carbon).toList(), System.out);
  }

  private static Observation carbon(Observation row) {
    return Observation.of("carbon", row.number("energy") * row.number("grid/carbon-intensity"));
  }
}
