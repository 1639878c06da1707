package dev.sluice.desugar;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Gives each lambda in a jar a class of its own, as the JVM would on first use.
 *
 * <p>The JVM links a lambda through method handles, in the interpreter, even when its class is in
 * the class-data archive. A short run uses some 150 lambdas, and linking them took a seventh of its
 * time. A plain class costs next to nothing. The sources stay as they are, and a jar that has not
 * been through this step works alike.
 */
public final class Desugar {
  private Desugar() {}

  /** Rewrites each of the named jars in place. Safe to repeat. */
  public static void main(String[] jars) throws IOException {
    for (String jar : jars) {
      try (FileSystem contents = FileSystems.newFileSystem(Path.of(jar))) {
        rewrite(contents.getPath("/"));
      }
    }
  }

  static void rewrite(Path root) throws IOException {
    Map<String, ClassNode> classes = read(root);
    Set<ClassNode> changed = new LinkedHashSet<>();
    for (ClassNode owner : classes.values()) {
      ClassNode host = classes.get(Objects.requireNonNullElse(owner.nestHostClass, owner.name));
      int count = 0;
      for (MethodNode method : owner.methods) {
        for (AbstractInsnNode instruction : method.instructions.toArray()) {
          if (host != null
              && instruction instanceof InvokeDynamicInsnNode site
              && LambdaClass.suits(site)) {
            LambdaClass lambda = new LambdaClass(owner.name + "$$" + ++count, site);
            ClassNode made = lambda.inNestOf(host);
            method.instructions.set(site, lambda.creation());
            host.visitNestMember(made.name);
            changed.addAll(List.of(owner, host, made));
          }
        }
      }
    }
    for (ClassNode node : changed) {
      ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
      node.accept(writer);
      Files.write(root.resolve(node.name + ".class"), writer.toByteArray());
    }
  }

  private static Map<String, ClassNode> read(Path root) throws IOException {
    Map<String, ClassNode> classes = new TreeMap<>();
    try (Stream<Path> files = Files.walk(root)) {
      for (Path file : files.filter(name -> name.toString().endsWith(".class")).toList()) {
        ClassNode node = new ClassNode();
        new ClassReader(Files.readAllBytes(file)).accept(node, 0);
        classes.put(node.name, node);
      }
    }
    return classes;
  }
}
