package org.sparkmolap.index;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;
import org.sparkmolap.format.KeyOrder;
import org.sparkmolap.format.Kind;
import org.sparkmolap.read.FileSets;
import org.sparkmolap.refresh.SmallFiles;
import org.sparkmolap.refresh.WantedKeys;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.RowChanges;

/**
 * Applies the changes of a table to the files of its level. An entry that a removed row made is
 * deleted wherever it is stored, and written again for each row that still makes it: nothing checks
 * that owners are unique.
 */
record LevelUpdate(SparkSession spark, LiveLevel live, NewFiles files) {
  List<DataFile> apply(RowChanges changes) {
    Link link = live.link();
    FileSet stored = live.stored();
    List<DataFile> next = new ArrayList<>(stored.files());
    Dataset<Row> added = link.entries(spark, changes.added());
    if (!changes.removed().isEmpty()) {
      Dataset<Row> removed = link.entries(spark, changes.removed());
      // Most updates change no entry. But under a collation, equal entries may yet differ.
      boolean exact =
          Arrays.stream(stored.schema().fields())
              .map(StructField::dataType)
              .allMatch(type -> KeyOrder.of(type).isBinary() && !Kind.of(type).isFloating());
      FileSet lost = files.scratch().store(exact ? removed.exceptAll(added) : removed);
      added = exact ? added.exceptAll(removed) : added;
      if (!lost.isEmpty()) {
        List<String> columns = List.of(stored.schema().fieldNames());
        WantedKeys stale = new WantedKeys(FileSets.read(spark, lost));
        next =
            new ArrayList<>(files.scratch().without(stored, rows -> stale.within(rows, columns)));
        added =
            stale
                .outside(added, columns)
                .union(stale.within(link.entries(spark, link.snapshot().files()), columns));
      }
    }
    if (changes.rows() > 0) {
      next.addAll(write(added));
    }
    return SmallFiles.merged(next, small -> write(FileSets.read(spark, stored.withFiles(small))));
  }

  private List<DataFile> write(Dataset<Row> entries) {
    return files.write(entries, live.link().entrySchema(), live.level().partitioning());
  }
}
