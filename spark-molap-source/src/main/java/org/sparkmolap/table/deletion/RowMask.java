package org.sparkmolap.table.deletion;

import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;
import org.sparkmolap.format.UnreadableFileException;
import org.sparkmolap.store.StoreClient;

/**
 * Hides some of the rows that a data file stores. A file of a snapshot hides its deleted rows. The
 * rows that one commit deleted are the same file under another mask.
 *
 * @param hidden how many rows it hides
 * @param only if not null, all rows outside this vector are hidden
 * @param without the rows of these vectors are hidden
 */
public record RowMask(long hidden, @Nullable DeletionVector only, List<DeletionVector> without)
    implements Serializable {
  public static RowMask deleting(DeletionVector deleted) {
    return new RowMask(deleted.rows(), null, List.of(deleted));
  }

  /** Hides further rows, none of which a mask hides already. */
  public static RowMask hidingToo(@Nullable RowMask mask, DeletionVector more) {
    return mask == null
        ? deleting(more)
        : new RowMask(
            mask.hidden + more.rows(),
            mask.only,
            Stream.concat(mask.without.stream(), Stream.of(more)).toList());
  }

  /** The positions of the hidden rows. The caller must not change them. */
  public RoaringBitmap read(StoreClient store, Path root, long storedRows) throws IOException {
    RoaringBitmap all =
        only == null
            ? null
            : RoaringBitmap.flip(VectorFile.read(store, root, only), 0L, storedRows);
    for (DeletionVector vector : without) {
      RoaringBitmap more = VectorFile.read(store, root, vector);
      all = all == null ? more : RoaringBitmap.or(all, more);
    }
    if (all == null
        || all.getLongCardinality() != hidden
        || (hidden > 0 && Integer.toUnsignedLong(all.last()) >= storedRows)) {
      throw UnreadableFileException.corrupt(
          (only == null ? without.get(0) : only).location(root).toString(),
          "it does not hold the deletions that were committed");
    }
    return all;
  }
}
