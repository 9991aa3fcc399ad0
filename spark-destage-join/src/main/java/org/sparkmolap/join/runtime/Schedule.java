package org.sparkmolap.join.runtime;

import static java.util.Comparator.comparingLong;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sparkmolap.join.runtime.disk.DestagedPacket;
import org.sparkmolap.join.runtime.disk.Run;
import org.sparkmolap.join.runtime.memory.JoinMemory;

/**
 * Turns destaged packets into rounds, now that their sizes are known.
 *
 * <p>It works depth first. That frees disk early, and a block join relies on it: all that stems
 * from one block is finished before the next block reads the rows carried over.
 */
final class Schedule {
  /** Packets of one table, so with no key in common, whose sides play the same parts. */
  private record Group(Side held, Side streamed, List<DestagedPacket> largestFirst, int depth) {}

  private final JoinContext context;
  private final Deque<Group> groups = new ArrayDeque<>();

  Schedule(JoinContext context) {
    this.context = context;
  }

  /** Takes on what a finished round has destaged, and lets go of what it has read. */
  void finished(Round round, List<DestagedPacket> destaged) {
    List<DestagedPacket> straight = new ArrayList<>();
    List<DestagedPacket> swapped = new ArrayList<>();
    for (DestagedPacket packet : destaged) {
      if (isWorthReading(packet.held(), round.held(), packet.streamed())
          || isWorthReading(packet.streamed(), round.streamed(), packet.held())) {
        if (packet.streamed().tableBytes() < packet.held().tableBytes()) {
          swapped.add(packet.swapped().retain());
        } else {
          straight.add(packet.retain());
        }
      }
    }
    context.statistics().packetsSwapped += swapped.size();
    push(round.held(), round.streamed(), straight, round.depth());
    push(round.streamed(), round.held(), swapped, round.depth());
    round.packets().forEach(DestagedPacket::release);
  }

  /** Reserves memory for the next round and returns it, or null if all is joined. */
  @Nullable Round next() {
    Group group = groups.poll();
    if (group == null) {
      return null;
    }
    long capacity = reserveFor(group);
    DestagedPacket largest = group.largestFirst().remove(0);
    Run held = largest.held();
    boolean fits = held.tableBytes() <= capacity || held.blocks().size() <= 1;
    List<DestagedPacket> cluster = fits ? cluster(group, largest, capacity) : List.of(largest);
    if (!group.largestFirst().isEmpty()) {
      groups.push(group);
    }
    if (fits) {
      context.statistics().clusters++;
      return new Round(group.held(), group.streamed(), cluster, true, group.depth());
    }
    if (held.isOneKey()) {
      return firstBlock(group, largest, capacity);
    }
    JoinStatistics statistics = context.statistics();
    statistics.recursionDepth = Math.max(statistics.recursionDepth, group.depth() + 1);
    return new Round(group.held(), group.streamed(), cluster, false, group.depth() + 1);
  }

  private static boolean isWorthReading(Run run, Side side, Run partners) {
    return !run.isEmpty() && (side.fate().isTracked() || !partners.isEmpty());
  }

  private void push(Side held, Side streamed, List<DestagedPacket> packets, int depth) {
    if (!packets.isEmpty()) {
      packets.sort(comparingLong(packet -> -packet.held().tableBytes()));
      groups.push(new Group(held, streamed, packets, depth));
    }
  }

  private long reserveFor(Group group) {
    MemoryPlan plan = context.plan();
    JoinMemory memory = context.memory();
    List<DestagedPacket> packets = group.largestFirst();
    long all = packets.stream().mapToLong(packet -> packet.held().tableBytes()).sum();
    long wanted = Math.max(packets.get(0).held().tableBytes(), Math.min(all, plan.clusterBytes()));
    return Math.max(Math.min(wanted, memory.reserveUpTo(wanted)), plan.floorBytes());
  }

  /** A processing cluster: the packet, and as many more of the group as fit beside it. */
  private static List<DestagedPacket> cluster(Group group, DestagedPacket first, long capacity) {
    List<DestagedPacket> cluster = new ArrayList<>(List.of(first));
    long room = capacity - first.held().tableBytes();
    for (Iterator<DestagedPacket> rest = group.largestFirst().iterator(); rest.hasNext(); ) {
      DestagedPacket packet = rest.next();
      if (packet.held().tableBytes() <= room) {
        room -= packet.held().tableBytes();
        cluster.add(packet);
        rest.remove();
      }
    }
    return cluster;
  }

  /** Joins as much of one huge key as fits with the whole other side, and schedules the rest. */
  private Round firstBlock(Group group, DestagedPacket packet, long capacity) {
    Run held = packet.held();
    int cut = held.blocksWithin(capacity);
    Side streamed = group.streamed();
    Run streamedAgain = packet.streamed();
    if (streamed.fate().isTracked()) {
      streamedAgain = new Run(context.files().create(), context.plan().blockBytes());
      streamed = streamed.carriedTo(streamedAgain);
    }
    DestagedPacket block = new DestagedPacket(held.slice(0, cut), packet.streamed()).retain();
    DestagedPacket rest =
        new DestagedPacket(held.slice(cut, held.blocks().size()), streamedAgain).retain();
    packet.release();
    push(group.held(), group.streamed(), new ArrayList<>(List.of(rest)), group.depth());
    context.statistics().blocksJoined++;
    return new Round(group.held(), streamed, List.of(block), true, group.depth());
  }
}
