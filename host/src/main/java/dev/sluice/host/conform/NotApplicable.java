package dev.sluice.host.conform;

/** Why a check says nothing about this plugin. */
final class NotApplicable extends Exception {
  private static final long serialVersionUID = 1;

  NotApplicable(String reason) {
    super(reason);
  }
}
