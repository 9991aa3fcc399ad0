package org.sparkmolap.table.storage;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.UUID;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;
import org.sparkmolap.format.Envelope;

/** Records to and from metadata files: JSON in an {@link Envelope}. */
public final class MetadataFiles {
  public static final String TEMPORARY_SUFFIX = ".tmp";
  private static final long MAX_BYTES = 1L << 30;

  private static final ObjectMapper JSON =
      JsonMapper.builder()
          .addModule(
              new SimpleModule()
                  .addSerializer(StructType.class, new SchemaWriter())
                  .addDeserializer(StructType.class, new SchemaReader()))
          // A field that old readers must not ignore comes with a new format version.
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .defaultPropertyInclusion(
              JsonInclude.Value.construct(JsonInclude.Include.NON_NULL, JsonInclude.Include.ALWAYS))
          .build();

  private MetadataFiles() {}

  public static byte[] encode(Path file, Object value) {
    return Storage.attempt(
        "write",
        file,
        () -> {
          byte[] bytes = Envelope.wrap(JSON.writeValueAsBytes(value));
          checkSize(bytes.length);
          return bytes;
        });
  }

  public static void write(Storage storage, Path file, Object value) {
    try {
      storage.write(file, encode(file, value));
    } catch (IOException e) {
      throw Storage.failure("write", file, e);
    }
  }

  /** Throws {@link Missing} if there is no such file. */
  public static <T> T read(Storage storage, Path file, Class<T> type, Class<?>... typeArguments) {
    JavaType full = JSON.getTypeFactory().constructParametricType(type, typeArguments);
    try {
      return JSON.readValue(Envelope.unwrap(storage.read(file), file.toString()), full);
    } catch (FileNotFoundException e) {
      throw new Missing(file, e);
    } catch (IOException e) {
      throw Storage.failure("read", file, e);
    }
  }

  static void checkSize(long bytes) throws IOException {
    if (bytes > MAX_BYTES) {
      throw new IOException("it has " + bytes + " bytes, and a metadata file has at most 1 GiB");
    }
  }

  static Path temporarySibling(Path file) {
    return new Path(file.getParent(), UUID.randomUUID() + TEMPORARY_SUFFIX);
  }

  /** A metadata file is not there: it has expired, or it was lost. */
  public static final class Missing extends UncheckedIOException {
    private static final long serialVersionUID = 1L;

    Missing(Path file, IOException cause) {
      super(
          "Cannot read "
              + file
              + ": the file is missing. If it has not expired, restore it from a backup.",
          cause);
    }
  }

  private static final class SchemaWriter extends JsonSerializer<StructType> {
    @Override
    public void serialize(StructType schema, JsonGenerator out, SerializerProvider provider)
        throws IOException {
      out.writeString(schema.json());
    }
  }

  private static final class SchemaReader extends JsonDeserializer<StructType> {
    @Override
    public StructType deserialize(JsonParser in, DeserializationContext context)
        throws IOException {
      return (StructType) DataType.fromJson(in.getText());
    }
  }
}
