package org.sparkmolap.bench.join;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import org.apache.spark.sql.catalyst.expressions.XXH64;
import org.apache.spark.storage.TempLocalBlockId;
import org.sparkmolap.base.spill.SpillSpace;
import org.sparkmolap.join.runtime.DestagingJoin;
import scala.Tuple2;

/**
 * The baseline: a hybrid hash join that plans its packets before it sees a row.
 *
 * <p>It knows the exact size of the build side, and takes as few packets as would fit if they were
 * even. The first stays in memory. One that turns out too large is joined in the same way again.
 * Its hash table is the product's with no limit, so only the handling of packets differs.
 */
final class HybridHash implements JoinMethod {
  /** A row with its header and its share of the index. */
  static final int TABLE_BYTES_PER_ROW = 96;

  /** Packets are planned a little short of memory, or half of the even ones would overflow. */
  private static final double FILL = 0.95;

  private final Rig rig;
  private final long memory;
  private final int depth;
  private final double residentShare;
  private final int packets;

  HybridHash(Rig rig, long memory, long buildRows) {
    this(rig, memory, buildRows, 0);
  }

  private HybridHash(Rig rig, long memory, long buildRows, int depth) {
    this.rig = rig;
    this.memory = memory;
    this.depth = depth;
    long capacity = memory / TABLE_BYTES_PER_ROW;
    this.residentShare = buildRows <= capacity ? 1 : FILL * (double) capacity / (double) buildRows;
    this.packets = (int) Math.ceil(1 / residentShare);
  }

  @Override
  public int packets() {
    return packets;
  }

  @Override
  public int packetOf(long key) {
    double position = (double) (XXH64.hashLong(key, depth) >>> 11) * 0x1p-53;
    return position < residentShare
        ? 0
        : 1 + (int) ((position - residentShare) / (1 - residentShare) * (packets - 1));
  }

  @Override
  public Outcome join(Rig.Rows build, Rig.Rows probe) {
    List<RowFile> builds = Stream.generate(() -> new RowFile(rig)).limit(packets - 1).toList();
    List<RowFile> probes = Stream.generate(() -> new RowFile(rig)).limit(packets - 1).toList();
    LongAdder results = new LongAdder();
    try (DestagingJoin resident = rig.open(Long.MAX_VALUE, statistics -> {})) {
      split(build, builds, row -> resident.table().add(row.getLong(0), row));
      resident.endBuild();
      split(
          probe,
          probes,
          row -> {
            resident.probe(row.getLong(0), row);
            results.add(Rig.drain(resident));
          });
    }
    long spilled = 0;
    for (int i = 0; i < builds.size(); i++) {
      RowFile packet = builds.get(i);
      Outcome outcome =
          new HybridHash(rig, memory, packet.rows, depth + 1).join(packet, probes.get(i));
      results.add(outcome.results());
      spilled += packet.rows + probes.get(i).rows + outcome.rowsSpilled();
    }
    return new Outcome(results.sum(), spilled);
  }

  private void split(Rig.Rows rows, List<RowFile> files, Consumer<UnsafeRow> resident) {
    rows.forEach(
        row -> {
          int packet = packetOf(row.getLong(0));
          (packet == 0 ? resident : files.get(packet - 1)).accept(row);
        });
  }

  /** Rows that are written once and read once, compressed as the product's are. */
  private static final class RowFile implements Rig.Rows, Consumer<UnsafeRow> {
    private final SpillSpace space;
    private final TempLocalBlockId id;
    private final Path path;
    private final OutputStream out;
    private long rows;

    RowFile(Rig rig) {
      space = rig.spillSpace;
      Tuple2<TempLocalBlockId, File> name = space.newFile().get();
      id = name._1();
      path = name._2().toPath();
      try {
        out = space.streams().wrapStream(id, new BufferedOutputStream(Files.newOutputStream(path)));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }

    @Override
    public void accept(UnsafeRow row) {
      try {
        out.write(row.getBytes());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      rows++;
    }

    @Override
    public void forEach(Consumer<UnsafeRow> action) {
      UnsafeRow row = Rig.newRow();
      try {
        out.close();
        try (InputStream in =
            space.streams().wrapStream(id, new BufferedInputStream(Files.newInputStream(path)))) {
          while (in.readNBytes((byte[]) row.getBaseObject(), 0, row.getSizeInBytes()) > 0) {
            action.accept(row);
          }
        }
        Files.delete(path);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
