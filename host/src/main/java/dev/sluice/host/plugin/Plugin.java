package dev.sluice.host.plugin;

import dev.sluice.host.config.Section;
import dev.sluice.protocol.Observation;
import java.util.List;
import java.util.Set;

/**
 * A step of a pipeline. Creating and checking one starts nothing and writes nothing; a run then
 * calls {@link #prepare} once, {@link #execute} from any number of threads, {@link #finish} if it
 * got that far, and {@link #close}.
 */
@FunctionalInterface
public interface Plugin extends AutoCloseable {
  /**
   * Returns the complete rows that follow from {@code rows}. If there are as many, each belongs to
   * the input at its position. Blocks; an interrupt ends it with a {@code CancellationException}.
   *
   * @throws dev.sluice.SluiceError if the step fails
   */
  List<Observation> execute(List<Observation> rows, Call call);

  /** Reports mistakes in the settings that hold under one node config of a pipeline using it. */
  default void check(Section nodeConfig) {}

  /** Whether a key of its node config arrives in {@link Call#settings}, and not in every row. */
  default boolean takesAsSetting(String key) {
    return false;
  }

  /** Returns what it says of its own fields. Asked after {@link #prepare}. */
  default ParameterMetadata metadata() {
    return ParameterMetadata.NONE;
  }

  /** Returns the fields that it is known to read under these settings; empty if not known. */
  default Set<String> reads(Observation settings) {
    return Set.of();
  }

  /** Returns the names of the plugins that it runs through {@link Call#steps}. */
  default List<String> uses() {
    return List.of();
  }

  /** Whether the components that use it must run one at a time, in the manifest's order. */
  default boolean isSerial() {
    return false;
  }

  /** Returns what a result should record about it, such as a version and a revision. */
  default Observation provenance() {
    return Observation.EMPTY;
  }

  /** Does what must happen before the first call, such as a build. Blocks. */
  default void prepare() {}

  /**
   * Lets it end after its last call. Blocks.
   *
   * @throws dev.sluice.SluiceError if it ends in a way that fails the run
   */
  default void finish() {}

  /** Stops whatever it started. Safe to repeat, and to call without {@link #prepare}. */
  @Override
  default void close() {}
}
