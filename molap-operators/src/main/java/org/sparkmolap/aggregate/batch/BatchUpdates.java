package org.sparkmolap.aggregate.batch;

import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.aggregate.groups.GroupTable;
import org.sparkmolap.aggregate.groups.Groups;
import org.sparkmolap.base.vector.ArrayColumn;
import scala.collection.AbstractIterator;
import scala.collection.Iterator;

/**
 * Adds a scan's batches to an aggregate's groups, and passes on only those that it cannot take:
 * another source's, and those whose values are so large that Spark might round or fail.
 */
public final class BatchUpdates extends AbstractIterator<ColumnarBatch> {
  private final BatchPlan plan;
  private final Iterator<ColumnarBatch> batches;
  private final Terms terms = new Terms();
  private final BatchKeys keys;
  private final List<Tally> tallies;

  // For a stretch: the keys, and each row's number or group.
  private final long[] keyWords;
  private final int[] targets = new int[Terms.STRETCH];

  // For each number: how many rows have it, and one of them.
  private final int[] rowCounts = new int[BatchKeys.MOST_NUMBERS];
  private final int[] examples = new int[BatchKeys.MOST_NUMBERS];

  private @Nullable Groups groups;
  private long[] onlyGroup = {};
  private @Nullable ColumnarBatch declined;

  BatchUpdates(BatchPlan plan, Iterator<ColumnarBatch> batches) {
    this.plan = plan;
    this.batches = batches;
    this.keys = new BatchKeys(plan);
    this.keyWords = new long[Terms.STRETCH * plan.keyWords()];
    this.tallies =
        plan.measures().stream()
            .map(measure -> new Tally(measure, !plan.keys().isEmpty(), terms))
            .toList();
  }

  public void into(Groups target) {
    groups = target;
  }

  /** For an aggregate with no keys. */
  public void into(long[] state) {
    onlyGroup = state;
  }

  @Override
  public boolean hasNext() {
    while (declined == null && batches.hasNext()) {
      ColumnarBatch batch = batches.next();
      if (suits(batch)) {
        take(batch);
      } else {
        tallies.forEach(Tally::loseTrack);
        declined = batch;
      }
    }
    return declined != null;
  }

  @Override
  public ColumnarBatch next() {
    ColumnarBatch batch = hasNext() ? declined : null;
    if (batch == null) {
      throw new NoSuchElementException();
    }
    declined = null;
    return batch;
  }

  private boolean suits(ColumnarBatch batch) {
    return batch.numRows() > 0
        && batch.numCols() > 0
        && hasOnlyArrays(batch)
        && (groups == null || !groups.mayComeToBypass())
        && plan.notNull().stream().noneMatch(column -> batch.column(column).hasNull())
        && terms.areExactFor(batch)
        && tallies.stream().allMatch(tally -> tally.admits(batch.numRows()));
  }

  private static boolean hasOnlyArrays(ColumnarBatch batch) {
    for (int i = 0; i < batch.numCols(); i++) {
      if (!(batch.column(i) instanceof ArrayColumn)) {
        return false;
      }
    }
    return true;
  }

  private void take(ColumnarBatch batch) {
    int numbers = keys.numbersFor(batch);
    if (numbers > 0) {
      addByNumber(batch, numbers);
    } else {
      addToGroups(batch, Objects.requireNonNull(groups));
    }
    plan.passedRows().forEach(metric -> metric.add(batch.numRows()));
  }

  /** With few keys, each one's group is looked up once. */
  private void addByNumber(ColumnarBatch batch, int numbers) {
    for (int from = 0; from < batch.numRows(); from += Terms.STRETCH) {
      int count = Math.min(Terms.STRETCH, batch.numRows() - from);
      terms.evaluate(batch, from, count);
      keys.number(batch, from, count, targets);
      countRows(from, count);
      for (Tally tally : tallies) {
        tally.addByNumber(batch, from, count, targets);
      }
    }
    for (int number = 0; number < numbers; number++) {
      if (rowCounts[number] > 0) {
        flush(batch, number);
      }
    }
  }

  private void countRows(int from, int count) {
    for (int i = 0; i < count; i++) {
      rowCounts[targets[i]]++;
      examples[targets[i]] = from + i;
    }
  }

  private void flush(ColumnarBatch batch, int number) {
    long[] words = onlyGroup;
    int group = 0;
    if (groups != null) {
      GroupTable table = groups.tableForRows(rowCounts[number], 1);
      keys.encode(batch, examples[number], 1, table.texts(), keyWords);
      group = table.find(keyWords);
      words = table.words();
    }
    for (Tally tally : tallies) {
      tally.flush(number, rowCounts[number], words, group);
    }
    rowCounts[number] = 0;
  }

  private void addToGroups(ColumnarBatch batch, Groups into) {
    for (int from = 0; from < batch.numRows(); from += Terms.STRETCH) {
      int count = Math.min(Terms.STRETCH, batch.numRows() - from);
      terms.evaluate(batch, from, count);
      GroupTable table = into.tableForRows(count, count);
      keys.encode(batch, from, count, table.texts(), keyWords);
      table.findAll(keyWords, count, targets);
      for (Tally tally : tallies) {
        tally.addToGroups(batch, from, count, table.words(), targets);
      }
    }
  }
}
