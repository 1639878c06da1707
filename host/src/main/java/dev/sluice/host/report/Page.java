package dev.sluice.host.report;

import dev.sluice.host.text.Resources;
import dev.sluice.host.text.Sha256;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Packs the page's resources, its libraries and its data into one file. Users' text enters only as
 * the escaped title and as JSON, and the page's policy lets no other script run and nothing load.
 */
final class Page {
  private record Library(String name, String version, String script, String remark) {
    String read(String file) {
      return resource("/META-INF/resources/webjars/" + name + "/" + version + "/" + file);
    }
  }

  private static final Library UPLOT = new Library("uplot", "1.6.30", "dist/uPlot.iife.min.js", "");
  private static final List<Library> LIBRARIES =
      List.of(
          new Library("d3", "7.9.0", "dist/d3.min.js", ""),
          new Library(
              "dagre",
              "0.8.4",
              "dist/dagre.min.js",
              "Its bundle holds graphlib (copyright Chris Pettitt) and Lodash (copyright JS"
                  + " Foundation and other contributors), under the same terms.\n"),
          UPLOT);

  /** The page's own scripts, which share one scope. */
  private static final List<String> SCRIPTS =
      List.of(
          "text.js",
          "lineage.js",
          "drawing.js",
          "graph.js",
          "totals.js",
          "plot.js",
          "components.js",
          "page.js");

  private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\{(\\w+)}}");

  private Page() {}

  static String of(String title, String json) {
    StringBuilder libraries = new StringBuilder();
    StringBuilder licences = new StringBuilder();
    for (Library library : LIBRARIES) {
      libraries.append(library.read(library.script())).append(";\n");
      licences.append(library.name() + " " + library.version() + "\n\n");
      licences.append(library.read("LICENSE").strip() + "\n" + library.remark() + "\n\n");
    }
    StringBuilder script = new StringBuilder("'use strict';\n");
    SCRIPTS.forEach(name -> script.append(resource(name)));
    Map<String, String> parts =
        Map.of(
            "title", escape(title),
            "hashes", hash(libraries.toString()) + " " + hash(script.toString()),
            "style", UPLOT.read("dist/uPlot.min.css") + "\n" + resource("page.css"),
            "licences", escape(licences.toString().strip()),
            // Only "<" can end a script element, and in JSON it stands only inside strings.
            "data", json.replace("<", "\\u003c"),
            "libraries", libraries.toString(),
            "script", script.toString());
    // One pass, so that a placeholder in users' text stays text.
    return PLACEHOLDER
        .matcher(resource("page.html"))
        .replaceAll(
            match -> Matcher.quoteReplacement(parts.getOrDefault(match.group(1), match.group())));
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }

  private static String hash(String script) {
    return "'sha256-" + Base64.getEncoder().encodeToString(Sha256.of(script)) + "'";
  }

  /** Line ends are made those that a browser hashes. */
  private static String resource(String name) {
    return Resources.text(Page.class, name).replace("\r\n", "\n");
  }
}
