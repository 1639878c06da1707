package dev.sluice.host.plan;

import dev.sluice.host.builtin.Builtins;
import dev.sluice.host.config.Problems;
import dev.sluice.host.config.Section;
import dev.sluice.host.config.Source;
import dev.sluice.host.step.AggregationMethod;
import dev.sluice.host.step.AggregationRules;
import dev.sluice.host.step.Generation;
import dev.sluice.host.step.ParameterMetadata;
import dev.sluice.host.step.ParameterMetadata.Parameter;
import dev.sluice.host.step.Plugin;
import dev.sluice.host.step.PluginDefinition;
import dev.sluice.protocol.Observation;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The plugins of one plan, by name. Closing it stops whatever they started. */
public final class PluginSet implements AutoCloseable {
  public static final PluginSet EMPTY = ofFunctions(Map.of());

  /**
   * One name's entry.
   *
   * @param plugin null if it could not be made, or is no plugin at run time
   * @param key null if it must end with its run
   */
  record Member(
      ClassifiedPlugin classified,
      @Nullable Plugin plugin,
      @Nullable Supplier<PluginKey> key,
      boolean arithmetic) {
    Member(
        ClassifiedPlugin classified, @Nullable Plugin plugin, @Nullable Supplier<PluginKey> key) {
      this(classified, plugin, key, plugin != null && Builtins.isArithmetic(plugin));
    }
  }

  private final Map<String, Member> members;
  private final AggregationRules tabled;
  private final Map<String, ParameterMetadata> adopted = new ConcurrentHashMap<>();

  PluginSet(Map<String, Member> members, AggregationRules tabled) {
    this.members = members;
    this.tabled = tabled;
  }

  /** Returns a set of a program's own functions, to provide to the {@link Planner}. */
  public static PluginSet ofFunctions(Map<String, Plugin> functions) {
    Map<String, Member> members = new LinkedHashMap<>();
    for (Map.Entry<String, Plugin> function : functions.entrySet()) {
      String name = function.getKey();
      Section none = Source.of(name, Observation.EMPTY).root(new Problems());
      PluginDefinition definition =
          new PluginDefinition(name, name, "", none, none, Map.of(), ParameterMetadata.NONE, none);
      ClassifiedPlugin classified =
          new ClassifiedPlugin(definition, PluginKind.FUNCTION, Generation.IF_1);
      members.put(name, new Member(classified, function.getValue(), null));
    }
    return new PluginSet(members, new AggregationRules(Map.of(), Map.of(), AggregationMethod.COPY));
  }

  /** Returns every declared name, in order. */
  public Set<String> names() {
    return Collections.unmodifiableSet(members.keySet());
  }

  public Plugin get(String name) {
    return Objects.requireNonNull(member(name).plugin(), name);
  }

  /** Returns nothing for a plugin that a {@linkplain Planner#draft draft} could not resolve. */
  public Optional<Plugin> find(String name) {
    return Optional.ofNullable(members.get(name)).map(Member::plugin);
  }

  /** Returns every plugin that could be made, in order. */
  public List<Plugin> all() {
    return members.values().stream().map(Member::plugin).filter(Objects::nonNull).toList();
  }

  public PluginDefinition definition(String name) {
    return classified(name).definition();
  }

  /** Returns a plugin's kind, and what it can reach. */
  public ClassifiedPlugin classified(String name) {
    return member(name).classified();
  }

  /** Returns nothing for a plugin that must end with its run. Reads the files that it runs. */
  public Optional<PluginKey> key(String name) {
    return Optional.ofNullable(member(name).key())
        .map(key -> key.get().withCode(get(name).provenance()));
  }

  /** Whether it runs inside the host, and calls no other plugin. */
  public boolean isBuiltin(String name) {
    return classified(name).kind() == PluginKind.BUILTIN;
  }

  /** See {@link Builtins#isArithmetic}. */
  public boolean isArithmetic(String name) {
    return member(name).arithmetic();
  }

