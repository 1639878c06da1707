package dev.sluice.protocol.codec;

import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.common.Anchor;
import org.snakeyaml.engine.v2.common.ScalarStyle;
import org.snakeyaml.engine.v2.events.CollectionStartEvent;
import org.snakeyaml.engine.v2.events.NodeEvent;
import org.snakeyaml.engine.v2.events.ScalarEvent;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.exc.StreamConstraintsException;
import tools.jackson.core.io.IOContext;
import tools.jackson.core.util.BufferRecycler;
import tools.jackson.dataformat.yaml.YAMLFactory;
import tools.jackson.dataformat.yaml.YAMLParser;

/**
 * Jackson's YAML parser, opened up to show what it hides: a scalar's style, tag and anchor. Every
 * scalar arrives as text, since Jackson's own typing is not the core schema.
 */
final class YamlTokens extends YAMLParser {
  private static final LoadSettings SETTINGS =
      LoadSettings.builder().setCodePointLimit(Integer.MAX_VALUE).setBufferSize(1 << 16).build();
  private static final Factory FACTORY = new Factory();

  /** The library's words for common slips, and what to tell the user instead. */
  private static final List<Map.Entry<String, String>> ADVICE =
      List.of(
          Map.entry("TAB", "YAML does not allow a tab here; indent with spaces"),
          Map.entry("cannot start any token", "a value that starts so needs quotes"),
          Map.entry(
              "expected <block end>",
              "this does not fit the list or map above it; check its indentation and quotes"),
          Map.entry(
              "mapping values are not allowed",
              "this \": \" cannot start a map; check the indentation, or quote the value"));

  private YamlTokens(ObjectReadContext context, IOContext io, BufferRecycler buffers, Reader text) {
    super(context, io, buffers, 0, 0, SETTINGS, text, false);
  }

  static YamlTokens of(Reader text) {
    return (YamlTokens) FACTORY.createParser(ObjectReadContext.empty(), new SeparatorEscapes(text));
  }

  /** Returns the next token, or null at the end. Documents follow each other without a token. */
  @Nullable JsonToken advance() {
    try {
      return nextToken();
    } catch (StreamConstraintsException e) {
      throw error(Builders.TOO_DEEP);
    } catch (JacksonException e) {
      throw translate(e);
    }
  }

  /** Returns the text of the current key or scalar, or the name of the current alias. */
  String text() {
    return _lastEvent instanceof ScalarEvent scalar
        ? SeparatorEscapes.restore(
            scalar.getValue(), scalar.getScalarStyle() == ScalarStyle.DOUBLE_QUOTED)
        : _textValue;
  }

  boolean isPlain() {
    return _lastEvent instanceof ScalarEvent scalar && scalar.isPlain();
  }

  boolean isFlow() {
    return _lastEvent instanceof CollectionStartEvent collection && collection.isFlow();
  }

  boolean isMergeKey() {
    return isPlain() && text().equals("<<");
  }

  Optional<String> tag() {
    Optional<String> tag = Optional.empty();
    if (_lastEvent instanceof ScalarEvent scalar) {
      tag = scalar.getTag();
    } else if (_lastEvent instanceof CollectionStartEvent collection) {
      tag = collection.getTag();
    }
    return tag.map(name -> name.replace("tag:yaml.org,2002:", "!!"));
  }

  Optional<String> anchor() {
    return _lastEvent instanceof NodeEvent node && !isCurrentAlias()
        ? node.getAnchor().map(Anchor::getValue)
        : Optional.empty();
  }

  int line() {
    return _lastEvent == null ? 1 : _lastEvent.getStartMark().orElseThrow().getLine() + 1;
  }

  int column() {
    return _lastEvent == null ? 1 : _lastEvent.getStartMark().orElseThrow().getColumn() + 1;
  }

  SyntaxException error(String problem) {
    return new SyntaxException(problem, line(), column());
  }

  @Override
  protected JsonToken _decodeScalar(ScalarEvent scalar) {
    return JsonToken.VALUE_STRING;
  }

  private RuntimeException translate(JacksonException e) {
    Throwable cause = e.getCause();
    if (cause instanceof MarkedYamlEngineException marked && marked.getProblemMark().isPresent()) {
      // An unclosed quote or a key with no colon is noticed lines after the place to mend.
      boolean noticedLate =
          marked.getProblem().contains("end of stream")
              || marked.getProblem().contains("could not find expected ':'");
      Mark mark =
          marked
              .getContextMark()
              .filter(start -> noticedLate)
              .orElse(marked.getProblemMark().get());
      String problem =
          ADVICE.stream()
              .filter(advice -> marked.getProblem().contains(advice.getKey()))
              .map(Map.Entry::getValue)
              .findFirst()
              .orElse(marked.getProblem());
      return new SyntaxException(problem, mark.getLine() + 1, mark.getColumn() + 1);
    }
    if (cause instanceof ReaderException character) {
      return SyntaxException.atCharacter(
          String.format("YAML does not allow the control code U+%04X", character.getCodePoint()),
          character.getCodePoint());
    }
    if (cause != null && cause.getCause() instanceof IOException io) {
      return new UncheckedIOException(io);
    }
    String message = String.valueOf(e.getOriginalMessage());
    return error(
        message.startsWith("Expected a property name")
            ? "a key must be text; put quotes around a value that starts with {{"
            : message);
  }

  private static final class Factory extends YAMLFactory {
    private static final long serialVersionUID = 1;

    Factory() {
      super(
          YAMLFactory.builder()
              .streamReadConstraints(
                  StreamReadConstraints.builder()
                      .maxNestingDepth(Builders.MAX_DEPTH)
                      .maxNameLength(Integer.MAX_VALUE)
                      .maxStringLength(Integer.MAX_VALUE)
                      .build()));
    }

    @Override
    protected YAMLParser _createParser(ObjectReadContext context, IOContext io, Reader text) {
      return new YamlTokens(context, io, _getBufferRecycler(), text);
    }
  }
}
