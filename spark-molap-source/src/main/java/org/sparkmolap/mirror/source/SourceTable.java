package org.sparkmolap.mirror.source;

import java.util.List;
import java.util.Optional;
import java.util.function.LongPredicate;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;

/** One state of another format's table: exactly what one relation of one query would read. */
public interface SourceTable {
  /** Such as "parquet". */
  String format();

  /** The same for all states of a table. Unlike what follows, it takes no request. */
  String place();

  /**
   * Differs for a table that was made again, and under settings that read other rows from the same
   * files.
   */
  String identity();

  /** If there is one, equal versions have the same files. */
  Optional<String> version();

  /** The relation's, in their order, without any metadata columns. */
  List<SourceColumn> columns();

  SourceFiles files();

  /**
   * The rows of the files with these keys, as the {@link #columns} and then the name of each row's
   * file. The plan is analyzed.
   */
  LogicalPlan read(LongPredicate keys);

  /** What {@code Dataset.inputFiles} gives for the relation. */
  String[] inputFiles();

  /** The relation, made to read this very state, if it would otherwise choose one later. */
  default Optional<LogicalPlan> pinned() {
    return Optional.empty();
  }
}
