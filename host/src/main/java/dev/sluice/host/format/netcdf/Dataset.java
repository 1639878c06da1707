package dev.sluice.host.format.netcdf;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.sluice.ErrorClass;
import dev.sluice.SluiceError;
import dev.sluice.host.format.netcdf.Variable.Dimension;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.Names;
import dev.sluice.protocol.Observation;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;

/**
 * An open NetCDF file of either kind.
 *
 * @param unreadable the variables whose type is a compound or other of NetCDF-4's own
 */
record Dataset(
    String kind,
    List<Dimension> dimensions,
    Observation attributes,
    Map<String, Variable> variables,
    List<String> unreadable) {

  private static final String HDF5_MARK = "\211HDF\r\n\32\n";
  private static final int FIRST_USER_BLOCK_BYTES = 512;

  /** Opens a file for as long as {@code action} runs, and names it in any error. */
  static <T> T open(Path file, String name, Function<Dataset, T> action) {
    try (FileBytes bytes = new FileBytes(file)) {
      if (startsWith(bytes, 0, "CDF")) {
        return action.apply(new ClassicHeader(bytes).read());
      }
      for (long at = 0; at < bytes.size(); at = Math.max(FIRST_USER_BLOCK_BYTES, at * 2)) {
        if (startsWith(bytes, at, HDF5_MARK)) {
          return Hdf5Reader.open(file, bytes, at, action);
        }
      }
      throw new NetcdfException(
          startsWith(bytes, 0, "netcdf ")
              ? "this is CDL text; make a NetCDF file of it with ncgen"
              : bytes.size() == 0 ? "the file is empty" : "this is not a NetCDF file");
    } catch (NetcdfException e) {
      throw new SluiceError(ErrorClass.READ_FILE, name + ": " + e.getMessage());
    } catch (ArithmeticException e) {
      throw new SluiceError(ErrorClass.READ_FILE, name + " is damaged: its sizes are impossible");
    } catch (UncheckedIOException e) {
      throw cannotRead(name, Objects.requireNonNull(e.getCause()));
    } catch (IOException e) {
      throw cannotRead(name, e);
    }
  }

  Variable require(String name) {
    Variable variable = variables.get(name.startsWith("/") ? name.substring(1) : name);
    if (variable == null) {
      throw new NetcdfException(
          unreadable.contains(name)
              ? "\"" + name + "\" does not hold plain numbers or text"
              : "there is no variable \"" + name + "\"" + Names.hint(name, variables.keySet()));
    }
    return variable;
  }

  /** Finds a whole path, or a name in the group of {@code from} or in one that holds that group. */
  Optional<Variable> near(Variable from, String name) {
    if (name.startsWith("/")) {
      return Optional.ofNullable(variables.get(name.substring(1)));
    }
    for (int end = from.name().length(); end >= 0; ) {
      end = from.name().lastIndexOf('/', end - 1);
      Variable found = variables.get(from.name().substring(0, end + 1) + name);
      if (found != null) {
        return Optional.of(found);
      }
    }
    return Optional.empty();
  }

  /** Returns the variable that has a dimension's name, and runs along it alone. */
  Optional<Variable> coordinate(Variable from, Dimension dimension) {
    return near(from, dimension.name())
        .filter(found -> found.dimensions().equals(List.of(dimension)) && !found.type().isText());
  }

  /** Returns the variables that the attribute {@code coordinates} names. */
  List<Variable> auxiliaries(Variable from) {
    return Arrays.stream(from.text("coordinates").split("[\\s,]+"))
        .flatMap(name -> near(from, name).stream())
        .distinct()
        .toList();
  }

  private static boolean startsWith(FileBytes bytes, long at, String mark) {
    byte[] start = new byte[(int) Math.min(mark.length(), bytes.size() - at)];
    bytes.read(at, start, 0, start.length);
    return new String(start, ISO_8859_1).equals(mark);
  }

  private static SluiceError cannotRead(String name, IOException cause) {
    return new SluiceError(
        ErrorClass.READ_FILE, "cannot read " + name + ": " + Excerpts.cause(cause));
  }
}
