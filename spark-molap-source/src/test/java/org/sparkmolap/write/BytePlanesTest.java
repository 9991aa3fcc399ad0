package org.sparkmolap.write;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.apache.spark.sql.catalyst.expressions.codegen.UnsafeRowWriter;
import org.junit.jupiter.api.Test;

class BytePlanesTest {
  @Test
  void anyBatchComesBackAsItWas() {
    Random random = new Random(11);
    for (int round = 0; round < 300; round++) {
      int fields = 1 + random.nextInt(70);
      int longest = 1 << random.nextInt(10);
      RowBuffer buffer = new RowBuffer();
      for (int rows = 1 + random.nextInt(30); rows > 0; rows--) {
        UnsafeRowWriter row = new UnsafeRowWriter(fields);
        row.resetRowWriter();
        for (int field = 0; field < fields; field++) {
          if (random.nextInt(50) == 0) {
            row.setNullAt(field);
          } else if (field % 5 == 4) {
            byte[] bytes = new byte[random.nextInt(longest)];
            random.nextBytes(bytes);
            row.write(field, bytes);
          } else {
            row.write(field, random.nextLong() >> (field * 9));
          }
        }
        buffer.addTagged(row.getRow(), random.nextLong(), rows);
      }
      byte[] batch = buffer.drain();

      assertThat(BytePlanes.unpack(BytePlanes.pack(batch, fields), fields)).isEqualTo(batch);
    }
  }
}
