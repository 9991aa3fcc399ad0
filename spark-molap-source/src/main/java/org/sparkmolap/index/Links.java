package org.sparkmolap.index;

import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.catalyst.util.CharVarcharUtils;
import org.apache.spark.sql.types.CharType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructField;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.format.StorableTypes;
import org.sparkmolap.table.CatalogNames;
import org.sparkmolap.table.Names;
import org.sparkmolap.table.PrimaryKey;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableName;
import org.sparkmolap.table.Warehouse;

/** Finds the tables, columns and keys of a path, or refuses it with the step that is wrong. */
final class Links {
  private Links() {}

  /** Reads steps as users write them: {@code [[catalog.]namespace.]table.column}. */
  static List<Step> parse(CatalogNames names, List<String> path, String action) {
    if (path.isEmpty()) {
      throw refusal(action, "its path is empty", "Give at least one namespace.table.column");
    }
    List<Step> steps = new ArrayList<>();
    for (String text : path) {
      String blame = Step.blame(action, steps.size(), text);
      List<String> parts = names.parts(text, blame);
      int last = parts.size() - 1;
      if (last == 0) {
        throw refusal(blame, "it names no table", "Write it as namespace.table.column");
      }
      steps.add(
          new Step(names.qualified(parts.subList(0, last), blame), parts.get(last), List.of()));
    }
    return steps;
  }

  static List<Link> resolve(Warehouse warehouse, List<Step> steps, String action) {
    List<Link> links = new ArrayList<>();
    for (int i = 0; i < steps.size(); i++) {
      Link link = resolve(warehouse, steps.get(i), i == 0, Step.blame(action, i, steps.get(i)));
      if (i > 0) {
        checkReference(links.get(i - 1), link, Step.blame(action, i - 1, steps.get(i - 1)));
      }
      links.add(link);
    }
    return links;
  }

  private static Link resolve(Warehouse warehouse, Step step, boolean first, String action) {
    TableName name = step.table();
    Table table = warehouse.table(name);
    Snapshot snapshot =
        table
            .latest()
            .orElseThrow(
                () -> Names.noTable(action, warehouse.namespace(name.namespace()), name.name()));
    StructField column = Names.column(snapshot.schema(), step.column(), action, table);
    if (!StorableTypes.isOrdered(Link.element(column.dataType()))) {
      throw refusal(
          action,
          "the column's type is " + column.dataType().sql(),
          "Name a column of an ordered atomic type, or an array of one");
    }
    // CREATE OR REPLACE TABLE AS cannot declare a key, so the index remembers the one it knew.
    List<String> key = snapshot.primaryKey().map(PrimaryKey::columns).orElse(step.primaryKey());
    if (key.isEmpty()) {
      throw refusal(
          action,
          table + " has no primary key",
          "Declare one with ALTER TABLE ... ADD CONSTRAINT ... PRIMARY KEY");
    }
    List<StructField> owner =
        key.stream().map(part -> Names.column(snapshot.schema(), part, action, table)).toList();
    for (StructField part : owner) {
      if (!StorableTypes.isOrdered(part.dataType())) {
        throw refusal(
            action,
            "key column %s has type %s".formatted(part.name(), part.dataType().sql()),
            "Use a key of ordered atomic types");
      }
    }
    return new Link(table, snapshot, column, owner, first);
  }

  private static void checkReference(Link from, Link to, String action) {
    if (to.owner().size() > 1) {
      throw refusal(
          action,
          "one column cannot refer to %s, whose primary key has %d"
              .formatted(to.table(), to.owner().size()),
          "Only the first table of a path may have a composite key");
    }
    StructField key = to.owner().get(0);
    DataType held = Link.element(declaredType(from.column()));
    DataType wanted = declaredType(key);
    // Spark would pad the shorter one before it compares them.
    boolean padded = held instanceof CharType && wanted instanceof CharType && !held.equals(wanted);
    if (padded || !from.keyType().equals(Link.widened(key.dataType()))) {
      throw refusal(
          action,
          "it holds %s, but the primary key %s(%s) is %s"
              .formatted(held.sql(), to.table(), key.name(), wanted.sql()),
          "Name a column of the key's type, or an array of it");
    }
  }

  /** The type with its CHAR or VARCHAR length, which a schema keeps in metadata. */
  static DataType declaredType(StructField field) {
    return CharVarcharUtils.getRawType(field.metadata()).getOrElse(field::dataType);
  }

  private static IllegalArgumentException refusal(String action, String why, String mend) {
    return SourceError.INVALID_PATH.with(action, why, mend).illegalArgument();
  }
}
