package dev.sluice.host.format.template;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Section;
import dev.sluice.protocol.codec.Scalars;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Text with {@code {{field}}} placeholders, loops and conditions.
 *
 * <p>It is strict: a field that is missing or null is an error, never empty text. A field's value
 * is never itself read as a template. Immutable.
 */
public final class Template {
  private static final int MAX_CHARACTERS = 64 << 20;
  private static final int MAX_LOOP_PASSES = 10_000_000;

  sealed interface Part {}

  record Literal(String text) implements Part {}

  record Placeholder(Lookup lookup) implements Part {}

  /** A part with others inside it. */
  sealed interface Block extends Part {
    /** Returns its opening tag as it is written. */
    String tag();
  }

  record Loop(String tag, Lookup list, List<Part> body) implements Block {}

  record Condition(String tag, Lookup test, List<Part> then, List<Part> otherwise)
      implements Block {}

  private final List<Part> parts;

  Template(List<Part> parts) {
    this.parts = parts;
  }

  /**
   * Parses a template.
   *
   * @throws SluiceError if its syntax is wrong
   */
  public static Template parse(String text) {
    return new Template(new TemplateParser(text).parse());
  }

  /** Parses {@code text}, and reports a mistake in it at {@code key} of {@code section}. */
  public static Template read(Section section, String key, String text) {
    try {
      return parse(text);
    } catch (SluiceError e) {
      section.error(key, e.summary());
      return new Template(List.of(new Placeholder(Lookup.parse("this"))));
    }
  }

  /** Whether there is no placeholder at all. */
  boolean isConstant() {
    return parts.stream().allMatch(Literal.class::isInstance);
  }

  /** Fills in a name, or other text in which a lost digit is no wrong figure. */
  public String render(Map<String, ?> fields) {
    return render(fields, warning -> {});
  }

  /** Fills the template in, and warns of a value that its {@code format} does not fit. */
  public String render(Map<String, ?> fields, Consumer<String> warnings) {
    Output output = new Output();
    output.write(parts, Bindings.of(fields, warnings));
    return output.text.toString();
  }

  /** Like {@link #render}, but a template that is one placeholder keeps the value's type. */
  Object value(Map<String, ?> fields, Consumer<String> warnings) {
    return parts.size() == 1 && parts.get(0) instanceof Placeholder only
        ? only.lookup().require(Bindings.of(fields, warnings))
        : render(fields, warnings);
  }

  /** Spells a number, a boolean or text as {@link #render} does. */
  static String spell(Object value) {
    return value instanceof Double real && Double.isFinite(real)
        ? Scalars.spell(real)
        : value.toString();
  }

  private static final class Output {
    private final StringBuilder text = new StringBuilder();
    private int passes;

    void write(List<Part> parts, Bindings scope) {
      for (Part part : parts) {
        if (part instanceof Literal literal) {
          text.append(literal.text());
        } else if (part instanceof Placeholder placeholder) {
          text.append(placeholder.lookup().text(scope));
        } else if (part instanceof Condition condition) {
          write(condition.test().holds(scope) ? condition.then() : condition.otherwise(), scope);
        } else if (part instanceof Loop loop) {
          for (Bindings item : scope.over(loop.list())) {
            if (++passes > MAX_LOOP_PASSES) {
              throw new SluiceError(
                  ErrorClass.LIMIT, "a template loops more than " + MAX_LOOP_PASSES + " times");
            }
            write(loop.body(), item);
          }
        }
        if (text.length() > MAX_CHARACTERS) {
          throw new SluiceError(ErrorClass.LIMIT, "a template gives more than 64 MiB of text");
        }
      }
    }
  }
}
