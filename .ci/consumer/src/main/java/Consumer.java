import dev.sluice.ExternalPlugin;
import dev.sluice.ProcessExecutionError;
import dev.sluice.protocol.Observation;
import java.util.List;

/** Another project's use of Sluice. */
public final class Consumer {
  private Consumer() {}

  public static void main(String[] arguments) {
    List<Observation> rows = ExternalPlugin.of("echo", "cat").call(List.of(Observation.of("a", 1)));
    try {
      ExternalPlugin.of("broken", "echo no luck >&2; exit 3").call(rows);
    } catch (ProcessExecutionError e) {
      System.out.println(e.reason() + " " + e.exitCode().getAsInt() + " " + e.stderr());
    }
  }
}
