package dev.sluice.host.cli;

/** A verb of the command line. picocli fills its fields; {@link Main} reports what it throws. */
interface Subcommand {
  int SUCCESS = 0;
  int FAILURE = 1;
  int BAD_USAGE = 2;

  /** Returns the exit status. */
  int run(Console console);
}
