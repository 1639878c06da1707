package dev.sluice;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Holds the direction between packages that docs/architecture.md draws. */
class ArchitectureTest {
  private static final String HOST = "dev.sluice.host.";
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.sluice");

  /** What each package may use, besides text and config. The command line may use all. */
  private static final Map<String, String> MAY_USE =
      Map.ofEntries(
          entry("text", ""),
          entry("config", ""),
          entry("plugin", ""),
          entry("expression", ""),
          entry("table", ""),
          entry("files", "table"),
          entry("builtin", "plugin expression table"),
          entry("process", "plugin"),
          entry("worker", "plugin process"),
          entry("packages", "plugin process"),
          entry("npm", "plugin process worker packages"),
          entry("legacy", "plugin process files expression"),
          entry("manifest", "plugin"),
          entry("plan", "plugin manifest builtin process worker packages npm legacy"),
          entry("engine", "plugin expression manifest plan"),
          entry("result", "plugin manifest plan engine"),
          entry("report", "plugin manifest plan engine result"),
          entry("tools", "plugin manifest plan result"),
          entry("conform", "plugin table process worker packages manifest plan engine"));

  @Test
  void packagesUseOnlyWhatTheyMay() {
    List<String> breaches = new ArrayList<>();
    for (JavaClass type : CLASSES) {
      String from = part(type);
      if (!from.isEmpty() && !from.equals("cli")) {
        assertThat(MAY_USE).containsKey(from);
        List<String> allowed = List.of((from + " text config " + MAY_USE.get(from)).split(" "));
        type.getDirectDependenciesFromSelf().stream()
            .filter(use -> !part(use.getTargetClass()).isEmpty())
            .filter(use -> !allowed.contains(part(use.getTargetClass())))
            .forEach(use -> breaches.add(use.getDescription()));
      }
    }
    assertThat(breaches).isEmpty();
  }

  @Test
  void thereIsNoCycle() {
    slices().matching(HOST + "(*)..").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void onlyClientsUseTheFacade() {
    noClasses()
        .that()
        .resideInAPackage(HOST + ".")
        .and()
        .resideOutsideOfPackages(HOST + "cli", HOST + "tools")
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(Workflow.class, Result.class, ExternalPlugin.class)
        .check(CLASSES);
  }

  @Test
  void onlyTheProcessPackageStartsProcesses() {
    noClasses()
        .that()
        .resideOutsideOfPackage(HOST + "process")
        .should()
        .dependOnClassesThat()
        .haveNameMatching("java\\.lang\\.Process(Builder)?|org\\.zeroturnaround\\..*")
        .check(CLASSES);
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

  private static String part(JavaClass type) {
    String name = type.getBaseComponentType().getPackageName();
    return name.startsWith(HOST) ? name.substring(HOST.length()).split("\\.")[0] : "";
  }
}
