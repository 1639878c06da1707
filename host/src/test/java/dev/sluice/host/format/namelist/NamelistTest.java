package dev.sluice.host.format.namelist;

import static dev.sluice.host.cli.Sandbox.rows;
import static dev.sluice.host.format.Bench.map;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.InvalidManifestError;
import dev.sluice.host.cli.Sandbox;
import dev.sluice.host.format.Bench;
import dev.sluice.protocol.Observation;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NamelistTest {
  private Bench bench;

  @BeforeEach
  void prepare(@TempDir Path folder) {
    bench = new Bench(folder);
  }

  private Observation read(String text) {
    bench.box.write("a.nml", text.replace("~", "\n"));
    return bench.view("a.nml");
  }

  private String patch(String text, String set) {
    return bench.patch("a.nml", text.replace("~", "\n"), set).replace("\n", "~");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      N=08 x=2.5d0, y=1.-3 f=F t=.t.     | {n: 8, x: 2.5, y: 0.001, f: false, t: true}
      s="say ""hi"" / ! &x", u='a~b'     | {s: 'say "hi" / ! &x', u: ab}
      z=2*1.5, , 2*, 4 ! c~ 5,~ 6,       | {z: [1.5, 1.5, null, null, null, 4, 5, 6]}
      z=,2 n=                            | {z: [null, 2], n: null}
      z=1,2,3 z(2)=9 z=7                 | {z: [7, 9, 3]}
      z(2:6:2)=1,2,3 y(2)=4,5            | {z: [null, 1, null, 2, null, 3], y: [null, 4, 5]}
      z(-1:0)=1,2                        | {z: {'-1': 1, '0': 2}}
      m(1:2,1:2)=1,2,3,4                 | {m: [[1, 3], [2, 4]]}
      m(:,2)=5,6 m( 1 , 1 )=4            | {m: [[4, 5], [null, 6]]}
      m(:,:)=1,2,3,4                     | {'m(:,:)': [1, 2, 3, 4]}
      p%x=1 p%q%y=2,3 r(2)%x=4           | {p: {x: 1, q: {y: [2, 3]}}, r: [null, {x: 4}]}
      r(1)='a',1,T r(2)='b',2,F          | {r: [[a, 1, true], [b, 2, false]]}
      r='a',1 r%n=2                      | {r: [a, 1], r%n: 2}
      c=(1.0, -2e0) w=2*'x'              | {c: {real: 1.0, imaginary: -2.0}, w: [x, x]}
      """)
  void readsValues(String body, String expected) {
    assertThat(read("&g " + body + " /").get("g")).isEqualTo(map(expected));
    assertThat(bench.warnings).allMatch(warning -> warning.contains("decimal comma"));
  }

  @Test
  void readsOldStyleAndRepeatedGroups() {
    assertThat(read("R&D notes~ $ONE a=1 $END~!&off a=1 /~&two a=2 &end~&two a=3/ &three /"))
        .isEqualTo(map("{one: {a: 1}, two: [{a: 2}, {a: 3}], three: {}}"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      ~&g a=1~ b=2        | &g is not closed
      &g~ a='x~ b='y' /     | no closing '
      &g~ dir=/data/x~/     | put a path in quotes
      &g~ a=1/2~/           | fraction
      &g~ a=1,5; b=2 /      | decimal: comma
      &g~ a=‘x’ /           | straight quotes
      &g~ a=1 # note~/      | starts with !
      &g~ a=****** /        | too wide
      &g~ a(1:2:0)=1 /      | not a variable
      """)
  void namesTheLineAndCause(String text, String cause) {
    assertThatThrownBy(() -> read(text))
        .hasMessageStartingWith("a.nml:2: ")
        .hasMessageContaining(cause);
  }

  @Test
  void groupThatRunsIntoTheNextIsReadWithAWarning() {
    assertThat(read("&g a=1~&h b=2 /")).isEqualTo(map("{g: {a: 1}, h: {b: 2}}"));
    assertThat(bench.warnings).singleElement().asString().startsWith("a.nml:1: &g is not closed");
  }

  @Test
  void refusesAHugeRepeatCount() {
    assertThatThrownBy(() -> read("&g a=99999999999*1 /"))
        .hasMessageContaining("more than 2000000");
  }

  @Test
  void decimalCommasAreReadAndWrittenWhenDeclared() {
    assertThat(read("&g x=1,5 /")).isEqualTo(map("{g: {x: [1, 5]}}"));
    assertThat(bench.warnings).singleElement().asString().contains("decimal: comma");
    assertThat(bench.rows("a.nml", "decimal: comma")).isEqualTo(rows("[{x: 1.5}]"));
    bench.write("a.nml: {from: a.nml, decimal: comma, set: {x: [2.5, 3.5]}}", "{}");
    assertThat(bench.box.read("run/a.nml")).isEqualTo("&g x=2,5; 3,5 /");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      &G~ DT  = 60. ! s~/~         | {g: {dt: 30}}         | &G~ DT  = 30.0 ! s~/~
      &g n=1, s="a" /              | {n: 2.0, g.s: 7}      | &g n=2, s="7" /
      &g z=1,  2, ! a~ 3 /         | {z: [4, null, 6]}     | &g z=4,  2, ! a~ 6 /
      &g~ z=1, ! a~ 2~/            | {z: [4, 5, 6]}        | &g~ ! a~ z= 4, 5, 6~/
      &g~ z=3*0~ z(3)=1~/          | {z: [4, 5]}           | &g~ z=4, 5~ !z(3)=1~/
      &g~ z=1, 2~/                 | {z(2): 9}             | &g~ z=1, 2~ z(2) = 9~/
      &g~ z(1:2)=1, 2~/            | {z: [7, 8]}           | &g~ !z(1:2)=1, 2~ z(1:2) = 7, 8~/
      &g~ z(2:3)=1, 2~/            | {z: [null, 7, 8]}     | &g~ z(2:3)=1, 2~ z(2:3) = 7, 8~/
      &g~ p(1)=1 2~ p(2)=3 4~/     | {p: [5, 6, 7, 8]}     | &g~ !p(1)=1 2~ !p(2)=3 4~ p = 5, 6, 7, 8~/
      &g~ z(0:1)=1, 2~/            | {z: [7, 8]}           | &g~ !z(0:1)=1, 2~ z = 7, 8~/
      &g z(1)=1 z(3)=2 /           | {z: [8, null, 9]}     | &g z(1)=8 z(3)=9 /
          &g z(1)=1 z(2)=2 /           | {z(1): 9}             | &g z(1)=9 z(2)=2 /
      &g~ p%x=1~/                  | {g: {p: {x: 2, y: a}}} | &g~ p%x=2~ p%y = 'a'~/
      &g a=1 /~&g a=2 /~           | {g(2): {a: 3}}        | &g a=1 /~&g a=3 /~
      &g a=1 /                     | {h: {b: [null, true]}} | &g a=1 /~&h~  b = 1*, .true.~/~
      &g a=a(2)=4 b=1 /            | {a: 5}                | &g a= 5  b=1 /
          &g a= b=1 /                  | {a: 5}                | &g a= 5 b=1 /
      """)
  void changesOnlyWhatItMust(String before, String set, String after) {
    assertThat(patch(before, set)).isEqualTo(after);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      {g: {a: 1}}         | say which
      {a: 1}              | several groups
      {steps: 1}          | did you mean "step"
      {step: fast}        | another type
      {h: {s: "a\\nb"}}   | line end
      {h: {"a=1 b": 2}}   | write a variable
      """)
  void refusesAPatchThatIsUnclearOrUnreadable(String set, String reason) {
    assertThatThrownBy(() -> patch("&g a=1 /~&g a=2 /~&h step=1 /", set))
        .isInstanceOf(InvalidManifestError.class)
        .hasMessageContaining(reason);
  }

  @Test
  void warnsOfANewGroup() {
    patch("&physics a=1 /", "{physcs: {a: 2}}");
    assertThat(bench.warnings).singleElement().asString().contains("did you mean \"physics\"");
  }

  @Test
  void gfortranAgreesOnRandomPatches() {
    Sandbox.needs("gfortran", "gfortran --version");
    bench.box.write(
        "echo.f90",
        """
        program echo
          type point
            integer :: n
            real(8) :: x(2)
          end type
          integer :: z(40), low(0:2), m(2,2), status
          real(8) :: x
          logical :: wet
          complex(8) :: c
          character(len=12) :: s
          type(point) :: p(2)
          namelist /g/ z, low, m, x, wet, c, s, p
          open(1, file='all.nml')
          open(2, file='echo.nml', delim='apostrophe')
          do
            z = -1; low = -1; m = -1; p = point(-1, 0)
            read(1, nml=g, iostat=status)
            if (status < 0) exit
            if (status > 0) error stop 'unreadable'
            write(2, nml=g)
          end do
        end program
        """);
    String[] pieces = {
      "z = 3*1, 2",
      "z(4) = 7,",
      "Z(2:3) = 5 6",
      "z = 1, ! one\n 2",
      "x = 1d0 ! x",
      "low = 1, 2, 3",
      "s = \"old\"",
      "wet = F",
      "p(1)%n = 4",
      "p(2)%x = 1., 2.",
      "m = 4*0",
      "m(1,2) = 3",
      "c = (0., 1.)"
    };
    Random random = new Random(7);
    List<Observation> settings = new ArrayList<>();
    StringBuilder all = new StringBuilder();
    for (int round = 0; round < 60; round++) {
      bench.box.write(
          "a.nml",
          random
              .ints(6, 0, pieces.length)
              .mapToObj(n -> pieces[n] + (pieces[n].contains("!") || n % 2 == 0 ? "\n " : " "))
              .collect(Collectors.joining("", "&g\n ", "/\n")));
      Observation set =
          map("{m: [[1, 2], [3, 4]], p: [{n: 8, x: [0.5, 1.5]}, {n: 9, x: [2.5, 3.5]}], c: {real: 1.5, imaginary: -2.5}, low(1): 50}")
              .with("z", random.longs(2 + random.nextInt(37), 0, 99_999).boxed().toList())
              .with("x", random.nextGaussian() * Math.pow(10, random.nextInt(600) - 300))
              .with("wet", random.nextBoolean())
              .with("s", "it's \"/!&, =");
      bench.write("a.nml: {from: a.nml, set: {g: '{{set}}'}}", Observation.of("set", set));
      all.append(bench.box.read("run/a.nml"));
      settings.add(set);
    }
    bench.box.write("all.nml", all.toString());
    bench.shell("gfortran -o echo echo.f90 && ./echo");
    List<Observation> echoed = bench.rows("echo.nml", "group: g");
    assertThat(echoed).hasSameSizeAs(settings);
    for (int i = 0; i < echoed.size(); i++) {
      Observation set = settings.get(i);
      List<Object> z = new ArrayList<>((List<?>) set.get("z"));
      while (z.size() < 40) {
        z.add(-1L);
      }
      assertThat(echoed.get(i))
          .containsAllEntriesOf(set.without("low(1)").with("z", z).with("m", List.of(1, 3, 2, 4)));
      assertThat(((List<?>) echoed.get(i).get("low")).get(1)).isEqualTo(50L);
    }
  }
}
