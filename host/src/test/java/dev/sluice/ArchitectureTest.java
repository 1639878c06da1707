package dev.sluice;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noFields;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.sluice.host.step.Host;
import dev.sluice.protocol.Observation;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Holds the direction between packages that docs/architecture.md draws. */
class ArchitectureTest {
  private static final String HOST = "dev.sluice.host.";
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(location -> !location.matches(Pattern.compile(".*/test(-classes)?/.*")))
          .withImportOption(location -> !location.contains("$$")) // A jar's desugared lambdas.
          .importPackages("dev.sluice");

  private static final String FOR_ALL = "text config expression columns spool";

  /**
   * What each part may use besides {@link #FOR_ALL}. A part includes its subpackages, unless they
   * have a line of their own. The command line may use everything.
   */
  private static final Map<String, String> MAY_USE =
      Map.ofEntries(
          entry("text", ""),
          entry("config", ""),
          entry("expression", ""),
          entry("columns", ""),
          entry("spool", ""),
          entry("format", ""),
          entry("step", ""),
          entry("builtin", "step format"),
          entry("external.process", "step"),
          entry("external.shell", "step format external.process"),
          entry("external.program", "step external.process external.shell"),
          entry("external.warm", "step external.process external.shell external.program"),
          entry("external.once", "step external.process external.program external.warm"),
          entry("external.worker", "step external.process external.shell external.program"),
          entry("external.packages", "step external.process external.shell"),
          entry("external.npm", "step external"),
          entry(
              "external.wrap",
              "step format external.process external.shell external.program external.warm"),
          entry("manifest", "step"),
          entry("plan", "step manifest builtin external"),
          entry("engine", "step format manifest plan"),
          entry("result", "step format manifest plan engine"),
          entry("session", "step manifest plan engine external.process"),
          entry("report", "step manifest plan engine result"),
          entry("serve", "step format manifest plan engine result report session"),
          entry("tools", "step format manifest plan result"),
          entry("conform", "step format external manifest plan engine"));

  @Test
  void packagesUseOnlyWhatTheyMay() {
    Set<String> breaches = new TreeSet<>();
    for (JavaClass type : CLASSES) {
      String from = inHost(type);
      if (!from.isEmpty() && !within(from, "cli")) {
        String part =
            MAY_USE.keySet().stream().filter(name -> within(from, name)).findFirst().orElse(from);
        assertThat(MAY_USE).containsKey(part);
        List<String> allowed = List.of((part + " " + FOR_ALL + " " + MAY_USE.get(part)).split(" "));
        type.getDirectDependenciesFromSelf().stream()
            .map(use -> inHost(use.getTargetClass()))
            .filter(to -> !to.isEmpty() && allowed.stream().noneMatch(name -> within(to, name)))
            .forEach(to -> breaches.add(type.getName() + " uses " + to));
      }
    }
    assertThat(breaches).isEmpty();
  }

  @Test
  void thereIsNoCycle() {
    slices().matching(HOST + "(**)").should().beFreeOfCycles().check(CLASSES);
    assertThat(CLASSES.get(Observation.class).getDirectDependenciesFromSelf())
        .noneMatch(use -> use.getTargetClass().getPackageName().endsWith(".codec"));
  }

  @Test
  void onlyClientsUseTheFacade() {
    noClasses()
        .that()
        .resideInAPackage(HOST + ".")
        .and()
        .resideOutsideOfPackages(HOST + "cli", HOST + "serve", HOST + "tools")
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(Workflow.class, Result.class, ExternalPlugin.class)
        .check(CLASSES);
  }

  @Test
  void onlyTheProcessPackageStartsProcesses() {
    noClasses()
        .that()
        .resideOutsideOfPackage(HOST + "external.process")
        .should()
        .dependOnClassesThat()
        .haveNameMatching("java\\.lang\\.Process(Builder)?|org\\.zeroturnaround\\..*")
        .check(CLASSES);
  }

  @Test
  void aStepIsLentWhatItNeedsAndKeepsNoHost() {
    noFields()
        .that()
        .areDeclaredInClassesThat()
        .resideInAnyPackage(HOST + "builtin..", HOST + "external..", HOST + "step..")
        .should()
        .haveRawType(Host.class)
        .check(CLASSES);
  }

  @Test
  void noTwoClassesShareAName() {
    assertThat(CLASSES)
        .filteredOn(type -> type.isTopLevelClass() && !type.getSimpleName().equals("package-info"))
        .extracting(JavaClass::getSimpleName)
        .doesNotHaveDuplicates();
  }

  @Test
  void thePublicApiIsTheseTypes() {
    Set<String> api =
        Set.of("dev.sluice", "dev.sluice.protocol", "dev.sluice.sdk", "dev.sluice.conformance");
    assertThat(CLASSES)
        .filteredOn(type -> api.contains(type.getPackageName()) && type.isTopLevelClass())
        .filteredOn(type -> Modifier.isPublic(type.reflect().getModifiers()))
        .extracting(JavaClass::getSimpleName)
        .containsExactlyInAnyOrder(
            "Session",
            "Pipeline",
            "Diagnostics",
            "Workflow",
            "Result",
            "RunOptions",
            "ExternalPlugin",
            "SluiceError",
            "ErrorClass",
            "InvalidManifestError",
            "ProcessExecutionError",
            "Observation",
            "Format",
            "SluicePlugin",
            "PluginException",
            "ConformanceKit");
  }

  private static boolean within(String name, String part) {
    return name.equals(part) || name.startsWith(part + ".");
  }

  private static String inHost(JavaClass type) {
    String name = type.getBaseComponentType().getPackageName();
    return name.startsWith(HOST) ? name.substring(HOST.length()) : "";
  }
}
