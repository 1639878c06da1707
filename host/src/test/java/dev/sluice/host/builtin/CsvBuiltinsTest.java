package dev.sluice.host.builtin;

import static dev.sluice.host.cli.Sandbox.rows;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.cli.Sandbox.Ran;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class CsvBuiltinsTest extends OneStep {
  private static final String GRID = "zone,year,intensity,note\nGB,2023,200,\nGB,2024,180,low\n";
  private static final String BY_YEAR = "filepath: grid.csv, query: {year: y}, output: ";

  private HttpServer server;

  @BeforeEach
  void writeTable() {
    sandbox().write("grid.csv", GRID);
  }

  @AfterEach
  void stopServer() {
    if (server != null) {
      server.stop(0);
    }
  }

  @Test
  void looksUpEveryFormOfOutput() {
    assertThat(outputs("CSVLookup", BY_YEAR + "'*'", "[{y: '2023'}]"))
        .isEqualTo(rows("[{y: '2023', zone: GB, intensity: 200, note: nan}]"));
    assertThat(outputs("CSVLookup", BY_YEAR + "[Intensity, grid]", "[{y: 2024.0}]"))
        .isEqualTo(rows("[{y: 2024.0, grid: 180}]"));
    assertThat(outputs("CSVLookup", BY_YEAR + "[[note], [zone, z]]", "[{y: 2024}]"))
        .isEqualTo(rows("[{y: 2024, note: low, z: GB}]"));
  }

  @Test
  void namesWhatIsNotThere() {
    assertThat(failure(1, "CSVLookup", BY_YEAR + "note", "[{y: 1999}]"))
        .contains("QueryDataNotFoundError", "year is 1999");
    assertThat(failure(1, "CSVLookup", BY_YEAR + "notes", "[{y: 2023}]"))
        .contains("MissingCSVColumnError", "did you mean \"note\"");
    assertThat(failure(1, "CSVImport", "filepath: none.csv, output: '*'", "[]"))
        .contains("ReadFileError", "none.csv");
  }

  @Test
  void warnsWhenSeveralLinesMatch() {
    Ran ran =
        run(
            "CSVLookup",
            "config: {filepath: grid.csv, query: {zone: z}, output: year}",
            "[{z: GB}]");
    assertThat(column(ran.outputs("leaf"), "year")).containsExactly(2023L);
    assertThat(ran.stderr()).contains("several lines match");
  }

  @Test
  void matchesADateInEitherSpelling() {
    sandbox().write("grid.csv", "year,n\n31/01/2024,1\n");
    assertThat(
            column(outputs("CSVLookup", BY_YEAR + "n", "[{y: 31/01/2024}, {y: 2024-01-31}]"), "n"))
        .containsExactly(1L, 1L);
  }

  @Test
  void importsUnderTheNamesThatTheManifestUses() {
    Ran ran =
        sandbox()
            .write("rows.csv", "Duration;CPU Energy\n60;1,5\n")
            .run(
                """
                initialize:
                  plugins:
                    rows: {method: CSVImport, config: {filepath: rows.csv, output: '*'}}
                    twice: {method: Formula, config: {formulas: {b: 2 * cpu-energy}}}
                tree: {pipeline: {compute: [rows, twice]}, inputs: [{cpu-energy: 1}]}
                """);
    assertThat(ran.succeeded().outputs(""))
        .isEqualTo(rows("[{cpu-energy: 1, b: 2}, {duration: 60, cpu-energy: 1.5, b: 3}]"));
  }

  @Test
  void readsAgainAFileThatAStepHasRewritten() {
    Ran ran =
        sandbox()
            .run(
                """
                initialize:
                  plugins:
                    write:
                      method: Shell
                      config: {command: 'printf "n\\n%s\\n" $SLUICE_NODE > out.csv; echo []'}
                    rows: {method: CSVImport, config: {filepath: out.csv, output: n}}
                tree:
                  pipeline: {compute: [write, rows]}
                  children: {a: {inputs: []}, bb: {inputs: []}}
                """);
    assertThat(ran.succeeded().outputs("bb")).isEqualTo(rows("[{n: bb}]"));
  }

  @Test
  void fetchesAUrlOnceForAllPluginsAndComponents() throws IOException {
    AtomicInteger requests = new AtomicInteger();
    String url =
        serve(
            exchange -> {
              requests.incrementAndGet();
              exchange.sendResponseHeaders(200, 0);
              exchange.getResponseBody().write(GRID.replace("\n", "\r\n").getBytes(UTF_8));
              exchange.close();
            });
    Ran ran =
        sandbox()
            .run(
                """
                initialize:
                  plugins:
                    rows: {method: CSVImport, config: {filepath: 'URL', output: year}}
                    find: {method: CSVLookup, config: {filepath: 'URL', query: {year: year}, output: note}}
                tree:
                  pipeline: {compute: [rows, find]}
                  children: {a: {inputs: []}, b: {inputs: []}}
                """
                    .replace("URL", url));
    assertThat(column(ran.succeeded().outputs("b"), "note")).containsExactly("nan", "low");
    assertThat(requests).hasValue(1);
  }

  @Test
  void reportsTheServersStatus() throws IOException {
    assertThat(fetchFailure(serve(exchange -> exchange.sendResponseHeaders(404, -1)), "60s"))
        .contains("FetchingFileError", "status 404");
  }

  @Test
  void followsARedirectButNotForever() throws IOException {
    String url =
        serve(
            exchange -> {
              String path = exchange.getRequestURI().getPath();
              exchange.getResponseHeaders().add("Location", path.replace("grid.csv", "moved"));
              exchange.sendResponseHeaders(path.equals("/moved") ? 200 : 302, 0);
              exchange.getResponseBody().write(GRID.getBytes(UTF_8));
              exchange.close();
            });
    Ran ran = run("CSVImport", "config: {filepath: '" + url + "', output: year}", "[]");
    assertThat(ran.succeeded().stdout()).contains("year: 2023", "year: 2024");
    assertThat(fetchFailure(url.replace("grid.csv", "loop"), "60s"))
        .contains("redirects too often");
  }

  @Test
  void saysHowToTrustACertificate() throws IOException, GeneralSecurityException {
    Path keytool = Path.of(System.getProperty("java.home"), "bin", "keytool");
    String options = " -genkeypair -keyalg EC -dname CN=localhost -keystore keys -storepass ";
    String password = "changeit";
    Sandbox.shell(sandbox().path(""), "'" + keytool + "'" + options + password).succeeded();
    KeyManagerFactory keys = KeyManagerFactory.getInstance("PKIX");
    keys.init(
        KeyStore.getInstance(sandbox().path("keys").toFile(), password.toCharArray()),
        password.toCharArray());
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), null, null);
    HttpsServer secure =
        HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    secure.setHttpsConfigurator(new HttpsConfigurator(context));
    server = secure;
    server.start();
    assertThat(fetchFailure("https://localhost:" + server.getAddress().getPort(), "60s"))
        .contains("FetchingFileError", "does not trust", "trustStore");
  }

  @Test
  void givesUpOnABodyThatNeverEnds() throws IOException {
    assertThat(fetchFailure(serve(exchange -> exchange.sendResponseHeaders(200, 99)), "300ms"))
        .contains("FetchingFileError", "timed out after 300ms");
  }

  @Test
  void refusesABodyThatIsCutShort() throws IOException {
    String url =
        serve(
            exchange -> {
              exchange.sendResponseHeaders(200, 999);
              exchange.getResponseBody().write(GRID.getBytes(UTF_8));
              exchange.getResponseBody().flush();
              exchange.close();
            });
    assertThat(fetchFailure(url, "5s")).contains("FetchingFileError");
  }

  @Test
  void refusesABodyPastTheLimit() throws IOException {
    String url =
        serve(
            exchange -> {
              exchange.sendResponseHeaders(200, 2_000_000_000L);
              exchange.getResponseBody().flush();
            });
    assertThat(fetchFailure(url, "60s")).contains("LimitError", "1GB");
  }

  private String fetchFailure(String url, String timeout) {
    return failure(
        1, "CSVImport", "output: '*', filepath: '" + url + "', timeout: " + timeout, "[]");
  }

  private String serve(HttpHandler handler) throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext("/", handler);
    server.start();
    return "http://localhost:" + server.getAddress().getPort() + "/grid.csv";
  }

  @Test
  void warnsWhenARenameLooksLikeTwoColumns() {
    Ran ran = run("CSVImport", "config: {filepath: grid.csv, output: [zone, year]}", "[]");

    assertThat(ran.succeeded().stderr()).contains("for both, write [[zone], [year]]");
  }
}
