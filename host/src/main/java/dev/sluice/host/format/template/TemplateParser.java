package dev.sluice.host.format.template;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.format.template.Template.Condition;
import dev.sluice.host.format.template.Template.Literal;
import dev.sluice.host.format.template.Template.Loop;
import dev.sluice.host.format.template.Template.Part;
import dev.sluice.host.format.template.Template.Placeholder;
import dev.sluice.host.text.Excerpts;
import java.util.ArrayList;
import java.util.List;

/** Splits a template into its parts. A line that holds only a block's tag leaves no trace. */
final class TemplateParser {
  private static final int MAX_DEPTH = 32;

  private final String text;
  private int at;

  /** The tag that ended the last block, or the empty string for the end of the text. */
  private String closer = "";

  private int tagStart;

  TemplateParser(String text) {
    this.text = text;
  }

  List<Part> parse() {
    List<Part> parts = block(0);
    if (!closer.isEmpty()) {
      throw mistake(tagStart, "{{" + closer + "}} belongs to no block");
    }
    return parts;
  }

  private List<Part> block(int depth) {
    if (depth > MAX_DEPTH) {
      throw mistake(tagStart, "blocks nest more than " + MAX_DEPTH + " deep");
    }
    List<Part> parts = new ArrayList<>();
    for (int open = nextOpening(); open >= 0; open = nextOpening()) {
      int close = findUnquoted(text, "}}", open + 2);
      if (close < 0) {
        throw mistake(open, "{{ is not closed by }}; for the braces themselves, write {{\"{{\"}}");
      }
      String tag = text.substring(open + 2, close).strip();
      boolean ends = tag.startsWith("/") || tag.equals("else");
      boolean structural = ends || tag.startsWith("#");
      int lineStart = structural ? blankLineStart(open) : -1;
      int nextLine = structural ? nextLineAfterBlanks(close + 2) : -1;
      boolean alone = lineStart >= at && nextLine >= 0;
      addLiteral(parts, alone ? lineStart : open);
      at = alone ? nextLine : close + 2;
      tagStart = open;
      if (ends) {
        closer = tag;
        return parts;
      }
      parts.add(structural ? opened(tag, open, close, depth) : new Placeholder(lookup(tag, open)));
    }
    addLiteral(parts, text.length());
    at = text.length();
    closer = "";
    return parts;
  }

  private Part opened(String tag, int open, int close, int depth) {
    String[] words = tag.substring(1).split("\\s+", 2);
    String kind = words[0];
    if (words.length < 2 || !List.of("each", "if", "unless").contains(kind)) {
      throw mistake(
          open, "a block starts with {{#each FIELD}}, {{#if FIELD}} or {{#unless FIELD}}");
    }
    Lookup lookup = lookup(words[1], open);
    List<Part> body = block(depth + 1);
    List<Part> otherwise =
        closer.equals("else") && !kind.equals("each") ? block(depth + 1) : List.of();
    if (!closer.equals("/" + kind)) {
      throw mistake(open, "{{" + tag + "}} is not closed by {{/" + kind + "}}");
    }
    String written = text.substring(open, close + 2);
    return switch (kind) {
      case "each" -> new Loop(written, lookup, body);
      case "if" -> new Condition(written, lookup, body, otherwise);
      default -> new Condition(written, lookup, otherwise, body);
    };
  }

  /** Of three braces in a row the first is text, as in a JSON object that starts with a field. */
  private int nextOpening() {
    int open = text.indexOf("{{", at);
    while (open >= 0 && text.startsWith("{", open + 2)) {
      open++;
    }
    return open;
  }

  /** Returns where {@code wanted} next stands outside quotes on the same line, or -1. */
  static int findUnquoted(String text, String wanted, int from) {
    char quote = 0;
    for (int i = from; i < text.length() && text.charAt(i) != '\n'; i++) {
      char c = text.charAt(i);
      if (quote != 0) {
        quote = c == quote ? 0 : quote;
      } else if (c == '"' || c == '\'') {
        quote = c;
      } else if (text.startsWith(wanted, i)) {
        return i;
      }
    }
    return -1;
  }

  private int blankLineStart(int from) {
    int start = from;
    while (start > 0 && isBlank(start - 1)) {
      start--;
    }
    return start == 0 || text.charAt(start - 1) == '\n' ? start : -1;
  }

  private int nextLineAfterBlanks(int from) {
    int end = from;
    while (end < text.length() && (isBlank(end) || text.charAt(end) == '\r')) {
      end++;
    }
    return end == text.length() ? end : text.charAt(end) == '\n' ? end + 1 : -1;
  }

  private boolean isBlank(int index) {
    return text.charAt(index) == ' ' || text.charAt(index) == '\t';
  }

  private void addLiteral(List<Part> parts, int end) {
    if (end > at) {
      parts.add(new Literal(text.substring(at, end)));
    }
  }

  private Lookup lookup(String written, int open) {
    try {
      return Lookup.parse(written);
    } catch (IllegalArgumentException e) {
      throw mistake(open, "in {{" + Excerpts.shorten(written, 80) + "}}, " + e.getMessage());
    }
  }

  private SluiceError mistake(int offset, String problem) {
    long line = text.chars().limit(offset).filter(c -> c == '\n').count() + 1;
    return new SluiceError(
        ErrorClass.CONFIG,
        (text.contains("\n") ? "line " + line + " of the template: " : "") + problem);
  }
}
