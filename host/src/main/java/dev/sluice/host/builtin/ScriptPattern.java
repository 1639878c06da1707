package dev.sluice.host.builtin;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.step.Jobs;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.TimedText;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A regular expression as JavaScript writes it, such as {@code /\d+/g}, with a limit on time. */
record ScriptPattern(String written, Pattern pattern, boolean global) {
  static final int MAX_SECONDS = 2;

  private static final Pattern FLAGGED = Pattern.compile("/(.*)/([gimsu]*)", Pattern.DOTALL);
  private static final Pattern REPEAT = Pattern.compile("\\{\\d+(,\\d*)?}");
  private static final String SPACES = "\\s\\p{Z}\\uFEFF";

  /** Escapes that Java gives a meaning, and JavaScript takes for the bare letter. */
  private static final String PLAIN_LETTERS = "aehzAEGHNQRVXZ";

  /**
   * Compiles a pattern, which as in IF may lack either slash.
   *
   * @throws java.util.regex.PatternSyntaxException if it is not one
   */
  static ScriptPattern compile(String written) {
    boolean opened = written.startsWith("/");
    Matcher parts = FLAGGED.matcher(opened ? written : "/" + written);
    // In "km/s" the s is no flag.
    boolean closed =
        parts.matches()
            && !endsInEscape(parts.group(1))
            && (opened || parts.group(2).isEmpty() || parts.group(2).equals("g"));
    String body = closed ? parts.group(1) : written.substring(opened ? 1 : 0);
    String flags = closed ? parts.group(2) : "";
    int options =
        (flags.contains("i") ? Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE : 0)
            | (flags.contains("m") ? Pattern.MULTILINE : 0)
            | (flags.contains("s") ? Pattern.DOTALL : 0);
    return new ScriptPattern(
        written,
        Pattern.compile(translate(body, flags.contains("m")), options),
        flags.contains("g"));
  }

  /** Returns every match with the flag {@code g}; else the first, and then its groups. */
  List<String> match(String text) {
    Matcher matcher =
        pattern.matcher(
            new TimedText(
                text,
                Duration.ofSeconds(MAX_SECONDS),
                Jobs::checkCancelled,
                () -> tooHard(text, "takes more than " + MAX_SECONDS + " seconds")));
    List<String> found = new ArrayList<>();
    try {
      while ((global || found.isEmpty()) && matcher.find()) {
        for (int group = 0; group <= (global ? 0 : matcher.groupCount()); group++) {
          found.add(Objects.requireNonNullElse(matcher.group(group), ""));
        }
      }
    } catch (StackOverflowError e) {
      throw tooHard(text, "repeats a group too often");
    }
    return found;
  }

  private SluiceError tooHard(String text, String why) {
    return new SluiceError(
        ErrorClass.LIMIT,
        "the regular expression %s %s on %s; simplify it, and avoid one repetition inside another"
            .formatted(written, why, Excerpts.of(text)));
  }

  private static boolean endsInEscape(String body) {
    int backslashes = 0;
    while (backslashes < body.length() && body.charAt(body.length() - 1 - backslashes) == '\\') {
      backslashes++;
    }
    return backslashes % 2 == 1;
  }

  /** Rewrites what the two languages read differently. */
  private static String translate(String body, boolean multiline) {
    StringBuilder java = new StringBuilder();
    boolean inClass = false;
    int at = 0;
    while (at < body.length()) {
      char c = body.charAt(at++);
      if (c == '\\' && at < body.length()) {
        char escaped = body.charAt(at++);
        java.append(escape(escaped, inClass));
        if ((escaped == 'p' || escaped == 'P') && body.startsWith("{", at)) {
          java.append(body.charAt(at++));
        }
      } else if (inClass) {
        inClass = c != ']';
        java.append(c == '[' || c == '&' ? "\\" : "").append(c);
      } else if (c == '[' && (body.startsWith("]", at) || body.startsWith("^]", at))) {
        java.append(body.charAt(at) == '^' ? "[\\s\\S]" : "(?!)");
        at = body.indexOf(']', at) + 1;
      } else if (c == '{' && !REPEAT.matcher(body).region(at - 1, body.length()).lookingAt()) {
        java.append("\\{");
      } else {
        inClass = c == '[';
        java.append(c == '$' && !multiline ? "\\z" : String.valueOf(c));
      }
    }
    return java.toString();
  }

  private static String escape(char letter, boolean inClass) {
    return switch (letter) {
      case 's' -> "[" + SPACES + "]";
      case 'S' -> "[^" + SPACES + "]";
      case 'v' -> "\\x0B";
      case 'b' -> inClass ? "\\x08" : "(?:(?<=\\w)(?!\\w)|(?<!\\w)(?=\\w))";
      case 'B' -> inClass ? "B" : "(?:(?<=\\w)(?=\\w)|(?<!\\w)(?!\\w))";
      default -> (PLAIN_LETTERS.indexOf(letter) >= 0 ? "" : "\\") + letter;
    };
  }
}
