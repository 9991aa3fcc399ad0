package org.sparkmolap.read;

import static scala.jdk.javaapi.CollectionConverters.asJava;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.connector.expressions.aggregate.Aggregation;
import org.apache.spark.sql.connector.expressions.filter.Predicate;
import org.apache.spark.sql.connector.read.Scan;
import org.apache.spark.sql.connector.read.SupportsPushDownAggregates;
import org.apache.spark.sql.connector.read.SupportsPushDownLimit;
import org.apache.spark.sql.connector.read.SupportsPushDownRequiredColumns;
import org.apache.spark.sql.connector.read.streaming.MicroBatchStream;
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
  private ScanSource source;
  private Consumer<MolapScan> built = scan -> {};
  private StructType readSchema;
  private List<Expression> filters = List.of();
  private OptionalInt limit = OptionalInt.empty();
  private Optional<MetadataAggregate> aggregate = Optional.empty();

  public MolapScanBuilder(Table table, Snapshot snapshot) {
    this(new ScanSource(snapshot.files(), Optional.of(table), Optional.of(snapshot)));
  }

  public MolapScanBuilder(FileSet files) {
    this(new ScanSource(files, Optional.empty(), Optional.empty()));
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
    if (aggregate.isPresent()) {
      source.batchCheck().run();
      return aggregate.get();
    }
    MolapScan scan = new MolapScan(source, readSchema, filters, limit);
    built.accept(scan);
    return scan;
  }

  /** Takes what a read's options mean to a batch and to a stream; see {@link ScanSource}. */
  public MolapScanBuilder readWith(Runnable batchCheck, Supplier<MicroBatchStream> stream) {
    source =
        new ScanSource(
            source.spark(), source.files(), source.table(), source.snapshot(), batchCheck, stream);
    return this;
  }

  /** Names who is told of the scan. */
  public MolapScanBuilder whenBuilt(Consumer<MolapScan> listener) {
    built = listener;
    return this;
  }

  private Optional<MetadataAggregate> answer(Aggregation aggregation) {
    return filters.isEmpty() && limit.isEmpty()
        ? MetadataAggregate.of(aggregation, source.files())
        : Optional.empty();
  }
}
