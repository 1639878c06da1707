package dev.sluice.host.external.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.host.step.Jobs;
import dev.sluice.host.text.Quantities;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.zeroturnaround.exec.ProcessExecutor;
import org.zeroturnaround.exec.listener.ProcessListener;
import org.zeroturnaround.exec.stop.ProcessStopper;

/**
 * A finished command of a tool such as git or npm, which reads no input, prints little and waits
 * for its own children. Anything else, a package's build included, needs an {@link Exchange}.
 */
public record ShortCommand(int exitCode, String stdout, String stderr) {
  /** A daemon that the tool leaves, as ssh may, can hold its streams open. */
  private static final long CLOSE_SECONDS = 2;

  /** Blocks until it ends. A timeout or an interrupt kills it and its descendants. */
  public static ShortCommand run(Launch launch, Optional<Duration> timeout) throws IOException {
    Map<String, @Nullable String> environment = new HashMap<>();
    System.getenv().keySet().forEach(name -> environment.put(name, null));
    environment.putAll(launch.environment());
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Stopper stopper = new Stopper();
    // Through env, so that the PATH which counts is the launch's own. It exits with 127 if need be.
    ProcessExecutor executor =
        new ProcessExecutor(
                Stream.concat(Stream.of("/usr/bin/env"), launch.arguments().stream()).toList())
            .directory(launch.directory().toFile())
            .environment(environment)
            .redirectOutput(out)
            .redirectError(err)
            .timeout(timeout.map(Duration::toMillis).orElse(Long.MAX_VALUE), TimeUnit.MILLISECONDS)
            .closeTimeout(CLOSE_SECONDS, TimeUnit.SECONDS)
            .destroyOnExit()
            .addListener(stopper)
            .stopper(stopper);
    // zt-exec's own messages hold the environment, so its exceptions go no further.
    try {
      int code = executor.execute().getExitValue();
      return new ShortCommand(code, out.toString(UTF_8).strip(), err.toString(UTF_8).strip());
    } catch (TimeoutException e) {
      throw new IOException(
          "ran past its timeout of " + Quantities.describe(timeout.orElseThrow()));
    } catch (IOException e) {
      throw new IOException("could not be started", e.getCause());
    } catch (InterruptedException e) {
      throw Jobs.cancelled(e);
    } finally {
      // zt-exec stops it on a thread of its own, which an early interrupt keeps from starting.
      stopper.started.filter(Process::isAlive).ifPresent(stopper::stop);
    }
  }

  private static final class Stopper extends ProcessListener implements ProcessStopper {
    Optional<Process> started = Optional.empty();

    @Override
    public void afterStart(Process process, ProcessExecutor executor) {
      started = Optional.of(process);
    }

    @Override
    public void stop(Process process) {
      Stream.concat(Stream.of(process.toHandle()), process.descendants())
          .toList()
          .forEach(ProcessHandle::destroyForcibly);
    }
  }
}
