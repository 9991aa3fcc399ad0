package org.sparkmolap.base.error;

import org.jspecify.annotations.Nullable;

/** The base of the exceptions that code catches by their class. */
public abstract class MolapException extends RuntimeException implements NamedError {
  private static final long serialVersionUID = 1L;

  private final ErrorMessage error;

  protected MolapException(ErrorMessage error, @Nullable Throwable cause) {
    super(error.text(), cause);
    this.error = error;
  }

  @Override
  public final ErrorMessage error() {
    return error;
  }
}
