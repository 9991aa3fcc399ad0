package org.sparkmolap.table;

import java.io.Serializable;
import java.util.Locale;
import org.apache.spark.sql.catalyst.util.QuotingUtils;

/** A table's name within its warehouse. Names ignore case, and are kept in lower case. */
public record TableName(String namespace, String name) implements Serializable {
  public TableName {
    namespace = namespace.toLowerCase(Locale.ROOT);
    name = name.toLowerCase(Locale.ROOT);
  }

  /** The name as SQL spells it. */
  @Override
  public String toString() {
    return QuotingUtils.quoteIfNeeded(namespace) + "." + QuotingUtils.quoteIfNeeded(name);
  }
}
