package org.sparkmolap.read;

import static scala.jdk.javaapi.CollectionConverters.asJava;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.connector.expressions.aggregate.Aggregation;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.connector.read.Scan;
import org.apache.spark.sql.connector.read.SupportsPushDownAggregates;
import org.apache.spark.sql.connector.read.SupportsPushDownLimit;
import org.apache.spark.sql.connector.read.SupportsPushDownRequiredColumns;
import org.apache.spark.sql.internal.connector.SupportsPushDownCatalystFilters;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.format.FieldIds;
import org.sparkmolap.table.FileSet;
import org.sparkmolap.table.Snapshot;
import org.sparkmolap.table.Table;
import scala.collection.immutable.Seq;

/** Takes what Spark pushes down. The relation's columns must be the files', without their ids. */
public final class MolapScanBuilder
    implements SupportsPushDownCatalystFilters,
        SupportsPushDownRequiredColumns,
        SupportsPushDownLimit,
        SupportsPushDownAggregates {
  private final ScanSource source;
  private StructType readSchema;
  private List<Expression> filters = List.of();
  private OptionalInt limit = OptionalInt.empty();
  private Optional<MetadataAggregate> aggregate = Optional.empty();

  public MolapScanBuilder(Table table, Snapshot snapshot) {
    this(
        new ScanSource(
            SparkSession.active(), snapshot.files(), Optional.of(table), Optional.of(snapshot)));
  }

  public MolapScanBuilder(FileSet files) {
    this(new ScanSource(SparkSession.active(), files, Optional.empty(), Optional.empty()));
  }

  private MolapScanBuilder(ScanSource source) {
    this.source = source;
    this.readSchema = FieldIds.strip(source.files().schema());
  }

  @Override
  public Seq<Expression> pushFilters(Seq<Expression> pushed) {
    filters =
        asJava(pushed).stream().filter(filter -> !filter.equals(Literal.TrueLiteral())).toList();
    return pushed;
  }

  @Override
  public Predicate[] pushedFilters() {
    return new Predicate[0];
  }

  @Override
  public void pruneColumns(StructType required) {
    readSchema = required;
  }

  @Override
  public boolean pushLimit(int rows) {
    limit = filters.isEmpty() ? OptionalInt.of(rows) : OptionalInt.empty();
    return limit.isPresent();
  }

  @Override
  public boolean supportCompletePushDown(Aggregation aggregation) {
    return answer(aggregation).isPresent();
  }

  @Override
  public boolean pushAggregation(Aggregation aggregation) {
    aggregate = answer(aggregation);
    return aggregate.isPresent();
  }

  @Override
  public Scan build() {
    return aggregate.isPresent()
        ? aggregate.get()
        : new MolapScan(source, readSchema, filters, limit);
  }

  private Optional<MetadataAggregate> answer(Aggregation aggregation) {
    return filters.isEmpty() && limit.isEmpty()
        ? MetadataAggregate.of(aggregation, source.files())
        : Optional.empty();
  }
}
