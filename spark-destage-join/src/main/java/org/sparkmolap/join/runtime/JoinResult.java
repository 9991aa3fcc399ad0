package org.sparkmolap.join.runtime;

import org.apache.spark.sql.catalyst.expressions.UnsafeRow;

/** The current row of a join's result. A side that has no part in it reads as all NULL. */
public final class JoinResult {
  private final UnsafeRow noProbe;
  private final UnsafeRow noBuild;
  private UnsafeRow probe;
  private UnsafeRow build;
  private boolean matched;

  JoinResult(JoinShape shape) {
    this.noProbe = nulls(shape.probeFields());
    this.noBuild = nulls(shape.buildFields());
    this.probe = noProbe;
    this.build = noBuild;
  }

  public UnsafeRow probe() {
    return probe;
  }

  public UnsafeRow build() {
    return build;
  }

  public boolean matched() {
    return matched;
  }

  /** A build row of NULLs. */
  public UnsafeRow noBuild() {
    return noBuild;
  }

  void setPair(Side side, UnsafeRow row, UnsafeRow partner) {
    probe = side.isProbe() ? row : partner;
    build = side.isProbe() ? partner : row;
    matched = true;
  }

  void setAlone(Side side, UnsafeRow row, boolean hasMatched) {
    setPair(side, row, side.isProbe() ? noBuild : noProbe);
    matched = hasMatched;
  }

  private static UnsafeRow nulls(int fields) {
    int bytes = UnsafeRow.calculateBitSetWidthInBytes(fields) + fields * Long.BYTES;
    UnsafeRow row = UnsafeRow.createFromByteArray(bytes, fields);
    for (int i = 0; i < fields; i++) {
      row.setNullAt(i);
    }
    return row;
  }
}
