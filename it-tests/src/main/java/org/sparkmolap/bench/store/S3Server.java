package org.sparkmolap.bench.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.Map;

/**
 * A moto server with one bucket, behind an {@link S3Proxy}. The {@code python3} on the path must
 * have moto.
 */
public final class S3Server implements AutoCloseable {
  /** The bucket as a Hadoop path. */
  public static final String ROOT = "s3a://bucket";

  /**
   * It ends when its input does, so it cannot outlive this process. As it comes, moto copies a
   * whole object to serve any range of it, which no real store does. So it is made to keep each
   * object's bytes.
   */
  private static final String SCRIPT =
      """
      import logging, sys
      from moto.server import ThreadedMotoServer
      from moto.s3.models import FakeKey
      stored = FakeKey.value
      def read(key):
          if key.__dict__.get("kept") is None:
              key.kept = stored.fget(key)
          return key.kept
      def write(key, value):
          key.kept = None
          stored.fset(key, value)
      FakeKey.value = property(read, write)
      logging.disable(logging.CRITICAL)
      server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
      server.start()
      print(server.get_host_and_port()[1], flush=True)
      sys.stdin.read()
      """;

  private final Process moto;
  private final S3Proxy proxy;

  public S3Server() throws IOException {
    moto =
        new ProcessBuilder("python3", "-c", SCRIPT)
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    String port =
        new BufferedReader(new InputStreamReader(moto.getInputStream(), UTF_8)).readLine();
    if (port == null) {
      throw new IOException("Cannot start moto. Install it-tests/s3-requirements.txt with pip.");
    }
    proxy = new S3Proxy(Integer.parseInt(port));
    proxy.createBucket("bucket");
  }

  public S3Proxy proxy() {
    return proxy;
  }

  /**
   * The Hadoop settings of a client with this access key. It looks nowhere else for credentials.
   */
  public Map<String, String> settings(String accessKey) {
    return Map.of(
        "fs.s3a.endpoint", "http://127.0.0.1:" + proxy.port(),
        "fs.s3a.endpoint.region", "us-east-1",
        "fs.s3a.path.style.access", "true",
        "fs.s3a.aws.credentials.provider", "org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider",
        "fs.s3a.access.key", accessKey,
        "fs.s3a.secret.key", "secret");
  }

  @Override
  public void close() {
    proxy.close();
    moto.destroyForcibly();
  }
}
