package org.sparkmolap.base.error;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** One of the errors that users can meet. Each module lists its own in an enum. */
public interface ErrorCondition extends Serializable {
  /** Programs test for it, with {@code MOLAP_} in front, so it outlives any change of wording. */
  String name();

  SqlState sqlState();

  /** The message, with each parameter's name in angle brackets. */
  String template();

  /** Takes a value for each parameter, in the order in which the template first names them. */
  default ErrorMessage with(@Nullable Object... values) {
    return new ErrorMessage(this, values);
  }
}
