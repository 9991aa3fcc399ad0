package org.sparkmolap.join.runtime.disk;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.base.spill.SpillFile;
import org.sparkmolap.join.runtime.JoinContext;

/** The part of a table that is on disk: its file, its destaged packets and their early filter. */
public final class Destager {
  private final JoinContext context;
  private final SpillFile file;
  private final List<DestagedPacket> packets = new ArrayList<>();
  private @Nullable EarlyFilter filter;

  /**
   * @param filtered whether probe rows are still to come
   */
  public Destager(JoinContext context, boolean filtered) {
    this.context = context;
    this.file = context.files().create();
    file.retain();
    if (filtered) {
      long tableBytes = Math.max(context.memory().held(), context.plan().floorBytes());
      filter = new EarlyFilter(context.memory(), tableBytes / 16);
    }
  }

  public Run newRun() {
    return new Run(file, context.plan().blockBytes());
  }

  public DestagedPacket newPacket() {
    DestagedPacket packet = new DestagedPacket(newRun(), newRun());
    packets.add(packet);
    context.statistics().packetsDestaged++;
    return packet;
  }

  public void remember(long word) {
    if (filter != null) {
      filter.add(word);
    }
  }

  /** True only if no destaged row has this word. */
  public boolean rulesOut(long word) {
    if (filter != null && filter.rulesOut(word)) {
      context.statistics().rowsFilteredEarly++;
      return true;
    }
    return false;
  }

  public void dropFilter() {
    if (filter != null) {
      context.memory().free(filter.memory());
      filter = null;
    }
  }

  /** Writes all that is buffered. */
  public List<DestagedPacket> finish() {
    packets.forEach(DestagedPacket::finish);
    return packets;
  }

  public void close() {
    dropFilter();
    file.release();
  }
}
