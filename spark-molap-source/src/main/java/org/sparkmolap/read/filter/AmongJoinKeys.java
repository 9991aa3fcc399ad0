package org.sparkmolap.read.filter;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.spark.sql.types.StructField;
import org.sparkmolap.format.ColumnSummary;
import org.sparkmolap.format.KeyOrder;
import org.sparkmolap.format.SortKeys;
import org.sparkmolap.format.vector.LongVector;
import org.sparkmolap.join.filter.Inbox;
import org.sparkmolap.read.filter.Condition.Constant;

/**
 * A column's value may be a key of a join above the scan. Unlike other conditions it belongs to one
 * reader, since it learns which of its filters are worth applying, and in which order.
 */
public final class AmongJoinKeys implements Condition {
  private static final long serialVersionUID = 1;

  /** A filter that passes more than this share of a container's rows rests for a while. */
  private static final double MOST_USEFUL_SHARE = 0.8;

  private static final int LEAST_ROWS_TO_JUDGE = 256;
  private static final int CONTAINERS_OF_REST = 15;

  private static final class Filter {
    private final Inbox.Delivery delivery;
    private double share;
    private int rest;

    Filter(Inbox.Delivery delivery) {
      this.delivery = delivery;
    }

    void apply(PassingRows rows) throws IOException {
      if (rest > 0) {
        rest--;
        return;
      }
      int before = rows.count();
      LongVector vector = (LongVector) rows.read(delivery.column());
      delivery.filter().test(vector.values(), before, rows.verdicts());
      rows.failNulls(vector);
      rows.keepPassing();
      if (before >= LEAST_ROWS_TO_JUDGE) {
        share = (double) rows.count() / before;
        rest = share > MOST_USEFUL_SHARE && !delivery.allOrNone() ? CONTAINERS_OF_REST : 0;
      }
    }
  }

  private final transient List<Filter> filters = new ArrayList<>();
  private final transient List<StructField> columns;

  public AmongJoinKeys(List<Inbox.Delivery> deliveries, List<StructField> columns) {
    deliveries.forEach(delivery -> filters.add(new Filter(delivery)));
    this.columns = columns;
  }

  @Override
  public Condition given(Summaries summaries) throws IOException {
    for (Filter filter : filters) {
      int slot = filter.delivery.column();
      ColumnSummary summary = summaries.of(slot);
      if (summary != null
          && summary.boundedIn(KeyOrder.of(columns.get(slot).dataType()))
          && !filter
              .delivery
              .filter()
              .mayHoldAny(
                  SortKeys.toLong(requireNonNull(summary.lower())),
                  SortKeys.toLong(requireNonNull(summary.upper())))) {
        return Constant.NEVER;
      }
    }
    return this;
  }

  @Override
  public void filter(PassingRows rows) throws IOException {
    filters.sort(Comparator.comparingDouble(filter -> filter.share));
    for (int i = 0; i < filters.size() && rows.count() > 0; i++) {
      filters.get(i).apply(rows);
    }
  }

  @Override
  public int cost() {
    return 3;
  }
}
