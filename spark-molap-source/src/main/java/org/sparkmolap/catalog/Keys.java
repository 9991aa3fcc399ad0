package org.sparkmolap.catalog;

import static org.apache.spark.sql.connector.catalog.constraints.Constraint.ValidationStatus.UNVALIDATED;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.spark.sql.connector.catalog.Identifier;
import org.apache.spark.sql.connector.catalog.constraints.Constraint;
import org.apache.spark.sql.connector.expressions.NamedReference;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.IntegralType;
import org.apache.spark.sql.types.StructField;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.format.StorableTypes;
import org.sparkmolap.table.CatalogNames;
import org.sparkmolap.table.ForeignKey;
import org.sparkmolap.table.Names;
import org.sparkmolap.table.PrimaryKey;
import org.sparkmolap.table.Table;
import org.sparkmolap.table.TableDefinition;
import org.sparkmolap.table.TableName;
import org.sparkmolap.table.Warehouse;

/** Turns Spark's constraints into one table's keys and back. Spark checks none of their names. */
record Keys(String catalog, Warehouse warehouse, Table table) {

  static Constraint[] asConstraints(TableDefinition definition) {
    List<Constraint> constraints = new ArrayList<>();
    PrimaryKey primary = definition.primaryKey();
    if (primary != null) {
      var builder =
          Constraint.primaryKey(primary.name(), Definitions.references(primary.columns()));
      builder.enforced(false).validationStatus(UNVALIDATED).rely(primary.rely());
      constraints.add(builder.build());
    }
    for (ForeignKey key : definition.foreignKeys()) {
      var builder =
          Constraint.foreignKey(
              key.name(),
              Definitions.references(key.columns()),
              Identifier.of(new String[] {key.parent().namespace()}, key.parent().name()),
              Definitions.references(key.parentColumns()));
      builder.enforced(false).validationStatus(UNVALIDATED).rely(key.rely());
      constraints.add(builder.build());
    }
    return constraints.toArray(Constraint[]::new);
  }

  /** A name as the user typed it, which lies in {@code namespace} unless it says otherwise. */
  static TableName resolve(Identifier typed, String catalog, String namespace, String action) {
    List<String> parts =
        Stream.concat(Arrays.stream(typed.namespace()), Stream.of(typed.name())).toList();
    return CatalogNames.qualify(parts, catalog, namespace)
        .orElseThrow(
            () -> SourceError.KEY_IN_OTHER_CATALOG.with(action, typed, catalog).illegalArgument());
  }

  static List<String> names(TableDefinition definition) {
    return Stream.concat(
            Stream.ofNullable(definition.primaryKey()).map(PrimaryKey::name),
            definition.foreignKeys().stream().map(ForeignKey::name))
        .toList();
  }

  /** Adds the primary key first, since a foreign key may refer to its own table. */
  TableDefinition addAll(TableDefinition definition, Constraint[] constraints) {
    List<Constraint> ordered = new ArrayList<>(List.of(constraints));
    ordered.sort(
        Comparator.comparing(
            org.apache.spark.sql.connector.catalog.constraints.ForeignKey.class::isInstance));
    TableDefinition result = definition;
    for (Constraint constraint : ordered) {
      result = add(result, constraint);
    }
    return result;
  }

  TableDefinition add(TableDefinition definition, Constraint constraint) {
    String action = "add constraint " + constraint.name() + " to " + table;
    if (names(definition).stream().anyMatch(constraint.name()::equalsIgnoreCase)) {
      throw refusal(action, "it already has one of that name", "Drop that, or choose another name");
    }
    if (constraint instanceof org.apache.spark.sql.connector.catalog.constraints.PrimaryKey key) {
      PrimaryKey existing = definition.primaryKey();
      if (existing != null) {
        throw refusal(
            action, "it already has the primary key " + existing.name(), "Drop that first");
      }
      List<String> columns = namesOf(columns(table, definition, key.columns(), action));
      return definition.withKeys(
          new PrimaryKey(key.name(), columns, key.rely()), definition.foreignKeys());
    }
    if (constraint instanceof org.apache.spark.sql.connector.catalog.constraints.ForeignKey key) {
      List<ForeignKey> keys = new ArrayList<>(definition.foreignKeys());
      keys.add(foreignKey(definition, key, action));
      return definition.withKeys(definition.primaryKey(), keys);
    }
    throw refusal(action, "that kind is not supported", "Use PRIMARY KEY or FOREIGN KEY");
  }

