package org.sparkmolap.catalog;

import java.util.List;
import java.util.function.Consumer;
import org.apache.spark.sql.classic.SparkSession;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.Transaction;

/** The part of a table that an overwrite replaces, when an option says that it is not all. */
sealed interface Slice permits ConditionSlice, PartitionsSlice {
  /**
   * Refuses at once what can be refused before any row is written.
   *
   * @return what commits the new files in the place of the slice, and owns them from then on
   */
  Consumer<List<DataFile>> replacement(SparkSession spark, Transaction transaction);
}
