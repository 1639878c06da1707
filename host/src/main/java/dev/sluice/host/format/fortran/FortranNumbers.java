package dev.sluice.host.format.fortran;

import dev.sluice.protocol.codec.Scalars;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Numbers as Fortran programs print and read them. */
public final class FortranNumbers {
  private static final Pattern REAL =
      Pattern.compile("([+-]?(?:\\d++\\.?\\d*+|\\.\\d++))(?:[EeDdQq]([+-]?\\d++)|([+-]\\d++))?");
  private static final Pattern BEYOND_YAML = Pattern.compile("[+-]?\\d*+\\.\\d*+[DdQq+-]");

  private FortranNumbers() {}

  /**
   * Parses what a program prints: {@code 12}, {@code 1.5D-03}, or {@code 1.5-103}, where a third
   * digit has pushed out the letter. Returns null for other text, such as {@code 2024-01}.
   */
  public static @Nullable Number printed(String text) {
    return parse(text, false);
  }

  /** Parses what a program would read as a number, which includes {@code 1-3} and {@code NaN}. */
  public static @Nullable Number accepted(String text) {
    Number number = parse(text, true);
    return number != null ? number : notFinite(text);
  }

  /**
   * Parses a printed number that YAML and JSON take for text. Returns null for a plain one, which
   * must have been quoted, and for {@code 1d5}, which may well be a name.
   */
  public static @Nullable Number beyondYaml(String text) {
    return BEYOND_YAML.matcher(text).lookingAt() ? printed(text) : notFinite(text);
  }

  /** Returns NaN or an infinity if {@code text} spells one. */
  public static @Nullable Double notFinite(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "nan", "+nan", "-nan", "nanq", "nan(ind)", "-nan(ind)" -> Double.NaN;
      case "inf", "+inf", "infinity", "+infinity" -> Double.POSITIVE_INFINITY;
      case "-inf", "-infinity" -> Double.NEGATIVE_INFINITY;
      default -> text.contains(".#") ? windowsNotFinite(text) : null;
    };
  }

  /** Programs built for Windows print {@code 1.#INF00} or {@code -1.#IND}, cut to their format. */
  private static @Nullable Double windowsNotFinite(String text) {
    if (text.matches("[+-]?1\\.#INF[\\dEe+]*")) {
      return text.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
    }
    return text.matches("[+-]?1\\.#[A-Z$][\\w+]*") ? Double.NaN : null;
  }

  /** Whether {@code text} has the asterisks that stand for a number too wide for its field. */
  public static boolean isOverflow(String text) {
    return text.contains("*")
        && text.chars().allMatch(c -> "*0123456789+-.EeDd".indexOf(c) >= 0)
        && (text.contains("**") || text.length() == 1);
  }

  /**
   * Spells a finite number. A whole one gets no point unless {@code asReal}: every real variable
   * reads {@code 3}, but no integer variable reads {@code 3.0}.
   */
  public static String spell(Number number, boolean asReal) {
    double value = number.doubleValue();
    boolean smallAndWhole = value == Math.rint(value) && Math.abs(value) < 1e15;
    if (smallAndWhole) {
      return asReal ? Scalars.spell(value) : Long.toString(number.longValue());
    }
    return number instanceof Double ? Scalars.spell(value) : number.toString();
  }

  private static @Nullable Number parse(String text, boolean anyBareExponent) {
    Number plain = Scalars.decimal(text);
    if (plain != null) {
      return plain;
    }
    Matcher real = REAL.matcher(text);
    if (!real.matches()) {
      return null;
    }
    String bare = real.group(3);
    if (bare != null && !anyBareExponent && (bare.length() != 4 || !text.contains("."))) {
      return null;
    }
    String exponent = bare != null ? bare : real.group(2) != null ? real.group(2) : "0";
    return Double.valueOf(real.group(1) + "e" + exponent);
  }
}