  /** Returns the set with another in the place of each plugin. Those have no keys. */
  public PluginSet replacing(BiFunction<String, Plugin, Plugin> replacement) {
    Map<String, Member> replaced = new LinkedHashMap<>(members);
    replaced.replaceAll(
        (name, old) ->
            old.plugin() == null
                ? old
                : new Member(
                    old.classified(),
                    replacement.apply(name, old.plugin()),
                    null,
                    old.arithmetic()));
    return new PluginSet(replaced, tabled);
  }

  /** Returns the set with no step that works out the expressions in fields it does not read. */
  public PluginSet takingTextLiterally() {
    Map<String, Member> literal = new LinkedHashMap<>(members);
    literal.replaceAll((name, old) -> new Member(old.classified(), old.plugin(), old.key(), false));
    return new PluginSet(literal, tabled);
  }

  PluginSet without(Set<String> names) {
    Map<String, Member> kept = new LinkedHashMap<>(members);
    kept.keySet().removeAll(names);
    return new PluginSet(kept, tabled);
  }

  Map<String, Member> members() {
    return members;
  }

  /** Returns the plugins that these components call, directly or not, in order of first use. */
  public Set<String> usedBy(Collection<Component> components) {
    Set<String> used = new LinkedHashSet<>();
    for (Component component : components) {
      for (Stage stage : component.stages()) {
        if (stage instanceof Stage.Step step) {
          addWithUses(step.plugin(), used);
        }
      }
    }
    return used;
  }

  /** Prepares the plugins that these components call, and returns them in that order. Blocks. */
  public List<Plugin> prepare(Collection<Component> components) {
    List<Plugin> used = usedBy(components).stream().map(this::get).toList();
    used.forEach(Plugin::prepare);
    return used;
  }

  /** Whether the component calls a plugin that allows only one component at a time. */
  public boolean isSerial(Component component) {
    for (String name : usedBy(List.of(component))) {
      if (get(name).isSerial()) {
        return true;
      }
    }
    return false;
  }

  /** Takes what a plugin said of its fields where it was prepared, which was not in this JVM. */
  public void adopt(String name, ParameterMetadata metadata) {
    adopted.put(name, metadata);
  }

  /** Returns what the plugin and the manifest say of its fields, under the manifest's names. */
  public ParameterMetadata metadata(String name) {
    if (!members.containsKey(name)) {
      return ParameterMetadata.NONE; // Only a draft's pipeline can name such a plugin.
    }
    PluginDefinition definition = definition(name);
    ParameterMetadata own = find(name).map(Plugin::metadata).orElse(ParameterMetadata.NONE);
    ParameterMetadata merged = adopted.getOrDefault(name, own).overriddenBy(definition.metadata());
    return new ParameterMetadata(
        renamed(merged.inputs(), definition.mapping()),
        renamed(merged.outputs(), definition.mapping()));
  }

  /** Returns every field's methods. As in IF, a later plugin's word beats an earlier one's. */
  public AggregationRules aggregationRules() {
    Map<String, AggregationMethod> overTime = new HashMap<>(tabled.declaredOverTime());
    Map<String, AggregationMethod> overComponents = new HashMap<>(tabled.declaredOverComponents());
    for (String name : members.keySet()) {
      ParameterMetadata metadata = metadata(name);
      for (Map<String, Parameter> fields : List.of(metadata.inputs(), metadata.outputs())) {
        for (Map.Entry<String, Parameter> field : fields.entrySet()) {
          if (field.getValue().overTime() != null) {
            overTime.put(field.getKey(), field.getValue().overTime());
          }
          if (field.getValue().overComponents() != null) {
            overComponents.put(field.getKey(), field.getValue().overComponents());
          }
        }
      }
    }
    return new AggregationRules(overTime, overComponents, tabled.fallback());
  }

  @Override
  public void close() {
    all().forEach(Plugin::close);
  }

  private Member member(String name) {
    return Objects.requireNonNull(members.get(name), name);
  }

  private void addWithUses(String name, Set<String> used) {
    if (used.add(name)) {
      get(name).uses().forEach(other -> addWithUses(other, used));
    }
  }

  private static Map<String, Parameter> renamed(
      Map<String, Parameter> fields, Map<String, String> mapping) {
    Map<String, Parameter> renamed = new LinkedHashMap<>();
    fields.forEach((name, field) -> renamed.put(mapping.getOrDefault(name, name), field));
    return renamed;
  }
}
