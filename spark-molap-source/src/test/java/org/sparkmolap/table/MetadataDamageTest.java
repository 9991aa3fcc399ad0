package org.sparkmolap.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sparkmolap.table.TestTables.words;

import com.google.common.collect.Streams;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.sparkmolap.format.Envelope;
import org.sparkmolap.table.log.LogHead;
import org.sparkmolap.table.upkeep.Audit;
import org.sparkmolap.table.upkeep.Expiry;

class MetadataDamageTest {
  private static final List<String> ROWS = List.of("a", "b");

  /** {@code -Dmolap.damage.stride=1} tries every byte. */
  private static final int STRIDE = Integer.getInteger("molap.damage.stride", 7);

  private Table table = TestTables.of("a", "b");
  private int moves;

  @Test
  void anyChangedByteOrTruncationGivesTheRightRowsOrNamesTheFile() throws IOException {
    List<String> files =
        Streams.stream(table.storage().filesUnder(table.folder()))
            .map(file -> folder().relativize(Path.of(file.path().toUri())).toString())
            .filter(name -> !name.startsWith(DataFile.FOLDER))
            .toList();
    assertThat(files).hasSize(5);
    for (String name : files) {
      byte[] intact = Files.readAllBytes(folder().resolve(name));
      for (int at = 0; at < intact.length; at += STRIDE) {
        byte[] changed = intact.clone();
        changed[at] ^= (byte) (1 << (at % 8));
        assertNoticed(name, changed);
        assertNoticed(name, Arrays.copyOf(intact, at));
      }
      Files.write(folder().resolve(name), intact);
    }
  }

  @Test
  void aLostNewestSnapshotIsNotPassedOver() throws IOException {
    Files.delete(snapshot(2));
    assertThatThrownBy(table::current).hasMessageContainingAll("002.snapshot", "missing");
    assertThatThrownBy(() -> TestTables.fill(table, "c")).hasMessageContaining("002.snapshot");
    assertThatThrownBy(() -> TestTables.everyOrphan().remove(table))
        .hasMessageContaining("002.snapshot");
    assertThat(Audit.of(table).problems().toString()).contains("002.snapshot");
    assertThat(words(table, table.snapshot(1).files())).containsExactly("a");
  }

  @Test
  void anOlderSnapshotUnderTheNewestNameIsRefused() throws IOException {
    Files.write(snapshot(2), Files.readAllBytes(snapshot(1)));
    reopen();
    assertThatThrownBy(table::current).hasMessageContainingAll("002.snapshot", "version 1");
  }

  @Test
  void aLostOrLaggingHeadLosesNothing() throws IOException {
    LogHead head = new LogHead(table.storage(), table.log().file(1).getParent());
    table.storage().delete(new org.apache.hadoop.fs.Path(folder() + "/_log/head"));
    assertThat(words(table)).isEqualTo(ROWS);
    head.advance(table.log().read(1), 0);
    assertThat(words(table)).isEqualTo(ROWS);
    Files.delete(snapshot(1));
    assertThat(words(TestTables.fill(table, "c"))).containsExactly("a", "b", "c");
  }

  /** The steps of the manual. */
  @Test
  void givingUpADamagedSnapshotReturnsToTheOneBefore() throws IOException {
    Files.delete(snapshot(2));
    table.storage().delete(new org.apache.hadoop.fs.Path(folder() + "/_log/head"));
    assertThat(words(TestTables.fill(table, "c"))).containsExactly("a", "c");
  }

  @Test
  void expiryGetsRidOfADamagedOldSnapshot() throws IOException {
    Files.write(snapshot(1), new byte[3]);
    Expiry.expire(TestTables.fill(table, "c"), TestTables.ONLY_NEWEST);
    assertThat(Audit.of(table).problems()).isEmpty();
    assertThat(words(table)).containsExactly("a", "b", "c");
  }

  @Test
  void aDamagedAnnouncementOfASweepIsFound() throws IOException {
    Path file = Path.of(OrphanAnnouncement.announce(table, List.of(table.folder())).toUri());
    Files.write(file, new byte[3]);
    assertThatThrownBy(() -> TestTables.fill(table, "c")).hasMessageContaining(file.toString());
    assertThat(Audit.of(table).problems()).singleElement().asString().contains(file.toString());
  }

  @Test
  void aNewerFormatIsRefusedAsTooNew() throws IOException {
    byte[] payload = Envelope.unwrap(Files.readAllBytes(snapshot(2)), "the snapshot");
    Files.write(snapshot(2), Envelope.wrap(payload, Envelope.VERSION + 1));
    reopen();
    assertThatThrownBy(table::current).hasMessageContainingAll("002.snapshot", "too new");
  }

  private void assertNoticed(String name, byte[] damaged) throws IOException {
    Files.write(folder().resolve(name), damaged);
    reopen();
    if (name.endsWith("001.snapshot")) {
      assertThat(words(table)).isEqualTo(ROWS);
    } else {
      assertThatThrownBy(() -> words(table)).hasMessageContaining(name);
    }
    assertThat(Audit.of(table).problems()).singleElement().asString().contains(name);
  }

  /** Under a new name, of which no cache knows. */
  private void reopen() throws IOException {
    table = TestTables.at(Files.move(folder(), folder().resolveSibling("t" + moves++)).toString());
  }

  private Path folder() {
    return Path.of(table.folder().toUri());
  }

  private Path snapshot(long version) {
    return Path.of(table.log().file(version).toUri());
  }
}
