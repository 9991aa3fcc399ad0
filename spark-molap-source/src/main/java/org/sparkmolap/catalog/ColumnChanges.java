package org.sparkmolap.catalog;

import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.catalyst.util.CharVarcharUtils;
import org.apache.spark.sql.connector.catalog.CatalogV2Util;
import org.apache.spark.sql.connector.catalog.TableChange;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.IntegralType;
import org.apache.spark.sql.types.MapType;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.base.plan.Seqs;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.table.ForeignKey;
import org.sparkmolap.table.PrimaryKey;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableDefinition;
import scala.Option;

/** Adds, renames, drops and widens columns. No file changes, since files know columns by id. */
record ColumnChanges(Table table, TableDefinition before) {
  /** Where Spark keeps a column's declared type when that holds a CHAR or a VARCHAR. */
  private static final String DECLARED_TYPE = "__CHAR_VARCHAR_TYPE_STRING";

  private static final int LONG_DIGITS = 18;

  TableDefinition apply(List<TableChange> changes) {
    for (TableChange change : changes) {
      if (change instanceof TableChange.AddColumn add && !add.isNullable()) {
        throw refusal(
            "the rows that it holds would have NULL in " + String.join(".", add.fieldNames()),
            "Leave out NOT NULL");
      }
      if (change instanceof TableChange.AddColumn add && add.defaultValue() != null) {
        throw refusal(
            "the rows that it holds would have NULL in "
                + String.join(".", add.fieldNames())
                + ", not the default",
            "Add the column without DEFAULT, and give later rows one with ALTER COLUMN SET DEFAULT");
      }
    }
    StructType schema = FieldIds.assignMissing(changedSchema(changes), before.lastColumnId());
    Definitions.checkSchema(table, schema);
    checkReadable(before.schema(), schema, "", false);
    PrimaryKey primary = before.primaryKey();
    return before
        .withSchema(schema, Math.max(before.lastColumnId(), FieldIds.maxId(schema)))
        .partitionedBy(
            before.partitionColumns().stream().map(name -> partitionColumn(name, schema)).toList())
        .withDimensions(
            before.dimensions().stream().flatMap(name -> newName(name, schema).stream()).toList(),
            before.dimensionsDeclared())
        .withKeys(
            primary == null
                ? null
                : new PrimaryKey(
                    primary.name(),
                    keyColumns(primary.name(), primary.columns(), schema),
                    primary.rely()),
            before.foreignKeys().stream().map(key -> renamed(key, schema)).toList());
  }

  /** The stored schema has the ids and the declared one has CHAR and VARCHAR, so both change. */
  private StructType changedSchema(List<TableChange> changes) {
    StructField[] fields = applyTo(before.schema(), changes).fields().clone();
    StructField[] declared =
        applyTo(CharVarcharUtils.getRawSchema(before.schema()), changes).fields();
    for (int i = 0; i < fields.length; i++) {
      MetadataBuilder metadata =
          new MetadataBuilder().withMetadata(fields[i].metadata()).remove(DECLARED_TYPE);
      if (CharVarcharUtils.hasCharVarchar(declared[i].dataType())) {
        StructType replaced =
            CharVarcharUtils.replaceCharVarcharWithStringInSchema(
                new StructType().add(declared[i]));
        metadata.putString(DECLARED_TYPE, replaced.fields()[0].metadata().getString(DECLARED_TYPE));
      }
      DataType type = CharVarcharUtils.replaceCharVarcharWithString(fields[i].dataType());
      fields[i] = new StructField(fields[i].name(), type, fields[i].nullable(), metadata.build());
    }
    return new StructType(fields);
  }

  private static StructType applyTo(StructType schema, List<TableChange> changes) {
    // Spark refuses to add a column beside one with a default, unless a setting lists the provider.
    SQLConf conf = SQLConf.get().clone();
    conf.setConfString(SQLConf.DEFAULT_COLUMN_ALLOWED_PROVIDERS().key(), MolapSource.NAME);
    return SQLConf.withExistingConf(
        conf,
        () ->
            CatalogV2Util.applySchemaChanges(
                schema, Seqs.from(changes), Option.apply(MolapSource.NAME), "ALTER TABLE"));
  }

  /** Fails unless values that were stored as one type can be read as the other. */
  private void checkReadable(DataType stored, DataType wanted, String name, boolean inMapKey) {
    if (stored instanceof StructType from && wanted instanceof StructType to) {
      for (StructField field : from.fields()) {
        String prefix = name.isEmpty() ? "" : name + ".";
        Optional<StructField> kept = FieldIds.find(to, FieldIds.id(field));
        if (kept.isEmpty() && inMapKey) {
          throw refusal(
              "without " + prefix + field.name() + ", a map could hold one key twice",
              "Use CREATE OR REPLACE TABLE AS with transform_keys");
        }
        kept.ifPresent(
            now -> checkReadable(field.dataType(), now.dataType(), prefix + now.name(), inMapKey));
      }
    } else if (stored instanceof ArrayType from && wanted instanceof ArrayType to) {
      checkReadable(from.elementType(), to.elementType(), name + ".element", inMapKey);
    } else if (stored instanceof MapType from && wanted instanceof MapType to) {
      checkReadable(from.keyType(), to.keyType(), name + ".key", true);
      checkReadable(from.valueType(), to.valueType(), name + ".value", inMapKey);
    } else if (!stored.equals(wanted) && !widens(stored, wanted)) {
      throw refusal(
          "%s cannot change from %s to %s in place".formatted(name, stored.sql(), wanted.sql()),
          "Use CREATE OR REPLACE TABLE AS with a cast");
    }
  }

  static boolean widens(DataType stored, DataType wanted) {
    if (stored instanceof DecimalType from && wanted instanceof DecimalType to) {
      return from.scale() == to.scale()
          && from.precision() < to.precision()
          && to.precision() <= LONG_DIGITS;
    }
    return stored instanceof IntegralType
        && wanted instanceof IntegralType
        && stored.defaultSize() < wanted.defaultSize();
  }

  private ForeignKey renamed(ForeignKey key, StructType schema) {
    List<String> columns = keyColumns(key.name(), key.columns(), schema);
    return new ForeignKey(key.name(), columns, key.parent(), key.parentColumns(), key.rely());
  }

  private List<String> keyColumns(String key, List<String> columns, StructType schema) {
    return columns.stream()
        .map(
            column ->
                newName(column, schema)
                    .orElseThrow(
                        () ->
                            refusal(
                                "constraint " + key + " needs column " + column,
                                "Drop the constraint first")))
        .toList();
  }

  private String partitionColumn(String name, StructType schema) {
    return newName(name, schema)
        .orElseThrow(
            () ->
                refusal(
                    "it is partitioned by " + name,
                    "Use CREATE OR REPLACE TABLE AS without that column"));
  }

  /** Empty if the column was dropped. */
  private Optional<String> newName(String oldName, StructType schema) {
    return FieldIds.laterName(oldName, before.schema(), schema);
  }

  private IllegalArgumentException refusal(String why, String mend) {
    return SourceError.INVALID_COLUMN_CHANGE.with(table, why, mend).illegalArgument();
  }
}
