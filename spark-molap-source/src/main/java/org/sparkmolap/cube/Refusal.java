package org.sparkmolap.cube;

/** Why a cube cannot be built, and the mend. {@link Cube} adds which cube and what was asked. */
final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1L;

  Refusal(String reason) {
    super(reason);
  }

  Refusal(String reason, Throwable cause) {
    super(reason, cause);
  }
}
