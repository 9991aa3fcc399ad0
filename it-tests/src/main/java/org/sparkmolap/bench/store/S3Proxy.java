package org.sparkmolap.bench.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.google.common.util.concurrent.Striped;
import com.google.common.util.concurrent.Uninterruptibles;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.locks.Lock;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Stands before an S3 server on loopback. It counts requests, delays them, and makes chosen ones go
 * wrong.
 */
public final class S3Proxy implements AutoCloseable {
  private static final Pattern ACCESS_KEY = Pattern.compile("Credential=([^/]+)/");
  private static final String CONDITION = "if-none-match";

  /** Each connection has its own. */
  private static final Set<String> NOT_PASSED_ON =
      Set.of("connection", "content-length", "expect", "host", "transfer-encoding", "upgrade");

  /**
   * @param target the path and the query, still encoded
   */
  public record Request(
      String method, String target, String accessKey, boolean conditional, String range) {}

  /** What becomes of a request. */
  public enum Fate {
    SERVED,
    /** It has no effect, and gets an error that no client tries to get past. */
    REFUSED,
    /** It takes effect, and gets that error. */
    ANSWER_LOST,
    /** It is sent twice, as after a broken connection, and gets the second answer. */
    REPEATED,
    /** It has no effect, and gets S3's 409. */
    OVERLAPPED,
    /** It is served as if it had no {@code If-None-Match}. */
    CONDITION_IGNORED
  }

  private final String server;
  private final HttpServer listener;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final HttpClient client =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .proxy(HttpClient.Builder.NO_PROXY)
          .build();

  /** Unlike S3, moto checks a condition and writes in two steps. */
  private final Striped<Lock> keys = Striped.lock(64);

  private final List<Request> requests = new ArrayList<>();
  private volatile Duration delay = Duration.ZERO;
  private volatile Function<Request, Fate> fates = request -> Fate.SERVED;

  S3Proxy(int serverPort) throws IOException {
    System.setProperty("sun.net.httpserver.nodelay", "true");
    server = "http://127.0.0.1:" + serverPort;
    listener = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 256);
    listener.setExecutor(threads);
    listener.createContext("/", this::serve);
    listener.start();
  }

  int port() {
    return listener.getAddress().getPort();
  }

  void createBucket(String name) throws IOException {
    send(HttpRequest.newBuilder(URI.create(server + "/" + name))
            .PUT(HttpRequest.BodyPublishers.noBody())
            .build())
        .body()
        .close();
  }

  /** Adds so much to each request from now on. */
  public void delay(Duration added) {
    delay = added;
  }

  /** Has a function decide on each request from now on. It may hold a request up. */
  public void decide(Function<Request, Fate> decision) {
    fates = decision;
  }

  public void serveAll() {
    decide(request -> Fate.SERVED);
  }

  /** The requests since the last call, in the order of their arrival. */
  public synchronized List<Request> takeRequests() {
    List<Request> taken = List.copyOf(requests);
    requests.clear();
    return taken;
  }

  @Override
  public void close() {
    listener.stop(0);
    threads.shutdownNow();
  }

  private void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      Matcher key = ACCESS_KEY.matcher(header(exchange, "authorization"));
      Request request =
          new Request(
              exchange.getRequestMethod(),
              exchange.getRequestURI().toString(),
              key.find() ? key.group(1) : "",
              !header(exchange, CONDITION).isEmpty(),
              header(exchange, "range"));
      byte[] body = exchange.getRequestBody().readAllBytes();
      synchronized (this) {
        requests.add(request);
      }
      Uninterruptibles.sleepUninterruptibly(delay);
      Fate fate = fates.apply(request);
      if (fate == Fate.ANSWER_LOST || fate == Fate.REPEATED) {
        forward(exchange, request, body, fate).body().close();
      }
      switch (fate) {
        case REFUSED, ANSWER_LOST -> fail(exchange, 403, "AccessDenied");
        case OVERLAPPED -> fail(exchange, 409, "ConditionalRequestConflict");
        default -> answer(exchange, forward(exchange, request, body, fate));
      }
    }
  }

  private HttpResponse<InputStream> forward(
      HttpExchange exchange, Request request, byte[] body, Fate fate) throws IOException {
    HttpRequest.Builder copy =
        HttpRequest.newBuilder(URI.create(server + request.target()))
            .method(request.method(), HttpRequest.BodyPublishers.ofByteArray(body));
    exchange
        .getRequestHeaders()
        .forEach(
            (name, values) -> {
              String lower = name.toLowerCase(Locale.ROOT);
              if (!NOT_PASSED_ON.contains(lower)
                  && !(fate == Fate.CONDITION_IGNORED && lower.equals(CONDITION))) {
                values.forEach(value -> copy.header(name, value));
              }
            });
    if (!request.conditional()) {
      return send(copy.build());
    }
    Lock lock = keys.get(request.target());
    lock.lock();
    try {
      return send(copy.build());
    } finally {
      lock.unlock();
    }
  }

  private HttpResponse<InputStream> send(HttpRequest request) throws IOException {
    try {
      return client.send(request, HttpResponse.BodyHandlers.ofInputStream());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IOException(e);
    }
  }

  private static void answer(HttpExchange exchange, HttpResponse<InputStream> response)
      throws IOException {
    boolean head = exchange.getRequestMethod().equals("HEAD");
    response
        .headers()
        .map()
        .forEach(
            (name, values) -> {
              if (!NOT_PASSED_ON.contains(name) || (head && name.equals("content-length"))) {
                exchange.getResponseHeaders().put(name, values);
              }
            });
    long length = response.headers().firstValueAsLong("content-length").orElse(0);
    try (InputStream body = response.body()) {
      exchange.sendResponseHeaders(response.statusCode(), head || length == 0 ? -1 : length);
      OutputStream out = exchange.getResponseBody();
      byte[] buffer = new byte[(int) Math.min(length + 1, 1 << 18)];
      for (int read; (read = body.readNBytes(buffer, 0, buffer.length)) > 0; ) {
        out.write(buffer, 0, read);
      }
    }
  }

  private static void fail(HttpExchange exchange, int status, String code) throws IOException {
    boolean head = exchange.getRequestMethod().equals("HEAD");
    byte[] body =
        "<Error><Code>%s</Code><Message>injected fault</Message></Error>"
            .formatted(code)
            .getBytes(UTF_8);
    exchange.sendResponseHeaders(status, head ? -1 : body.length);
    if (!head) {
      exchange.getResponseBody().write(body);
    }
  }

  private static String header(HttpExchange exchange, String name) {
    return requireNonNullElse(exchange.getRequestHeaders().getFirst(name), "");
  }
}
