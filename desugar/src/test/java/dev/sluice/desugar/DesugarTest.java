package dev.sluice.desugar;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;

class DesugarTest {
  private Path jar;

  @BeforeEach
  void makeJar(@TempDir Path folder) throws Exception {
    jar = folder.resolve("lambdas.jar");
    Path classes = Path.of(Lambdas.class.getResource("Lambdas.class").toURI()).getParent();
    try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(jar));
        DirectoryStream<Path> files = Files.newDirectoryStream(classes, "Lambdas*.class")) {
      for (Path file : files) {
        out.putNextEntry(new ZipEntry("dev/sluice/desugar/" + file.getFileName()));
        Files.copy(file, out);
      }
    }
  }

  @Test
  void everyShapeOfLambdaGivesWhatTheJvmWouldGive() throws Exception {
    desugar();
    try (URLClassLoader loader = new URLClassLoader(new URL[] {jar.toUri().toURL()}, null)) {
      Object rewritten = loader.loadClass(Lambdas.class.getName()).getConstructor().newInstance();
      assertThat(((Supplier<?>) rewritten).get()).isEqualTo(new Lambdas().get());
    }
  }

  @Test
  void onlyTheSerializableLambdaIsLeftToTheJvm() throws IOException {
    assertThat(bootstraps()).contains("metafactory");
    desugar();
    assertThat(bootstraps()).containsOnly("altMetafactory");
  }

  @Test
  void aSecondPassChangesNothing() throws IOException {
    desugar();
    String once = Files.readString(jar, ISO_8859_1);
    desugar();
    assertThat(Files.readString(jar, ISO_8859_1)).isEqualTo(once);
  }

  private void desugar() throws IOException {
    Desugar.main(new String[] {jar.toString()});
  }

  private List<String> bootstraps() throws IOException {
    List<String> names = new ArrayList<>();
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      for (ZipEntry entry : zip.stream().toList()) {
        ClassNode node = new ClassNode();
        new ClassReader(zip.getInputStream(entry)).accept(node, 0);
        for (var method : node.methods) {
          for (var instruction : method.instructions) {
            if (instruction instanceof InvokeDynamicInsnNode site) {
              names.add(site.bsm.getName());
            }
          }
        }
      }
    }
    return names;
  }
}
