package org.sparkmolap.store;

import com.google.common.collect.MapMaker;
import com.google.common.hash.HashCode;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import java.io.IOException;
import java.net.URI;
import java.util.Map;
import java.util.TreeMap;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.security.UserGroupInformation;
import org.jspecify.annotations.Nullable;

/**
 * Stands for all that decides what a client may read: the server, the user and the Hadoop settings.
 * Whatever is cached of a store is kept under this, so that nobody is served what another one read.
 *
 * @param settings a digest, so that no secret can be printed with it
 */
public record Credentials(String server, @Nullable UserGroupInformation user, HashCode settings) {
  /** The local disk is read with the rights of the process, whoever asks. */
  static final Credentials LOCAL = new Credentials("file:", null, HashCode.fromInt(0));

  private static final Map<Configuration, HashCode> DIGESTS = new MapMaker().weakKeys().makeMap();

  /** The settings must not change afterwards. */
  static Credentials of(URI server, Configuration conf) throws IOException {
    return new Credentials(
        server.getScheme() + "://" + server.getAuthority(),
        UserGroupInformation.getCurrentUser(),
        DIGESTS.computeIfAbsent(conf, Credentials::digest));
  }

  /**
   * Spark copies its own settings and a statement's options among Hadoop's. They change from one
   * query to the next and mean nothing to a file system, whose settings all have a dot.
   */
  private static HashCode digest(Configuration conf) {
    Map<String, String> settings = new TreeMap<>();
    for (Map.Entry<String, String> setting : conf) {
      if (setting.getKey().contains(".") && !setting.getKey().startsWith("spark.")) {
        // A value may take a secret from another setting, as in ${name}.
        settings.put(
            setting.getKey(),
            setting.getValue().contains("${") ? conf.get(setting.getKey()) : setting.getValue());
      }
    }
    Hasher hasher = Hashing.sha256().newHasher();
    settings.forEach(
        (key, value) ->
            hasher
                .putInt(key.length())
                .putUnencodedChars(key)
                .putInt(value.length())
                .putUnencodedChars(value));
    return hasher.hash();
  }
}
