package org.sparkmolap.table.storage;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.apache.hadoop.fs.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.sparkmolap.table.TestTables;
import org.sparkmolap.testing.TestSpark;

class PutIfAbsentTest {
  @ParameterizedTest
  @EnumSource(PutIfAbsent.class)
  void keepsTheFirstFileAndLeavesNoOther(PutIfAbsent way) throws IOException {
    Location folder =
        TestTables.at("faulty://" + TestSpark.newFolder() + "/" + FaultyFileSystem.OBJECT_STORE)
            .location();
    HadoopStorage storage = (HadoopStorage) folder.storage();
    Path file = new Path(folder.path(), "file");

    assertThat(way.works(storage, folder.path())).isTrue();
    assertThat(way.put(storage, file, new byte[] {1, 2})).isTrue();
    assertThat(way.put(storage, file, new byte[] {3})).isFalse();
    assertThat(storage.read(file)).containsExactly(1, 2);
    assertThat(storage.names(folder.path())).containsExactly("file");
  }
}