  /** Whether a foreign key column of one type may refer to a column of the other. */
  static boolean canPair(DataType child, DataType parent) {
    return child.equals(parent)
        || (child instanceof IntegralType && parent instanceof IntegralType);
  }

  private ForeignKey foreignKey(
      TableDefinition definition,
      org.apache.spark.sql.connector.catalog.constraints.ForeignKey key,
      String action) {
    List<StructField> own = columns(table, definition, key.columns(), action);
    String namespace = table.name().orElseThrow().namespace();
    TableName parentName = resolve(key.referencedTable(), catalog, namespace, action);
    Table parent = warehouse.table(parentName);
    if (!parent.equals(table) && !parent.exists()) {
      throw Names.noTable(action, parent.namespace().orElseThrow(), parentName.name());
    }
    TableDefinition ofParent = parent.equals(table) ? definition : parent.current().definition();
    List<StructField> referred = columns(parent, ofParent, key.referencedColumns(), action);
    List<String> primary = primaryKeyOf(parent, ofParent, namesOf(referred), action);
    if (own.size() != referred.size()) {
      throw refusal(
          action,
          "it pairs %s with %s".formatted(spell(table, namesOf(own)), spell(parent, primary)),
          "Name as many columns on both sides");
    }
    List<String> columns = new ArrayList<>();
    for (String parentColumn : primary) {
      int place = namesOf(referred).indexOf(parentColumn);
      checkPair(own.get(place), parent, referred.get(place), action);
      columns.add(own.get(place).name());
    }
    return new ForeignKey(key.name(), columns, parentName, primary, key.rely());
  }

  /** The columns of the parent's primary key, which must be the ones referred to. */
  private static List<String> primaryKeyOf(
      Table parent, TableDefinition definition, List<String> referred, String action) {
    PrimaryKey primary = definition.primaryKey();
    if (primary == null) {
      throw refusal(
          action,
          parent + " has no primary key",
          "First declare " + spell(parent, referred) + " as its primary key");
    }
    if (!Set.copyOf(primary.columns()).equals(Set.copyOf(referred))) {
      throw refusal(
          action,
          spell(parent, referred) + " is not a primary key",
          "Refer to " + spell(parent, primary.columns()));
    }
    return primary.columns();
  }

  private static void checkPair(
      StructField column, Table parent, StructField parentColumn, String action) {
    if (!canPair(column.dataType(), parentColumn.dataType())) {
      throw refusal(
          action,
          "%s is %s, but %s is %s"
              .formatted(
                  column.name(),
                  column.dataType().sql(),
                  spell(parent, List.of(parentColumn.name())),
                  parentColumn.dataType().sql()),
          "Use the same type, or two integer types");
    }
  }

  private static List<StructField> columns(
      Table owner, TableDefinition definition, NamedReference[] references, String action) {
    List<StructField> columns = new ArrayList<>();
    for (NamedReference reference : references) {
      String name = String.join(".", reference.fieldNames());
      StructField column = Names.column(definition.schema(), name, action, owner);
      if (columns.contains(column)) {
        throw refusal(action, "it names " + name + " twice", "Name each column once");
      }
      if (!StorableTypes.isOrdered(column.dataType())) {
        throw refusal(
            action,
            name + " is " + column.dataType().sql(),
            "Use columns of an orderable atomic type");
      }
      columns.add(column);
    }
    return columns;
  }

  private static List<String> namesOf(List<StructField> columns) {
    return columns.stream().map(StructField::name).toList();
  }

  private static String spell(Table owner, List<String> columns) {
    return owner + "(" + String.join(", ", columns) + ")";
  }

  private static IllegalArgumentException refusal(String action, String why, String mend) {
    return SourceError.INVALID_KEY.with(action, why, mend).illegalArgument();
  }
}
