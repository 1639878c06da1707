package dev.sluice.host.text;

import java.util.ArrayList;
import java.util.List;

/** Writes text for {@code sh} in which a value stays a value. */
public final class ShellText {
  private ShellText() {}

  /** Returns {@code text} as one shell word that means just that. */
  public static String quote(String text) {
    boolean safe = !text.isEmpty();
    for (int i = 0; safe && i < text.length(); i++) {
      safe = isNamePart(text.charAt(i)) || "@%+=:,./-".indexOf(text.charAt(i)) >= 0;
    }
    return safe ? text : "'" + text.replace("'", "'\\''") + "'";
  }

  /** Returns the command that runs exactly these arguments. */
  public static String join(List<String> arguments) {
    List<String> words = new ArrayList<>();
    arguments.forEach(argument -> words.add(quote(argument)));
    return String.join(" ", words);
  }

  /** Whether a shell variable can have this name, as {@code a.b} and {@code f%%} cannot. */
  public static boolean isName(String text) {
    boolean name = !text.isEmpty() && !Character.isDigit(text.charAt(0));
    for (int i = 0; name && i < text.length(); i++) {
      name = isNamePart(text.charAt(i));
    }
    return name;
  }

  private static boolean isNamePart(char c) {
    return c == '_' || (c < 128 && Character.isLetterOrDigit(c));
  }
}
