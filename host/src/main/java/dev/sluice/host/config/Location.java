package dev.sluice.host.config;

import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Outline;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A key or list item of a {@link Source}. Cheap to make; printing the first one is not. */
public final class Location {
  private final Source source;
  private final @Nullable Location parent;
  private final Object step;

  Location(Source source) {
    this(source, null, "");
  }

  private Location(Source source, @Nullable Location parent, Object step) {
    this.source = source;
    this.parent = parent;
    this.step = step;
  }

  public Location key(String key) {
    return new Location(source, this, key);
  }

  public Location item(int index) {
    return new Location(source, this, index);
  }

  /** Returns everything in the file that this is a place in. */
  public Observation document() {
    return source.values();
  }

  public Wording wording() {
    return source.wording();
  }

  /** Returns the line, counted from one, or zero if the source is no file. */
  public int line() {
    Outline found = source.find(path());
    return found == null ? 0 : found.line();
  }

  /** Returns {@code file:line}. */
  public String fileAndLine() {
    return line() == 0 ? source.name() : source.name() + ":" + line();
  }

  /** Returns {@code file:line:column}. */
  @Override
  public String toString() {
    Outline found = source.find(path());
    if (found != null) {
      return source.name() + ":" + found.line() + ":" + found.column();
    }
    String path = path().stream().map(String::valueOf).collect(Collectors.joining("."));
    return path.isEmpty() || wording() == Wording.FLAGS
        ? source.name()
        : source.name() + " (" + path + ")";
  }

  /** Returns the last key of the path. */
  String name() {
    return step instanceof Integer && parent != null ? parent.name() : step.toString();
  }

  private List<Object> path() {
    List<Object> path = new ArrayList<>();
    for (Location at = this; at.parent != null; at = at.parent) {
      path.add(at.step);
    }
    Collections.reverse(path);
    return path;
  }
}
