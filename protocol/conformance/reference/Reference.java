import dev.sluice.protocol.Observation;
import dev.sluice.sdk.PluginException;
import dev.sluice.sdk.SluicePlugin;
import dev.sluice.sdk.SluicePlugin.Level;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/** The plugin of spec/reference-plugin.md, with the Java SDK. */
public final class Reference {
  private Reference() {}

  public static void main(String[] arguments) {
    boolean batch = List.of(arguments).contains("batch");
    (batch ? SluicePlugin.batch(Reference::batch) : SluicePlugin.each(Reference::each))
        .withSetup(Reference::setup)
        .withMetadata(Map.of("outputs", Map.of("scaled", Map.of("aggregation-method", "sum"))))
        .serve();
  }

  private static void setup(Observation config) {
    if (Boolean.TRUE.equals(config.get("refuse"))) {
      throw new PluginException("ConfigError", "asked to refuse");
    }
  }

  private static Observation each(Observation row, Observation config) throws Exception {
    Observation.Builder result = Observation.builder().putAll(row);
    switch (String.valueOf(row.get("do"))) {
      case "fail" -> throw new PluginException("InputValidationError", "asked to fail");
      case "print" -> System.out.println("printed by the plugin");
      case "read" -> result.put("read", System.in.readAllBytes().length);
      case "log" -> {
        SluicePlugin.log(Level.WARNING, "logged by the plugin");
        SluicePlugin.progress(1, 2);
      }
      case "threads" -> chatter();
      case "node" -> result.put("node", SluicePlugin.node());
      case "grow" -> result.put("text", "x".repeat((int) row.number("size")));
      default -> {}
    }
    if (row.containsKey("value")) {
      result.put("scaled", row.number("value") * config.number("factor"));
    }
    return result.build();
  }

  private static List<Observation> batch(List<Observation> rows, Observation config)
      throws Exception {
    List<Observation> result = new ArrayList<>();
    for (Observation row : rows) {
      if (!"drop".equals(row.get("do"))) {
        int copies = "copy".equals(row.get("do")) ? (int) row.number("copies") : 1;
        result.addAll(Collections.nCopies(copies, each(row, config)));
      }
    }
    return result;
  }

  private static void chatter() throws InterruptedException {
    List<String> lines = Collections.nCopies(5, "x".repeat(100_000));
    List<Thread> threads = new ArrayList<>();
    for (int i = 0; i < 4; i++) {
      threads.add(new Thread(() -> lines.forEach(line -> SluicePlugin.log(Level.DEBUG, line))));
    }
    threads.forEach(Thread::start);
    for (Thread thread : threads) {
      thread.join();
    }
  }
}
