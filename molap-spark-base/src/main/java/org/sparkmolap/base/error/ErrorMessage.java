package org.sparkmolap.base.error;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A condition with the values of its parameters, and the exceptions that can carry it. */
public final class ErrorMessage implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final Pattern PARAMETER = Pattern.compile("<(\\w+)>");

  private final ErrorCondition condition;
  private final LinkedHashMap<String, String> parameters = new LinkedHashMap<>();

  ErrorMessage(ErrorCondition condition, @Nullable Object[] values) {
    this.condition = condition;
    List<String> names =
        PARAMETER
            .matcher(condition.template())
            .results()
            .map(match -> match.group(1))
            .distinct()
            .toList();
    if (names.size() != values.length) {
      throw new AssertionError(condition + " takes " + names);
    }
    for (int i = 0; i < values.length; i++) {
      parameters.put(names.get(i), String.valueOf(values[i]));
    }
  }

  ErrorCondition condition() {
    return condition;
  }

  Map<String, String> parameters() {
    return new LinkedHashMap<>(parameters);
  }

  public String text() {
    return PARAMETER
        .matcher(condition.template())
        .replaceAll(match -> Matcher.quoteReplacement(parameters.get(match.group(1))));
  }

  public IllegalArgumentException illegalArgument() {
    return illegalArgument(null);
  }

  public IllegalArgumentException illegalArgument(@Nullable Throwable cause) {
    return new MolapIllegalArgumentException(this, cause);
  }

  public IllegalStateException illegalState() {
    return illegalState(null);
  }

  public IllegalStateException illegalState(@Nullable Throwable cause) {
    return new MolapIllegalStateException(this, cause);
  }

  public UnsupportedOperationException unsupported() {
    return new MolapUnsupportedException(this);
  }

  public UncheckedIOException io(IOException cause) {
    return new MolapIOException(this, cause);
  }

  private static final class MolapIllegalArgumentException extends IllegalArgumentException
      implements NamedError {
    private static final long serialVersionUID = 1L;

    private final ErrorMessage error;

    MolapIllegalArgumentException(ErrorMessage error, @Nullable Throwable cause) {
      super(error.text(), cause);
      this.error = error;
    }

    @Override
    public ErrorMessage error() {
      return error;
    }
  }

  private static final class MolapIllegalStateException extends IllegalStateException
      implements NamedError {
    private static final long serialVersionUID = 1L;

    private final ErrorMessage error;

    MolapIllegalStateException(ErrorMessage error, @Nullable Throwable cause) {
      super(error.text(), cause);
      this.error = error;
    }

    @Override
    public ErrorMessage error() {
      return error;
    }
  }

  private static final class MolapUnsupportedException extends UnsupportedOperationException
      implements NamedError {
    private static final long serialVersionUID = 1L;

    private final ErrorMessage error;

    MolapUnsupportedException(ErrorMessage error) {
      super(error.text());
      this.error = error;
    }

    @Override
    public ErrorMessage error() {
      return error;
    }
  }

  private static final class MolapIOException extends UncheckedIOException implements NamedError {
    private static final long serialVersionUID = 1L;

    private final ErrorMessage error;

    MolapIOException(ErrorMessage error, IOException cause) {
      super(error.text(), cause);
      this.error = error;
    }

    @Override
    public ErrorMessage error() {
      return error;
    }
  }
}
