package dev.sluice.host.external.wrap.resume;

import static dev.sluice.host.external.wrap.Manifests.assertFails;
import static dev.sluice.host.external.wrap.Manifests.column;
import static dev.sluice.host.external.wrap.Manifests.wrapping;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.cli.Sandbox.Ran;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DependenciesTest {
  private static final String EACH = "{per: observation}";
  private static final String PERIODS =
      "periods: {start: '2024-01-01', end: '2024-01-04', every: 1 day}";

  private final Path folder;
  private final Sandbox user;

  DependenciesTest(@TempDir Path folder) throws IOException {
    this.folder = folder.toRealPath();
    this.user = new Sandbox(this.folder);
    executable("bin/model", "#!/bin/sh\necho y: 11");
    user.write("lib/settings.conf", "Y=11")
        .write("lib/physics.py", "Y = 11")
        .write("lib/pack/__init__.py", "")
        .write("lib/pack/core.py", "Y = 11")
        .write("lib/table.txt", "y: 11")
        .env("ROOT", this.folder.toString());
  }

  private void executable(String name, String text) {
    assertThat(user.write(name, text).path(name).toFile().setExecutable(true)).isTrue();
  }

  private String here(String text) {
    return text.replace("HERE", folder.toString()).replace("\\n", "\n");
  }

  private void assertNotices(String manifest, String changed) {
    assertNotices(
        manifest, changed, () -> user.write(changed, user.read(changed).replace("11", "222")));
  }

  private void assertNotices(String manifest, String changed, Runnable change) {
    assertThat(column(user.run(manifest), "y")).containsExactly(11L);
    assertThat(user.run(manifest, "--resume").stderr())
        .contains("reused 1")
        .doesNotContain("warning");

    change.run();

    Ran ran = user.run(manifest, "--resume");
    assertThat(column(ran, "y")).containsExactly(222L);
    assertThat(ran.stderr()).contains("runs again", changed);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '~',
      textBlock =
          """
          "$(dirname "$0")/../bin/model"                                    @ bin/model
          top=$(cd "$(dirname "$0")/.." && pwd); exec "$top"/bin/model      @ bin/model
          cd "${0%/*}/../bin" && ./model                                    @ bin/model
          f() { nice $M -v; }; M=${MODEL:-HERE/bin/model}; f                @ bin/model
          PATH="$ROOT/bin:$PATH"; model                                     @ bin/model
          export PATH=HERE/bin:$PATH; echo | xargs model                    @ bin/model
          for m in model; do sh -c "$ROOT/bin/$m"; done                     @ bin/model
          "$ROOT/bin/$(printf mod)el"                                       @ bin/model
          . "$ROOT/lib/path.conf"; model                                    @ bin/model
          . `dirname $0`/../lib/settings.conf; echo y: $Y                   @ lib/settings.conf
          echo y: 11 222 | grep -fHERE/lib/table.txt -o || echo y: 222      @ lib/table.txt
          sh -c 'cat "${0#*,}"' a,HERE/lib/table.txt                        @ lib/table.txt
          cat "$ROOT"/lib/*.txt                                             @ lib/table.txt
          PYTHONPATH=$ROOT/lib python3 -B -c 'import physics as p; print("y:", p.Y)' @ lib/physics.py
          export PYTHONPATH=HERE/lib\\npython3 -B <<E\\nimport physics\\nprint("y:", physics.Y)\\nE @ lib/physics.py
          """)
  void whatAShellScriptLeadsToCounts(String script, String changed) {
    user.write("job/run.sh", here(script)).write("lib/path.conf", here("PATH=HERE/bin:$PATH"));

    assertNotices(wrapping("sh job/run.sh", EACH, "[{}]"), changed);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '~',
      textBlock =
          """
          sys.path.append(str(top / "lib"))\\nfrom pack import (\\n core,\\n)\\nprint("y:", core.Y) @ lib/pack/core.py
          sys.path += [os.environ["ROOT"] + "/lib"]\\nprint("y:", __import__("physics").Y)   @ lib/physics.py
          subprocess.run([os.path.join(top, "bin", "model")])                               @ bin/model
          os.system(f"{top}/bin/model -v")                                                  @ bin/model
          print(open(top / "lib" / "table.txt").read())                                     @ lib/table.txt
          """)
  void whatAPythonScriptLeadsToCounts(String script, String changed) {
    user.write(
        "job/run.py",
        "import os, pathlib, subprocess, sys\ntop = pathlib.Path(__file__).parent.parent\n"
            + here(script));

    assertNotices(wrapping("python3 -B job/run.py", EACH, "[{}]"), changed);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '~',
      textBlock =
          """
          perl run.pl                        @ use FindBin;\\nuse lib "$FindBin::Bin/lib";\\nuse My::Model;
          perl -IHERE/lib run.pl             @ use parent "My::Model";
          perl -IHERE/lib -MMy::Model run.pl @ 1;
          """)
  void aModuleOfPerlCounts(String command, String imports) {
    Sandbox.needs("perl", "perl -MFindBin -Mparent -e 1");
    user.write("lib/My/Model.pm", "$main::y = 11;")
        .write("run.pl", here(imports) + "\nprint \"y: $y\";");

    assertNotices(wrapping(here(command), EACH, "[{}]"), "lib/My/Model.pm");
  }

  @ParameterizedTest
  @CsvSource({
    "lib/python3.99/site-packages/solver-1.dist-info/RECORD",
    "lib/physics.py",
  })
  void anInstalledOrEditablePythonPackageCounts(String changed) {
    Sandbox.shell(folder, "cp /bin/sh bin/python3").succeeded();
    user.write("lib/python3.99/site-packages/solver-1.dist-info/RECORD", "11")
        .write("lib/python3.99/site-packages/mine.pth", here("HERE/lib\n"));
    String manifest = wrapping("bin/python3 run.py", EACH, "[{}]");
    user.write("run.py", ": <<E\nimport solver, physics\nE\necho y: 1").run(manifest).succeeded();

    user.write(changed, "222");

    assertThat(user.run(manifest, "--resume").stderr()).contains(changed + " changed");
  }

  @Test
  void aSharedLibraryCounts() {
    Sandbox.needs("a C compiler for ELF", "command -v cc && [ \"$(uname)\" = Linux ]");
    String library = "echo 'int y(void) { return %d; }' | cc -shared -fPIC -o lib/liby.so -xc -";
    user.write(
        "main.c", "#include <stdio.h>\nint y(void);\nint main(void) { printf(\"y: %d\", y()); }");
    Sandbox.shell(
            folder,
            library.formatted(11) + " && cc -o bin/a main.c -Llib -ly -Wl,-rpath,'$ORIGIN/../lib'")
        .succeeded();

    assertNotices(
        wrapping("bin/a", EACH, "[{}]"),
        "lib/liby.so",
        () -> Sandbox.shell(folder, library.formatted(222)).succeeded());
  }

  @Test
  void aDamagedProgramHasNoLibraries() throws IOException {
    byte[] program = Files.readAllBytes(Path.of("/bin/sh"));
    Random random = new Random(1);
    for (int i = 0; i < 300; i++) {
      byte[] damaged = Arrays.copyOf(program, i < 100 ? random.nextInt(900) : program.length);
      random
          .ints(20, 6, 900)
          .filter(at -> at < damaged.length)
          .forEach(at -> damaged[at] = (byte) random.nextInt());

      assertThat(SharedLibraries.of(Files.write(folder.resolve("a"), damaged)).needed())
          .hasSizeLessThan(2000);
    }
  }

  @Test
  void whatAStagedScriptOrParameterFileNamesCounts() {
    user.write("run.sh", here("HERE/bin/model")).write("run.nml", here("in='HERE/lib/table.txt'"));

    assertNotices(wrapping("sh run.sh", "{copy: run.sh}", "[{}]"), "bin/model");
    assertNotices(
        wrapping("cut -d= -f2 run.nml | xargs cat", "{copy: run.nml}", "[{}]"), "lib/table.txt");
  }

  @Test
  void aNameWithBlanksInAStagedFileCounts() {
    user.write("my data/table 1", "y: 11").write("in", here("HERE/my data/table 1\r\n"));

    assertNotices(
        wrapping("tr -s \"\\r\\n\" \"\\0\" <in | xargs -0 cat", "{copy: in}", "[{}]"),
        "my data/table 1");
  }

  @Test
  void aFileThatChangedUnderACallCountsOnceItIsDeclared() {
    user.write("in", here("HERE/lib/table.txt"));
    String command = "xargs cat <in; xargs sed -i.old s/11/222/ <in";
    user.run(wrapping(command, "{copy: in}", "[{}]")).succeeded();

    Ran ran =
        user.run(wrapping(command, "{copy: in, depends-on: lib/table.txt}", "[{}]"), "--resume");

    assertThat(column(ran, "y")).containsExactly(222L);
  }

  @Test
  void aProgramThatComesToStandEarlierOnPathIsAnotherBuild() {
    user.write("first/.keep", "").env("PATH", here("HERE/first:HERE/bin:") + System.getenv("PATH"));
    executable(
        "bin/model", "#!/bin/sh\necho y: 1; cd \"$(printenv ROOT)\"; cp -p next first/model");
    executable("next", "#!/bin/sh\necho y: 2");

    assertFails(
        user.run(wrapping("model", "{" + PERIODS + "}", "[{}]")),
        1,
        "first/model changed while the periods ran");
  }

  @Test
  void aCallUnderWhichACompiledProgramIsShadowedIsNotReused() {
    Sandbox.shell(folder, "mkdir first && cp \"$(command -v cp)\" bin/copy").succeeded();
    user.env("PATH", here("HERE/first:HERE/bin:") + System.getenv("PATH"));
    String manifest =
        wrapping(
            here("copy HERE/bin/copy {{to}}"),
            "{output: none, paths: to}",
            here("[{to: a}, {to: HERE/first}, {to: b}]"));

    assertThat(user.run(manifest, "--jobs", "1").succeeded().stderr())
        .contains("first/copy changed during the run");
    Sandbox.shell(folder, "rm first/copy").succeeded();
    assertThat(user.run(manifest, "--resume", "--dry-run").stderr())
        .contains("2 calls to run, 1 to reuse");
  }

  @ParameterizedTest
  @CsvSource({
    "'. ./site', 1, while the periods ran",
    "'cat site >&2', 0, did not all get the same"
  })
  void aStagedFileThatChangesBetweenPeriodsIsNamed(String use, int status, String message) {
    user.write("site", "Y=1").write("run.sh", use + "; echo y: 1; echo Y=2 >\"$ROOT/site\"");

    Ran ran = user.run(wrapping("sh run.sh", "{copy: site, " + PERIODS + "}", "[{}]"));

    assertFails(ran, status, "site changed");
    assertThat(ran.stderr()).contains(message);
  }

  @Test
  void whatOneCallOfManyNamesCountsForThatCallAlone() {
    String process = "{write: {in.txt: '{{name}}'}, output: none}";
    String rows = here("[{name: a}, {name: b}, {name: HERE/lib/table.txt}, {name: c}]");
    String manifest = wrapping("cp in.txt out.txt", process, rows);
    user.run(manifest, "--jobs", "1").succeeded();
    user.write("lib/table.txt", "y: 222");

    assertThat(user.run(manifest, "--jobs", "1", "--resume").succeeded().stderr())
        .contains("reused 3", "runs again", "lib/table.txt");
  }

  @Test
  void aRecordThatAKillCutShortIsReplaced() {
    String manifest = wrapping("bin/model", EACH, "[{}]");
    user.run(manifest).succeeded();
    for (String length : List.of("0", "100")) {
      Sandbox.shell(
              folder,
              "for f in .sluice/journal/*; do dd if=/dev/null of=$f bs=1 seek=" + length + "; done")
          .succeeded();
      assertThat(user.run(manifest, "--resume").succeeded().stderr()).contains("record is damaged");
      assertThat(user.run(manifest, "--resume").succeeded().stderr()).contains("reused 1");
    }
  }

  @Test
  void aVariableThatOnlyAScriptReadsCounts() {
    user.write("run.sh", "echo y: $SCALE").env("SCALE", "11");

    assertNotices(wrapping("sh run.sh", EACH, "[{}]"), "$SCALE", () -> user.env("SCALE", "222"));
  }

  @ParameterizedTest
  @CsvSource({"echo y: $Y, lib/settings.conf", "model, bin/model"})
  void whatThePreludeSetsUpForAScriptCounts(String script, String changed) {
    user.write("run.sh", script + "; : $WORK")
        .write("modulefile", here("PATH=HERE/bin:$PATH WORK=$PWD\n"));
    String platform =
        "platforms: {default: {prelude: 'set -a; eval $(cat $ROOT/modulefile $ROOT/lib/*.conf)'}}\n";

    assertNotices(platform + wrapping("sh run.sh", EACH, "[{}]"), changed);
  }

  @ParameterizedTest
  @ValueSource(strings = {"lib/table.txt", "lib", "lib/*.txt", "lib/{{x}}.txt"})
  void aDeclaredFileCounts(String name) {
    String hidden = "cat \"$(printenv ROOT)\"/lib/table.txt";

    assertNotices(
        wrapping(hidden, "{depends-on: '" + name + "'}", "[{x: table}]"), "lib/table.txt");
  }

  @Test
  void aDeclaredFileMustBeThere() {
    assertFails(
        user.run(wrapping("true", "{depends-on: nothing}", "[{}]")),
        1,
        "\"depends-on\" names nothing");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "module load m 2>/dev/null; echo y: 1",
        "make -s 2>/dev/null; echo y: 1",
        "\"$(cat \"$ROOT/which\")\""
      })
  void aProgramThatCannotBeKnownRunsAgainUnlessFilesAreDeclared(String script) {
    user.write("run.sh", script).write("which", here("HERE/bin/model"));
    user.run(wrapping("sh run.sh", EACH, "[{}]")).succeeded();

    assertThat(user.run(wrapping("sh run.sh", EACH, "[{}]"), "--resume").stderr())
        .contains("runs again: only running it shows", "depends-on");
    assertThat(
            user.run(
                    wrapping("sh run.sh", "{per: observation, depends-on: bin/model}", "[{}]"),
                    "--resume")
                .stderr())
        .contains("reused 1");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '~',
      textBlock =
          """
          sh      @ log=$(dirname $0)/calls; echo x >>$log; wc -l <$log >&2; [ -e $ROOT/stop ] || echo y: 1
          python3 @ log = __file__ + "/../calls"\\nimport os\\nopen(os.path.normpath(log), "a").write("x\\\\n"); print("y: 1")
          python3 @ log = "HERE/calls"\\nopen(log, "a").write("x"); print("y: 1")
          """)
  void aLogThatAScriptWritesDoesNotRunItAgain(String interpreter, String script) {
    user.write("run", here(script.replace("\\\\n", "")));
    String manifest = wrapping(interpreter + " run", EACH, "[{x: 1}, {x: 2}]");
    user.run(manifest).succeeded();
    user.write("stop", "");

    assertThat(user.run(manifest, "--resume").stderr()).contains("reused 2");
  }

  @ParameterizedTest
  @CsvSource({"sh run.sh, ''", "./model, 'link: {model: bin/model},'"})
  void periodsStopIfTheProgramIsRebuiltBetweenThem(String command, String staging) {
    user.write("run.sh", "$ROOT/bin/model");
    executable(
        "bin/model",
        "#!/bin/sh\necho y: 1; cd \"$(printenv ROOT)\"; cp next new; mv new bin/model");
    executable("next", "#!/bin/sh\necho y: 2");
    String manifest = wrapping(command, "{" + staging + PERIODS + "}", "[{}]");

    assertFails(user.run(manifest), 1, "bin/model changed while the periods ran");
    assertThat(column(user.run(manifest, "--resume"), "y")).containsExactly(2L, 2L, 2L);
  }
}
