package org.sparkmolap.mirror;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.IntegralType;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.format.StorableTypes;
import org.sparkmolap.mirror.source.SourceColumn;
import org.sparkmolap.table.ForeignKey;
import org.sparkmolap.table.PrimaryKey;
import org.sparkmolap.table.TableDefinition;

/** Gives a mirror's definition the columns of its source. Keys and dimensions follow them. */
record MirrorColumns(TableDefinition old, List<String> oldIdentities, List<SourceColumn> columns) {
  private static final Logger LOG = LoggerFactory.getLogger(MirrorColumns.class);

  static TableDefinition first(List<SourceColumn> columns) {
    return new MirrorColumns(TableDefinition.of(new StructType()), List.of(), columns).definition();
  }

  TableDefinition definition() {
    StructType schema =
        FieldIds.assignMissing(
            new StructType(columns.stream().map(this::field).toArray(StructField[]::new)),
            old.lastColumnId());
    StorableTypes.check(schema);
    PrimaryKey primary = old.primaryKey();
    return old.withSchema(schema, Math.max(old.lastColumnId(), FieldIds.maxId(schema)))
        .withDimensions(
            old.dimensions().stream()
                .flatMap(name -> follow(name, schema).stream())
                .filter(name -> StorableTypes.isOrdered(schema.apply(name).dataType()))
                .distinct()
                .toList(),
            old.dimensionsDeclared())
        .withKeys(
            primary == null
                ? null
                : follow(primary.name(), primary.columns(), schema)
                    .map(key -> new PrimaryKey(primary.name(), key, primary.rely()))
                    .orElse(null),
            old.foreignKeys().stream()
                .flatMap(
                    foreign ->
                        follow(foreign.name(), foreign.columns(), schema)
                            .map(
                                key ->
                                    new ForeignKey(
                                        foreign.name(),
                                        key,
                                        foreign.parent(),
                                        foreign.parentColumns(),
                                        foreign.rely()))
                            .stream())
                .toList());
  }

  /** The positions of the columns that the mirror does not hold. */
  int[] unknown() {
    return IntStream.range(0, columns.size())
        .filter(i -> !oldIdentities.contains(columns.get(i).identity()))
        .toArray();
  }

  private StructField field(SourceColumn column) {
    int position = oldIdentities.indexOf(column.identity());
    if (position < 0) {
      return FieldIds.strip(new StructType().add(column.name(), column.type())).fields()[0];
    }
    StructField kept = old.schema().fields()[position];
    return new StructField(column.name(), kept.dataType(), true, kept.metadata());
  }

  private Optional<List<String>> follow(String constraint, List<String> key, StructType schema) {
    List<String> followed =
        key.stream()
            .flatMap(
                name ->
                    follow(name, schema)
                        .filter(
                            now ->
                                pairs(
                                    old.schema().apply(name).dataType(),
                                    schema.apply(now).dataType()))
                        .stream())
            .distinct()
            .toList();
    if (followed.size() < key.size()) {
      LOG.warn(
          "A mirror loses its constraint {}, because the source has dropped or retyped one of {}.",
          constraint,
          key);
      return Optional.empty();
    }
    return Optional.of(followed);
  }

  /** The same column under its new name, or else the one that has taken its name. */
  private Optional<String> follow(String name, StructType schema) {
    return FieldIds.laterName(name, old.schema(), schema)
        .or(() -> Optional.of(name).filter(same -> schema.getFieldIndex(same).isDefined()));
  }

  private static boolean pairs(DataType before, DataType now) {
    return before.equals(now) || (before instanceof IntegralType && now instanceof IntegralType);
  }
}
