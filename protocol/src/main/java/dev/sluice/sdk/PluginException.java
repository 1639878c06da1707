package dev.sluice.sdk;

/** A failure that names its own class, such as {@code InputValidationError}. */
public final class PluginException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final String errorClass;

  /** If {@code errorClass} is one of the Impact Framework's, a worker's run fails with it. */
  public PluginException(String errorClass, String message) {
    super(message);
    this.errorClass = errorClass;
  }

  /** Returns the class that the host is told. */
  public String errorClass() {
    return errorClass;
  }
}
