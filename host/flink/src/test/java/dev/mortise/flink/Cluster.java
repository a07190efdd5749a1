package dev.mortise.flink;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.flink.configuration.Configuration;

/** A session cluster of separate JVMs on loopback, whose class path is Flink and the lib/ JAR. */
final class Cluster implements AutoCloseable {
  private static final String SETTINGS =
      """
      taskmanager.numberOfTaskSlots: 1
      taskmanager.cpu.cores: 1
      taskmanager.memory.framework.heap.size: 128m
      taskmanager.memory.framework.off-heap.size: 128m
      taskmanager.memory.task.heap.size: 256m
      taskmanager.memory.task.off-heap.size: 0m
      taskmanager.memory.managed.size: 64m
      taskmanager.memory.network.min: 64m
      taskmanager.memory.network.max: 64m
      taskmanager.memory.jvm-metaspace.size: 256m
      taskmanager.memory.jvm-overhead.min: 192m
      taskmanager.memory.jvm-overhead.max: 192m
      heartbeat.interval: 1s
      """;

  private final Path home;
  private final int restPort;
  private final Map<String, Process> processes = new ConcurrentHashMap<>();

  Cluster(Path home) throws IOException {
    this.home = home;
    Files.createDirectories(home.resolve("tmp"));
    Map<String, String> settings = new LinkedHashMap<>(Flink.onLoopback().toMap());
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (ServerSocket rest = new ServerSocket(0, 1, loopback);
        ServerSocket rpc = new ServerSocket(0, 1, loopback)) {
      restPort = rest.getLocalPort();
      settings.put("rest.port", Integer.toString(restPort));
      settings.put("jobmanager.rpc.port", Integer.toString(rpc.getLocalPort()));
    }
    StringBuilder yaml = new StringBuilder(SETTINGS);
    settings.forEach((key, value) -> yaml.append(key).append(": ").append(value).append('\n'));
    Files.writeString(home.resolve("config.yaml"), yaml);
    Runtime.getRuntime().addShutdownHook(new Thread(this::close));
  }

  Configuration client() {
    Configuration settings = Flink.onLoopback();
    settings.setString("execution.target", "remote");
    settings.setString("rest.port", Integer.toString(restPort));
    settings.setString("rest.retry.delay", "500 ms");
    settings.setString("rest.retry.max-attempts", "120");
    return settings;
  }

  void startJobManager(String name) throws IOException {
    start(name, "org.apache.flink.runtime.entrypoint.StandaloneSessionClusterEntrypoint", Map.of());
  }

  void startTaskManager(String name, Map<String, String> environment) throws IOException {
    start(name, "org.apache.flink.runtime.taskexecutor.TaskManagerRunner", environment);
  }

  private void start(String name, String main, Map<String, String> environment) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Xmx512m",
                "-Djava.io.tmpdir=" + home.resolve("tmp"),
                "-Dorg.slf4j.simpleLogger.showDateTime=true",
                "-cp",
                System.getProperty("mortise.cluster.path"),
                main,
                "--configDir",
                home.toString())
            .directory(home.toFile())
            .redirectErrorStream(true)
            .redirectOutput(home.resolve(name + ".log").toFile());
    builder.environment().putAll(environment);
    processes.put(name, builder.start());
  }

  String log(String name) throws IOException {
    return new String(Files.readAllBytes(home.resolve(name + ".log")), UTF_8);
  }

  /** Returns the local addresses on which the cluster listens, as Linux writes them. */
  List<String> listeningAddresses() throws IOException {
    Set<String> sockets = new HashSet<>();
    for (Process process : processes.values()) {
      for (File file : new File("/proc/" + process.pid() + "/fd").listFiles()) {
        try {
          sockets.add(Files.readSymbolicLink(file.toPath()).toString());
        } catch (NoSuchFileException e) {
          // It was closed meanwhile.
        }
      }
    }
    List<String> addresses = new ArrayList<>();
    for (Path table : List.of(Path.of("/proc/net/tcp"), Path.of("/proc/net/tcp6"))) {
      for (String line : Files.exists(table) ? Files.readAllLines(table) : List.<String>of()) {
        String[] columns = line.strip().split("\\s+", -1);
        if (columns[3].equals("0A") && sockets.contains("socket:[" + columns[9] + "]")) {
          addresses.add(columns[1]);
        }
      }
    }
    return addresses;
  }

  void kill(String name) {
    processes.remove(name).destroyForcibly().onExit().join();
  }

  @Override
  public synchronized void close() {
    List.copyOf(processes.keySet()).forEach(this::kill);
  }
}
