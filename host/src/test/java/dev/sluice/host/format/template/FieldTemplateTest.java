package dev.sluice.host.format.template;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.host.config.Problems;
import dev.sluice.host.config.Section;
import dev.sluice.host.config.Source;
import dev.sluice.protocol.Observation;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class FieldTemplateTest {
  private static FieldTemplate read(String text) {
    Section section = Source.parse("manifest.yml", "name: x").root(new Problems());
    FieldTemplate template = FieldTemplate.read(text, section, "name");
    section.problems().throwIfAny(UnaryOperator.identity());
    return template;
  }

  @Test
  void keepsValuesApartFromItsOwnText() {
    FieldTemplate template = read("{{'{{'}}a{{{n | format '%02d'}}}{{ tags | join '|' }}");
    assertThat(template.literals()).containsExactly("{{a{", "}", "");
    assertThat(template.fields()).containsExactly("n", "tags");
    Observation row = Observation.of("n", 7).with("tags", List.of("x", "y"));
    assertThat(template.fill(template.values(row))).isEqualTo("{{a{07}x|y");
  }

  @Test
  void reportsABlockAsItIsWritten() {
    assertThatThrownBy(() -> read("{{a}}{{ #if b }}c{{/if}}"))
        .hasMessageContaining("{{ #if b }} cannot stand here");
  }

  @Test
  void reportsAPlaceholderThatIsNotClosed() {
    assertThatThrownBy(() -> read("{{a")).hasMessageContaining("is not closed");
  }
}
