package dev.sluice.host.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.ErrorClass;
import dev.sluice.InvalidManifestError;
import dev.sluice.SluiceError;
import dev.sluice.host.config.Source;
import dev.sluice.host.manifest.Manifest;
import dev.sluice.host.manifest.Node;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.TextFiles;
import dev.sluice.protocol.Observation;
import dev.sluice.protocol.codec.Json;
import dev.sluice.protocol.codec.SyntaxException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.List;
import org.eclipse.jetty.http.HttpHeader;
import org.jspecify.annotations.Nullable;

/** Reads the manifest in a request's body, with the statuses and words of {@code if-api}. */
final class PostedManifest {
  private static final String NAME = "manifest";

  /** Each unknown name is compared with every known one, to suggest the nearest. */
  private static final int MAX_PLUGINS = 1000;

  private PostedManifest() {}

  /** Refuses a manifest that is short to write, but whose plan alone would be too large. */
  static void checkSize(Manifest manifest, long maxRows) {
    if (manifest.plugins().size() > MAX_PLUGINS) {
      throw new SluiceError(
          ErrorClass.LIMIT,
          "a posted manifest may declare at most "
              + MAX_PLUGINS
              + " plugins; run this one with sluice run");
    }
    long steps = steps(manifest.root(), 0);
    if (steps > maxRows) {
      throw new SluiceError(
          ErrorClass.LIMIT,
          "the components have "
              + steps
              + " steps in all, more than the limit of "
              + maxRows
              + "; send less, or start the server with a higher --max-rows");
    }
  }

  /** Blocks until all of it has arrived. */
  static Source read(HttpCall call, long maxBytes) throws IOException {
    String contentType = call.header(HttpHeader.CONTENT_TYPE);
    String type = MediaTypes.base(contentType);
    if (!type.equals(MediaTypes.JSON) && !type.equals(MediaTypes.YAML)) {
      throw missing();
    }
    Charset charset =
        TextFiles.charset(MediaTypes.parameter(contentType, "charset").orElse(UTF_8.name()))
            .orElseThrow(() -> new HttpError(415, "unsupported charset", "send UTF-8"));
    byte[] bytes = call.open().readAllBytes();
    if (bytes.length == 0) {
      throw missing();
    }
    boolean json = type.equals(MediaTypes.JSON);
    String invalid = json ? "Invalid JSON format" : "Invalid YAML format";
    try {
      String text = decode(bytes, charset);
      return json ? fromJson(text) : fromYaml(text, maxBytes);
    } catch (CharacterCodingException e) {
      throw new HttpError(400, invalid, "the body is not " + charset.name(), e);
    } catch (SyntaxException | InvalidManifestError e) {
      throw new HttpError(400, invalid, String.valueOf(e.getMessage()), e);
    }
  }

  /** The lenient way is far quicker, and leaves a mark wherever the strict one might object. */
  private static String decode(byte[] bytes, Charset charset) throws CharacterCodingException {
    String text = new String(bytes, charset);
    if (text.indexOf('\uFFFD') >= 0) {
      text = charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    }
    return text.startsWith("\uFEFF") ? text.substring(1) : text;
  }

  private static Source fromJson(String text) {
    Object value = Json.read(text);
    if (value instanceof Observation document) {
      return Source.of(NAME, document);
    }
    throw new InvalidManifestError(
        ErrorClass.MANIFEST_VALIDATION,
        List.of("expected a map of keys, but found " + Excerpts.of(value)));
  }

  private static Source fromYaml(String text, long maxBytes) {
    Source source = Source.parse(NAME, text);
    if (text.indexOf('*') >= 0 && remaining(source.values(), maxBytes) < 0) {
      throw HttpError.tooLarge("with its aliases written out, the body", maxBytes);
    }
    return source;
  }

  /** Takes from {@code bytes} the least that a value needs as text, and stops once none is left. */
  private static long remaining(@Nullable Object value, long bytes) {
    long left = bytes - (value instanceof String text ? text.length() + 1 : 1);
    if (value instanceof Observation map) {
      for (int i = 0; i < map.size() && left >= 0; i++) {
        left = remaining(map.valueAt(i), left - map.names().get(i).length());
      }
    } else if (value instanceof List<?> list) {
      for (int i = 0; i < list.size() && left >= 0; i++) {
        left = remaining(list.get(i), left);
      }
    }
    return left;
  }

  private static long steps(Node node, int inherited) {
    int own =
        node.pipeline()
            .map(
                phases ->
                    phases.observe().size() + phases.regroup().size() + phases.compute().size())
            .orElse(inherited);
    return node.children().isEmpty()
        ? own
        : node.children().stream().mapToLong(child -> steps(child, own)).sum();
  }

  private static HttpError missing() {
    return new HttpError(
        400,
        "Missing manifest in request body",
        "send one, with the Content-Type " + MediaTypes.JSON + " or " + MediaTypes.YAML);
  }
}
