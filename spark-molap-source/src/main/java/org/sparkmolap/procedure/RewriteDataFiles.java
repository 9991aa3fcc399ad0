package org.sparkmolap.procedure;

import static org.apache.spark.sql.types.DataTypes.StringType;
import static org.apache.spark.sql.types.DataTypes.createMapType;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.read.FileSets;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.Transaction;
import org.sparkmolap.table.upkeep.RepackGroups;
import org.sparkmolap.write.FileSetWriter;
import org.sparkmolap.write.WriteSpec;

final class RewriteDataFiles extends Procedure {
  private static final String REWRITE_ALL = "rewrite-all";
  private static final long SMALL_FILE_BYTES = 32 << 20;

  RewriteDataFiles() {
    super(
        "rewrite_data_files",
        "Packs afresh the small files of separate writes, and those with deleted rows. The rows stay the same.",
        "rewritten_data_files_count INT, added_data_files_count INT, rewritten_bytes_count BIGINT",
        required("table", StringType),
        optional("options", createMapType(StringType, StringType)));
  }

  @Override
  List<Row> run(Arguments arguments) {
    Table table = arguments.table("table");
    boolean all = rewritesAll(arguments);
    Snapshot snapshot = table.current();
    Transaction transaction = table.begin(snapshot);
    WriteSpec spec = WriteSpec.ofTable(table.location(), snapshot.definition());
    List<FileSet> groups =
        RepackGroups.of(
            snapshot,
            arguments.derived().from(table),
            file -> all || file.bytes() < SMALL_FILE_BYTES || file.hiddenRows() > 0,
            all ? 1 : 2);
    List<Transaction.Repacked> repacked = new ArrayList<>();
    try {
      for (FileSet group : groups) {
        List<DataFile> added =
            FileSetWriter.write(
                FileSets.read(
                    arguments.spark(),
                    new FileSet(
                        group.location(), snapshot.definition().storedSchema(), group.list())),
                spec);
        repacked.add(new Transaction.Repacked(group.files(), added));
        long rows = group.withFiles(added).rows();
        if (rows != group.rows()) {
          throw SourceError.REWRITE_LOST_ROWS.with(table, group.rows(), rows).illegalState();
        }
      }
    } catch (Throwable e) { // Spark throws checked exceptions that it does not declare.
      repacked.forEach(group -> transaction.discard(group.added()));
      throw e;
    }
    transaction.repack(repacked);
    return List.of(
        RowFactory.create(
            repacked.stream().mapToInt(group -> group.removed().size()).sum(),
            repacked.stream().mapToInt(group -> group.added().size()).sum(),
            groups.stream().mapToLong(FileSet::bytes).sum()));
  }

  private static boolean rewritesAll(Arguments arguments) {
    Map<String, String> options = arguments.options("options");
    options.forEach(
        (key, value) -> {
          if (!key.equals(REWRITE_ALL) || !value.matches("(?i)true|false")) {
            throw arguments.invalid(
                "options",
                "sets " + key + " to " + value,
                "only " + REWRITE_ALL + ", true or false");
          }
        });
    return Boolean.parseBoolean(options.get(REWRITE_ALL));
  }
}
