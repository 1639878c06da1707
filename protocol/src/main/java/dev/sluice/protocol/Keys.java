package dev.sluice.protocol;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ConcurrentHashMap;

/** The ordered field names of an observation, shared by all rows of that shape. */
final class Keys implements Serializable {
  private static final long serialVersionUID = 1;

  /** Bounds the memory kept when every row adds a name of its own. */
  private static final int MAX_REMEMBERED_EXTENSIONS = 64;

  final String[] names;
  final List<String> list;

  /** An open-addressed table of positions in {@link #names}, plus one; zero is a free slot. */
  private final transient int[] slots;

  private final transient ConcurrentHashMap<String, Keys> extensions = new ConcurrentHashMap<>();

  /** Takes over {@code names}, which must be distinct. */
  Keys(String[] names) {
    this.names = names;
    this.list = List.of(names);
    this.slots = new int[Integer.highestOneBit(names.length + 1) * 4];
    for (int position = 0; position < names.length; position++) {
      int slot = firstSlot(names[position]);
      while (slots[slot] != 0) {
        slot = (slot + 1) & (slots.length - 1);
      }
      slots[slot] = position + 1;
    }
  }

  /** Returns the position of {@code name}, or -1. */
  int indexOf(String name) {
    for (int slot = firstSlot(name); slots[slot] != 0; slot = (slot + 1) & (slots.length - 1)) {
      if (names[slots[slot] - 1].equals(name)) {
        return slots[slot] - 1;
      }
    }
    return -1;
  }

  /** Returns these names and then {@code name}: the same object for every row that asks. */
  Keys plus(String name) {
    Keys extended = extensions.get(name);
    if (extended == null) {
      String[] longer = Arrays.copyOf(names, names.length + 1);
      longer[names.length] = name;
      extended = new Keys(longer);
      if (extensions.size() >= MAX_REMEMBERED_EXTENSIONS) {
        extensions.clear();
      }
      extensions.put(name, extended);
    }
    return extended;
  }

  private int firstSlot(String name) {
    int mixed = name.hashCode() * 0x9E3779B9;
    return (mixed ^ (mixed >>> 16)) & (slots.length - 1);
  }

  private Object readResolve() {
    return new Keys(names);
  }
}
