package dev.sluice.host.format.template;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Section;
import dev.sluice.host.format.template.Template.Block;
import dev.sluice.host.format.template.Template.Literal;
import dev.sluice.host.format.template.Template.Part;
import dev.sluice.host.format.template.Template.Placeholder;
import dev.sluice.protocol.Observation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * A template without blocks, kept in pieces so that its values can be checked, and passed apart
 * from its own text.
 *
 * @param literals the text around the placeholders, so one more than there are of those
 * @param fields the field that each placeholder names
 */
public record FieldTemplate(
    List<String> literals, List<String> fields, List<Template> placeholders) {

  /** Reads {@code text}, and reports its mistakes at {@code key}. */
  public static FieldTemplate read(String text, Section owner, String key) {
    List<Part> parts;
    try {
      parts = new TemplateParser(text).parse();
    } catch (SluiceError e) {
      owner.error(key, e.summary());
      parts = List.of(new Literal(text));
    }
    List<String> literals = new ArrayList<>();
    List<String> fields = new ArrayList<>();
    List<Template> placeholders = new ArrayList<>();
    StringBuilder literal = new StringBuilder();
    for (Part part : parts) {
      if (part instanceof Literal plain) {
        literal.append(plain.text());
      } else if (part instanceof Block block) {
        owner.error(
            key, block.tag() + " cannot stand here; blocks are for stdin and for written files");
        literal.append(text.substring(text.indexOf(block.tag())));
        break;
      } else if (part instanceof Placeholder placeholder && !placeholder.lookup().quoted()) {
        literals.add(literal.toString());
        literal.setLength(0);
        fields.add(placeholder.lookup().name());
        placeholders.add(new Template(List.of(part)));
      } else {
        literal.append(new Template(List.of(part)).render(Map.of()));
      }
    }
    literals.add(literal.toString());
    return new FieldTemplate(literals, fields, placeholders);
  }

  public List<String> values(Observation row) {
    List<String> values = new ArrayList<>();
    for (Template placeholder : placeholders) {
      String value = placeholder.render(row);
      if (value.indexOf('\0') >= 0) {
        throw new SluiceError(
            ErrorClass.INPUT_VALIDATION,
            "\"" + fields.get(values.size()) + "\" holds a NUL, which no argument or name can");
      }
      values.add(value);
    }
    return values;
  }

  /** Warns of each value that its {@code format} does not fit. */
  public void check(Observation row, Consumer<String> warnings) {
    placeholders.forEach(placeholder -> placeholder.render(row, warnings));
  }

  public String fill(List<String> values) {
    StringBuilder text = new StringBuilder(literals.get(0));
    for (int i = 0; i < values.size(); i++) {
      text.append(values.get(i)).append(literals.get(i + 1));
    }
    return text.toString();
  }
}
