package dev.sluice.host.external.program;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.host.cli.Probe;
import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.text.ShellText;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PythonSdkTest {
  private static final String ENTRY = "dev/sluice/protocol/python/sluice_plugin.py";

  @TempDir Path folder;

  @Test
  void anInstallGetsACopyBesideItsJar() throws IOException {
    String entry = locateInJar();
    assertThat(Path.of(entry)).isDirectory().hasParent(folder.resolve("lib"));
    assertImports(entry);
  }

  @Test
  void whereNoCopyCanBeMadePythonImportsFromTheJar() throws IOException {
    Path copy = Path.of(locateInJar());
    Files.delete(copy.resolve("sluice_plugin.py"));
    Files.delete(copy);
    Files.createFile(copy); // Unlike permissions, this stops root too.
    String entry = locateInJar();
    assertThat(entry).contains("protocol.jar/");
    assertImports(entry);
  }

  @Test
  void theUsersOwnPathComesFirst() {
    Sandbox.Ran ran =
        new Sandbox(folder)
            .run(Probe.manifest("echo path: $PYTHONPATH", "{env: {PYTHONPATH: mine}}"));
    assertThat(ran.succeeded().outputs("leaf").get(0).text("path")).startsWith("mine:/");
  }

  private String locateInJar() throws IOException {
    Path jar = Files.createDirectories(folder.resolve("lib")).resolve("protocol.jar");
    if (!Files.exists(jar)) {
      try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(jar))) {
        zip.putNextEntry(new ZipEntry(ENTRY));
        Files.copy(Sandbox.ROOT.resolve("protocol/python/sluice_plugin.py"), zip);
      }
    }
    return PythonSdk.locate(URI.create("jar:" + jar.toUri() + "!/" + ENTRY).toURL());
  }

  private void assertImports(String entry) {
    String command = " python3 -c 'import sluice_plugin as sdk; print(sdk.__file__)'";
    assertThat(Sandbox.shell(folder, "PYTHONPATH=" + ShellText.quote(entry) + command).stdout())
        .startsWith(entry);
  }
}
