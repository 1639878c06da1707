package dev.sluice.host.step.join;

import dev.sluice.host.config.Wording;
import dev.sluice.host.text.Excerpts;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Finds the fields that a call gave back harmed. One in which any value really changed is the
 * plugin's own work. For one thread.
 */
final class DamageReport {
  private final Map<String, String> harmed = new LinkedHashMap<>();
  private final Set<String> computed = new HashSet<>();

  /** Takes a value that came back other than it was sent. */
  void changed(String field, @Nullable Object sent, @Nullable Object printed) {
    if (computed.contains(field)) {
      return;
    }
    Damage damage = Damage.of(sent, printed);
    if (damage == null) {
      computed.add(field);
      harmed.remove(field);
    } else if (!harmed.containsKey(field)) {
      harmed.put(
          field,
          damage.description + " (" + Excerpts.of(sent) + " as " + Excerpts.of(printed) + ")");
    }
  }

  boolean isFound() {
    return !harmed.isEmpty();
  }

  /** Gives each harmed field with its warning, which follows the plugin's name. */
  void tell(Set<String> addedFields, Wording wording, BiConsumer<String, String> warnings) {
    Set<String> results = new LinkedHashSet<>(addedFields);
    results.addAll(computed);
    String receive =
        wording.setting("receive", results.isEmpty() ? List.of("FIELD") : List.copyOf(results))
            + " "
            + wording.place("its");
    harmed.forEach(
        (field, how) ->
            warnings.accept(
                field,
                "gave back \""
                    + field
                    + "\" "
                    + how
                    + "; to take only its results, put "
                    + receive
                    + ", and list \""
                    + field
                    + "\" too if the change is meant"));
  }
}
