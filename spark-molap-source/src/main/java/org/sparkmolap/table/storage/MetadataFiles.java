package org.sparkmolap.table.storage;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import java.io.ByteArrayInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.UUID;
import org.apache.hadoop.fs.Path;
import org.sparkmolap.base.error.ErrorMessage;
import org.sparkmolap.base.error.NamedError;
import org.sparkmolap.error.SourceError;
import org.sparkmolap.format.Envelope;

/** Records to and from metadata files: compressed JSON in an {@link Envelope}. */
public final class MetadataFiles {
  public static final String TEMPORARY_SUFFIX = ".tmp";
  private static final long MAX_BYTES = 1L << 30;

  /** Spark's types bring their own JSON form. */
  private static final ObjectMapper JSON =
      JsonMapper.builder()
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
          byte[] bytes = Envelope.wrap(Zstd.compress(JSON.writeValueAsBytes(value)));
          checkSize(bytes.length);
          return bytes;
        });
  }

  /**
   * Throws {@link Missing} if there is no such file.
   *
   * @param length the file's, or 0 if that is not known
   */
  public static <T> T read(
      Storage storage, Path file, long length, Class<T> type, Class<?>... typeArguments) {
    return decode(file, payload(storage, file, length), type, typeArguments);
  }

  /** What the envelope of a file holds. The arguments and failures are those of {@link #read}. */
  public static byte[] payload(Storage storage, Path file, long length) {
    try {
      return Envelope.unwrap(
          length > 0 ? storage.read(file, length) : storage.read(file), file.toString());
    } catch (FileNotFoundException e) {
      throw new Missing(file, e);
    } catch (IOException e) {
      throw Storage.failure("read", file, e);
    }
  }

  public static <T> T decode(Path file, byte[] payload, Class<T> type, Class<?>... typeArguments) {
    JavaType full = JSON.getTypeFactory().constructParametricType(type, typeArguments);
    InputStream stored = new ByteArrayInputStream(payload);
    try (InputStream json =
        isPlainJson(payload) ? stored : new ZstdInputStreamNoFinalizer(stored)) {
      return JSON.readValue(json, full);
    } catch (IOException e) {
      throw Storage.failure("read", file, e);
    }
  }

  /** As all metadata of format 1 is. */
  public static boolean isPlainJson(byte[] payload) {
    return payload.length > 0 && payload[0] == '{';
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
  public static final class Missing extends UncheckedIOException implements NamedError {
    private static final long serialVersionUID = 1L;
    private final ErrorMessage error;

    Missing(Path file, IOException cause) {
      this(SourceError.FILE_MISSING.with(file), cause);
    }

    private Missing(ErrorMessage error, IOException cause) {
      super(error.text(), cause);
      this.error = error;
    }

    @Override
    public ErrorMessage error() {
      return error;
    }
  }
}
