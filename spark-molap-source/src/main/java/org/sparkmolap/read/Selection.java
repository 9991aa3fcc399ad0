package org.sparkmolap.read;

import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.read.filter.Condition;
import org.sparkmolap.read.filter.Condition.Constant;
import org.sparkmolap.read.filter.FilterTranslator;
import org.sparkmolap.read.filter.Junction;
import org.sparkmolap.read.filter.ScanColumns;
import org.sparkmolap.table.DataFile;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.deletion.RowAddress;
import org.sparkmolap.table.manifest.FileSearch;
import org.sparkmolap.table.manifest.ManifestEntry;
import org.sparkmolap.table.manifest.Totals;

/**
 * The columns and rows that a scan wants.
 *
 * @param slots the fields to decode, with their ids; the first {@code outputs} are returned
 */
record Selection(List<StructField> slots, int outputs, Condition condition)
    implements Serializable {

  /** The wanted columns may include those of a {@link RowAddress}. */
  static Selection of(StructType schema, StructType wanted, List<Expression> filters) {
    ScanColumns columns =
        new ScanColumns(
            Arrays.asList(ScanColumns.project(RowAddress.appendTo(schema), wanted).fields()));
    FilterTranslator translator = new FilterTranslator(schema, columns);
    Condition condition = Junction.and(filters.stream().map(translator::translate).toList());
    return new Selection(columns.slots(), wanted.size(), condition);
  }

  /** The same columns, of those rows that pass a further condition. */
  Selection and(Condition further) {
    return new Selection(slots, outputs, Junction.and(List.of(condition, further)));
  }

  List<StructField> output() {
    return slots.subList(0, outputs);
  }

  boolean matchesWholly(DataFile file) {
    return match(ManifestEntry.of(file).totals()) == FileSearch.Match.ALL;
  }

  boolean mayMatch(DataFile file) {
    return match(ManifestEntry.of(file).totals()) != FileSearch.Match.NONE;
  }

  /** The files that may hold a wanted row, with the summaries of the slots alone. */
  FileSet among(FileSet files, Consumer<Totals> found) {
    List<Integer> ids = fields().map(FieldIds::id).toList();
    return among(files, file -> file.withSummariesOf(ids), found);
  }

  FileSet among(FileSet files, UnaryOperator<DataFile> trim, Consumer<Totals> found) {
    return files.with(new FileSearch(files.manifests(), this::match, trim, found).in(files.list()));
  }

  /** The same files one by one, with the summaries of the slots alone. */
  FileSet held(FileSet files) {
    List<Integer> ids = slots.stream().map(FieldIds::id).toList();
    List<DataFile> all = new ArrayList<>();
    files.forEach(file -> all.add(file.withSummariesOf(ids)));
    return files.withFiles(all);
  }

  /** The slots, and the fields of those that are structs. */
  Stream<StructField> fields() {
    return slots.stream().flatMap(Selection::withChildren);
  }

  private static Stream<StructField> withChildren(StructField field) {
    return field.dataType() instanceof StructType struct
        ? Stream.concat(
            Stream.of(field), Stream.of(struct.fields()).flatMap(Selection::withChildren))
        : Stream.of(field);
  }

  private FileSearch.Match match(Totals files) {
    try {
      Condition left = condition.given(slot -> files.summaries().get(FieldIds.id(slots.get(slot))));
      return files.rows() == 0 || left == Constant.NEVER
          ? FileSearch.Match.NONE
          : left == Constant.ALWAYS ? FileSearch.Match.ALL : FileSearch.Match.SOME;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
