package dev.sluice.host.external.wrap.folder;

import dev.sluice.host.step.Call;
import dev.sluice.host.text.Excerpts;
import dev.sluice.host.text.FileTrees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Optional;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * The run folders of one plugin in one run, under a folder that is made on first use. No name is
 * ever used twice, since a program can outlive a run that was killed. Thread-safe.
 */
public final class RunFolders implements AutoCloseable {
  private final Path state;
  private final Path parent;
  private final String plugin;
  private final Links links;
  private @Nullable Path root;
  private @Nullable RunLock lock;
  private int calls;
  private int sharedFiles;
  private boolean anyKept;

  public RunFolders(String plugin, Path state, Optional<Path> scratch) {
    this.state = state;
    this.parent = scratch.orElse(state.resolve("runs"));
    this.plugin = plugin;
    this.links = new Links(this);
  }

  public RunFolder newFolder(Call call) throws IOException {
    Path path;
    synchronized (this) {
      path = root().resolve(String.valueOf(++calls));
    }
    return new RunFolder(path, links, call);
  }

  synchronized Path newSharedFile(String name) throws IOException {
    return Files.createDirectories(root().resolve("linked")).resolve(++sharedFiles + "-" + name);
  }

  public synchronized void keep() {
    anyKept = true;
  }

  /** Removes a folder and all in it, following no link. A failure to is only a warning. */
  public void remove(RunFolder folder, Call call) {
    try {
      folder.stdout().delete();
      folder.stderr().delete();
      FileTrees.delete(folder.path());
    } catch (IOException e) {
      call.log()
          .warn(
              "cannot remove " + call.folders().display(folder.path()) + ": " + Excerpts.cause(e));
    }
  }

  @Override
  public synchronized void close() {
    if (root != null && !anyKept) {
      try {
        FileTrees.delete(root);
      } catch (IOException e) {
        // The call whose folder is left has warned of it.
      }
    }
    if (lock != null) {
      lock.release(root != null && Files.exists(root));
    }
    lock = null;
    root = null;
  }

  private Path root() throws IOException {
    if (root == null) {
      String name = FileNames.plain(plugin) + "-" + new Random().nextLong(Long.MAX_VALUE);
      Path folder = Files.createDirectories(parent).resolve(name);
      try {
        lock = lock == null ? RunLock.hold(state, folder) : lock;
      } catch (IOException readOnly) {
        // The folders are on another disk, and clean has nothing here to find them by.
      }
      root =
          Files.createDirectory(
              folder,
              PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    }
    return root;
  }
}
