package org.sparkmolap.aggregate.batch;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.vectorized.ColumnarBatch;
import org.apache.spark.unsafe.Platform;
import org.sparkmolap.aggregate.groups.TextPool;
import org.sparkmolap.base.vector.ArrayColumn;
import org.sparkmolap.base.vector.DictionaryColumn;
import org.sparkmolap.base.vector.LongColumn;

/** Reads the grouping keys of batches: as the words of a group's key, or as small numbers. */
final class BatchKeys {
  /** The most combinations of values for which a batch's keys are numbered. */
  static final int MOST_NUMBERS = 1024;

  private final List<BatchPlan.Key> keys;
  private final int keyWords;

  // For each key of the numbered batch: its least code, and how many it has beside NULL.
  private final long[] least;
  private final int[] codes;

  BatchKeys(BatchPlan plan) {
    this.keys = plan.keys();
    this.keyWords = plan.keyWords();
    this.least = new long[keys.size()];
    this.codes = new int[keys.size()];
  }

  /** How many numbers the batch's keys need, or 0 if they need too many. */
  int numbersFor(ColumnarBatch batch) {
    int numbers = 1;
    for (int key = 0; key < keys.size(); key++) {
      ArrayColumn vector = vector(batch, key);
      least[key] = 0;
      if (vector instanceof DictionaryColumn texts) {
        codes[key] = Math.min(texts.entries(), MOST_NUMBERS + 1);
      } else {
        findRange(key, ((LongColumn) vector).values(), batch.numRows());
      }
      numbers *= radix(key, vector);
      if (numbers > MOST_NUMBERS) {
        return 0;
      }
    }
    return numbers;
  }

  /** Numbers some rows of the batch, so that rows with one number have one key. */
  void number(ColumnarBatch batch, int from, int count, int[] numbers) {
    Arrays.fill(numbers, 0, count, 0);
    for (int key = 0; key < keys.size(); key++) {
      ArrayColumn vector = vector(batch, key);
      long[] values =
          vector instanceof DictionaryColumn texts ? texts.codes() : ((LongColumn) vector).values();
      boolean[] nulls = vector.nulls();
      int radix = radix(key, vector);
      long first = least[key];
      for (int i = 0; radix > 1 && i < count; i++) {
        int code = nulls != null && nulls[from + i] ? radix - 1 : (int) (values[from + i] - first);
        numbers[i] = numbers[i] * radix + code;
      }
    }
  }

  /** Writes the keys of some rows, one after another. */
  void encode(ColumnarBatch batch, int from, int count, TextPool pool, long[] words) {
    Arrays.fill(words, 0, count * keyWords, 0);
    for (int index = 0; index < keys.size(); index++) {
      BatchPlan.Key key = keys.get(index);
      ArrayColumn vector = vector(batch, index);
      int word = key.bit() / Long.SIZE;
      if (vector instanceof DictionaryColumn texts) {
        for (int i = 0; i < count; i++) {
          words[i * keyWords + word] = wordOf(texts, from + i, pool);
        }
        continue;
      }
      long[] values = ((LongColumn) vector).values();
      long mask = -1L >>> -key.bits();
      for (int i = 0; i < count; i++) {
        words[i * keyWords + word] |= (values[from + i] & mask) << key.bit();
      }
      boolean[] nulls = vector.nulls();
      for (int i = 0; nulls != null && key.nullBit() >= 0 && i < count; i++) {
        words[i * keyWords + key.nullBit() / Long.SIZE] |=
            nulls[from + i] ? 1L << key.nullBit() : 0;
      }
    }
  }

  private static long wordOf(DictionaryColumn texts, int row, TextPool pool) {
    if (texts.isNullAt(row)) {
      return TextPool.NULL;
    }
    int code = (int) texts.codes()[row];
    int start = texts.offsets()[code];
    return pool.word(
        texts.data(), Platform.BYTE_ARRAY_OFFSET + (long) start, texts.offsets()[code + 1] - start);
  }

  private void findRange(int key, long[] values, int count) {
    long low = values[0];
    long high = low;
    for (int i = 1; i < count; i++) {
      if (values[i] < low || values[i] > high) {
        low = Math.min(low, values[i]);
        high = Math.max(high, values[i]);
        if (Long.compareUnsigned(high - low, MOST_NUMBERS) >= 0) {
          codes[key] = MOST_NUMBERS + 1;
          return;
        }
      }
    }
    least[key] = low;
    codes[key] = (int) (high - low) + 1;
  }

  private int radix(int key, ArrayColumn vector) {
    return codes[key] + (vector.nulls() == null ? 0 : 1);
  }

  private ArrayColumn vector(ColumnarBatch batch, int key) {
    return (ArrayColumn) batch.column(keys.get(key).column());
  }
}
