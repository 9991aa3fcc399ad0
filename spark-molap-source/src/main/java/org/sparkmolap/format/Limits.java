package org.sparkmolap.format;

/** The format's limits. A writer refuses to pass them, and a reader takes more for damage. */
public final class Limits {
  /** Columns and nested fields of one schema. */
  public static final int FIELDS = 10_000;

  /** Levels of structs, arrays and maps in one column. */
  public static final int NESTING = 50;

  /** Rows of one container. */
  public static final int CONTAINER_ROWS = 1 << 16;

  /** Containers of one file. */
  public static final int CONTAINERS = 1 << 20;

  /** Bytes of text or binary that one row holds in one field. */
  public static final int VALUE_BYTES = 1 << 28;

  /** Elements that one row holds in one array or map, those of nested arrays added up. */
  public static final int VALUE_ELEMENTS = 1 << 24;

  /** A writer ends a container once it holds this much before encoding. */
  public static final int BUFFERED_BYTES = 1 << 24;

  public static final int BLOCK_VALUES = 2 * VALUE_ELEMENTS;
  public static final int BLOCK_BYTES = 2 * VALUE_BYTES;

  private Limits() {}
}
