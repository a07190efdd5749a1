package dev.mortise.host.isolation;

import static dev.mortise.host.Rig.assertFailure;
import static dev.mortise.host.Rig.assertRaises;
import static dev.mortise.host.Rig.eventually;
import static dev.mortise.host.process.Futures.result;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mortise.api.Health;
import dev.mortise.api.event.Address;
import dev.mortise.api.event.EventQueue;
import dev.mortise.api.value.BuiltinType;
import dev.mortise.api.value.EntryPoint;
import dev.mortise.api.value.Interruption;
import dev.mortise.api.value.Keyword;
import dev.mortise.api.value.Marker;
import dev.mortise.api.value.Parameter;
import dev.mortise.api.value.PluginException;
import dev.mortise.api.value.Structure;
import dev.mortise.api.value.Value;
import dev.mortise.host.Host;
import dev.mortise.host.HostBuilder;
import dev.mortise.host.isolation.spi.Greeter;
import dev.mortise.host.status.CallEvent;
import dev.mortise.host.status.Declaration;
import dev.mortise.host.status.HostObserver;
import dev.mortise.host.status.PluginState;
import dev.mortise.host.status.PluginStatus;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What a plugin can rely on, wherever it runs. The tests of one place share a host. */
@ParameterizedClass
@EnumSource(Place.class)
class ContractTest {
  private static final List<String> HEARD = new CopyOnWriteArrayList<>();
  private static final List<String> WARNINGS = new CopyOnWriteArrayList<>();

  @TempDir static Path root;
  private static Host host;

  private final Place place;

  ContractTest(Place place) {
    this.place = place;
  }

  record Line(String item, BigDecimal price, Optional<String> note) {}

  static final class OutOfStock extends Exception {
    OutOfStock(String message) {
      super(message);
    }
  }

  interface Shop {
    BigDecimal total(List<Line> lines) throws OutOfStock;
  }

  interface StaleShop {
    record Item(String item) {}

    BigDecimal total(List<Item> lines);
  }

  @BeforeParameterizedClassInvocation
  static void start(Place place) {
    Path folder = root.resolve(place.name());
    ContractPlugins.left().writeTo(folder.resolve("left.jar"));
    ContractPlugins.right().writeTo(folder.resolve("right.jar"));
    ContractPlugins.misfit().writeTo(folder.resolve("misfit.jar"));
    HEARD.clear();
    WARNINGS.clear();
    HostBuilder builder =
        Host.builder()
            .plugin(ContractPlugins.application())
            .share(Greeter.class.getPackageName())
            .dataRoot(root.resolve("data"))
            .option("left.size", "7")
            .option("left.origin", "3,4")
            .option("left.password", "open sesame")
            .onWarning((message, cause) -> WARNINGS.add(message))
            .addObserver(
                new HostObserver() {
                  @Override
                  public void onCall(CallEvent call) {
                    if (call.name().endsWith(".heard")) {
                      HEARD.add(call.name() + " " + call.depth());
                    }
                  }
                });
    host = place.add(builder, folder).start();
  }

  @AfterParameterizedClassInvocation
  static void close() {
    host.close();
  }

  private static String text(String function, Parameter... arguments) {
    return host.call(function, arguments).toString();
  }

  private static String inProcess(String function, Parameter... arguments) {
    return result(host.submit(function, arguments)).toString();
  }

  private static PluginStatus status(String name) {
    return host.plugins().stream().filter(it -> it.name().equals(name)).findFirst().orElseThrow();
  }

  @Test
  void eachIsolatedPluginHasAJvmOfItsOwnFromConfigureOn() {
    long distinct =
        Stream.of(text("left.configuredIn"), text("right.pid"), "" + ProcessHandle.current().pid())
            .distinct()
            .count();

    assertThat(distinct).isEqualTo(place == Place.ISOLATED ? 3 : 1);
  }

  @Test
  void everyBuiltInValueComesBackEqual() {
    Value deep = Value.of(1);
    for (int i = 0; i < Value.MAX_DEPTH; i++) {
      deep = Value.of(List.of(deep));
    }
    List<Value> values =
        new ArrayList<>(
            List.of(
                Value.of(Long.MIN_VALUE),
                Value.of(-0.0),
                Value.of(Double.NaN),
                Value.of(true),
                Value.of("é\0\ud800 \ud83d\ude00"),
                Value.of(new byte[3_000_000]),
                Value.of(EntryPoint.parse("a.b")),
                Value.of(Interruption.DEVICE),
                Value.of(Map.of("k", Value.nullOf(BuiltinType.INT))),
                deep));
    Stream.of(BuiltinType.values())
        .filter(type -> type != BuiltinType.NOTHING)
        .map(Value::nullOf)
        .forEach(values::add);

    assertThat(values)
        .allSatisfy(value -> assertThat(host.call("right.relay", value)).isEqualTo(value));
  }

  @Test
  void aRealKeepsTheDigitsThatItWasReadFrom() {
    Value exact = BuiltinType.REAL.parse("12345678901234567890.10");

    assertThat(host.call("right.relay", exact).asValue().asDecimal())
        .isEqualTo(new BigDecimal("12345678901234567890.10"));
  }

  @Test
  void keywordsAndMarkersArrive() {
    assertThat(text("left.words", new Keyword("IN"), Marker.LESS)).isEqualTo("['IN', <]");
  }

  @Test
  void nestedCallsStayOnOneThreadThroughTheHostAndAnotherPlugin() {
    assertThat(text("left.down", Value.of(20))).isEqualTo("20");
  }

  @Test
  void manyThreadsEachGetTheirOwnAnswers() throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(12);
    List<Future<Long>> answers = new ArrayList<>();
    for (int i = 0; i < 600; i++) {
      Value sent = Value.of(i);
      answers.add(threads.submit(() -> host.call("right.relay", sent).asLong()));
    }
    threads.shutdown();

    for (int i = 0; i < answers.size(); i++) {
      assertThat(answers.get(i).get()).isEqualTo(i);
    }
  }

  @Test
  void anInterruptionArrivesWithItsMessageAndChain() {
    PluginException raised =
        assertRaises(
            new Interruption("left.refused"),
            () -> host.call("right.pass", Value.of("left.refuse")));

    assertThat(raised.reason()).isEqualTo("not today");
    assertThat(raised.callChain()).containsExactly("right.pass", "left.refuse");
  }

  @Test
  void anExceptionArrivesAsTheCauseWithItsStackTrace() {
    PluginException raised = assertFailure(() -> host.call("right.pass", Value.of("left.trip")));

    assertThat(raised.reason())
        .isEqualTo("java.io.IOException: disk, caused by p.left.Main$OutOfStock: pears");
    assertThat(raised.getCause()).isInstanceOf(IOException.class);
    assertThat(raised.getCause().getStackTrace()[0].getClassName()).isEqualTo("p.left.Main");
  }

  @Test
  void typedCallsCrossInEveryDirection() throws OutOfStock {
    Shop shop = host.bind("left", Shop.class);

    assertThat(shop.total(List.of(new Line("fig", new BigDecimal("1.50"), Optional.empty()))))
        .isEqualTo("1.50");
    assertThat(text("right.basket", Value.of("fig"))).isEqualTo("2.25 doubled is 4.50");
  }

  @Test
  void aDeclaredExceptionIsThrownAsTheCallersOwn() {
    Shop shop = host.bind("left", Shop.class);

    assertThatThrownBy(
            () -> shop.total(List.of(new Line("pear", BigDecimal.ONE, Optional.empty()))))
        .isInstanceOf(OutOfStock.class)
        .hasMessage("no pear");
    assertThat(text("right.basket", Value.of("pear"))).isEqualTo("caught no pear");
  }

  @Test
  void typedContractsAreProvedAtLoad() {
    assertFailure(() -> host.bind("left", StaleShop.class), "field price of Line");
    assertThat(status("misfit").state()).isEqualTo(PluginState.FAILED);
    assertThat(status("misfit").reason().orElseThrow())
        .contains("left.total", "field price of Line");
  }

  @Test
  void anOptionalUseMayBeAbsent() {
    assertThat(text("right.lacks")).startsWith("false gone.away is absent");
  }

  @Test
  void theDeclarationsAreDescribed() {
    List<Declaration> all = status("left").declarations();

    assertThat(all)
        .filteredOn(it -> it.name().equals("left.total"))
        .singleElement()
        .satisfies(
            total ->
                assertThat(total.javaTypes()).anyMatch(type -> type.startsWith("record Line(")));
    assertThat(all)
        .map(Declaration::detail)
        .contains("INT = 7", "left.point = \"3,4\"", "STR = (secret)");
    assertThat(status("left").version()).contains("1.2");
  }

  @Test
  void valuesOfAPluginsTypeWorkInTheHostAndInOtherPlugins() {
    Value near = host.type("left.point").parse("1,2");
    Value far = host.call("left.move", near).asValue();

    assertThat(far).hasToString("2,3").isGreaterThan(near).isEqualTo(far.copy());
    assertThat(host.call("right.relay", Value.of(List.of(far)))).isEqualTo(Value.of(List.of(far)));
    assertThat(text("right.inspect", far)).isEqualTo("left.point 2,3 1 true");
    assertFailure(() -> host.type("left.point").parse("x"), "cannot read 'x' as left.point");
  }

  @Test
  void valuesWithNoComparatorAreEqualByTheirContents() {
    assertThat(host.call("left.tag"))
        .isEqualTo(host.call("left.tag"))
        .hasSameHashCodeAs(host.call("left.tag"));
  }

  @Test
  void aPlainContentCanBeReadByAnyone() {
    assertThat(host.call("left.amount").as(BigDecimal.class)).isEqualTo("1.50");
  }

  @Test
  void aStructureKeepsItsIdentityAndIsDeletedOnce() {
    Structure box = (Structure) host.call("left.box", Value.of("released"));
    Structure copy = box.copy();
    host.call("right.fill", box);

    assertThat(text("left.open", box) + " " + text("left.open", copy))
        .isEqualTo("released! released");
    box.release();
    box.release();
    assertThat(text("left.deleted")).containsOnlyOnce("released!");
    assertFailure(() -> host.call("left.open", box), "has been released");
  }

  @Test
  void anUnreachableStructureIsDeleted() {
    host.call("left.box", Value.of("dropped"));

    eventually(
        () -> {
          System.gc();
          return text("left.deleted").contains("dropped");
        });
  }

  @Test
  void optionsSecretsAndTheDataFolderReachThePlugin() throws IOException {
    assertThat(text("left.settings")).isEqualTo("7 3,4 11");
    assertThat(Files.readString(root.resolve("data/left/note"))).isEqualTo("written");
    assertThat(ProcessHandle.current().children())
        .noneMatch(child -> child.info().commandLine().orElse("").contains("sesame"));
  }

  @Test
  void aSecretInAFailureIsHidden() {
    assertThat(assertFailure(() -> host.call("left.blurt"), "(secret)"))
        .hasMessageNotContaining("sesame");
  }

  @Test
  void healthIsReported() {
    assertThat(host.health().get("left")).isEqualTo(Health.degraded("warming up"));
  }

  @Test
  void observersHearNestedCalls() {
    host.call("right.heard");

    assertThat(HEARD).containsExactly("left.heard 1", "right.heard 0");
  }

  @Test
  void processesOfBothStylesPassEventsOn() {
    EventQueue queue = host.eventQueue("q");
    Address own = host.address("app.in");
    queue.join(own);

    queue.push(host.address("left.in"), own, Value.of(1));

    assertThat(result(host.submit(queue.next(own))).orElseThrow().payload())
        .isEqualTo(Value.of(20));
  }

  @Test
  void aFunctionWaitsAsItsCallersProcess() {
    assertThat(inProcess("left.waits")).isEqualTo("left.waits ZOMBIE true 42 state 08001 false");
    assertFailure(() -> host.call("left.nap"), "only a kernel can wait");
  }

  @Test
  void aSteppedKernelHandlesTheFailureOfOffloadedWork() {
    assertThat(inProcess("left.steps")).isEqualTo("outer: inner: java.io.IOException: slow");
  }

  @Test
  void modelTimeStandsStillDuringACall() throws InterruptedException {
    assertThat(host.await(host.submitOn("ssm.simulated", "left.nap")).asLong())
        .isEqualTo(Duration.ofHours(1).toNanos());
  }

  @Test
  void thePluginsOwnThreadsCanCallUnderAGuard() {
    assertThat(text("right.fanOut")).isEqualTo("[0, 1, 2, 3]");
  }

  @Test
  void anInterruptReachesBlockedCode() throws Exception {
    FutureTask<String> call =
        new FutureTask<>(() -> text("left.block", Value.of("thread")) + " " + Thread.interrupted());
    Thread caller = new Thread(call);
    caller.start();
    eventually(() -> text("left.blocked").contains("+thread"));

    caller.interrupt();

    assertThat(call.get())
        .isEqualTo(place == Place.ISOLATED ? "interrupted true" : "interrupted false");
  }

  @Test
  void anInterruptFromBeforeTheCallIsThereAtOnceAndCanBeTaken() {
    Thread.currentThread().interrupt();

    boolean seen = host.call("right.takeInterrupt").asBoolean();

    assertThat(Thread.interrupted()).isFalse();
    assertThat(seen).isTrue();
  }

  @Test
  void anInterruptThatThePluginSetsReachesItsProvider() {
    assertThat(host.call("right.interruptAndPass", Value.of("app.takeInterrupt")).asBoolean())
        .isTrue();
    assertThat(Thread.interrupted()).isFalse();
  }

  @Test
  void anInterruptThatThePluginLeavesSetReachesItsCaller() {
    host.call("right.stayInterrupted");

    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void aStackOverflowInAUseOfTheContextCanBeCaught() {
    assertThat(host.call("right.overflow").asBoolean()).isTrue();
  }

  @Test
  void aNullForTheArgumentsFailsOnlyItsCall() {
    assertFailure(() -> host.call("right.passNull"), "NullPointerException");
  }

  @Test
  void guardsThatOutliveTheirThreadsLeaveNoThreadsInTheHost() {
    long before = partnerThreads();

    host.call("right.passGuards");

    eventually(() -> partnerThreads() < before + 5);
  }

  private static long partnerThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().equals("mortise-child-call"))
        .count();
  }

  @Test
  void aTerminatedProcessRunsItsFinallyBlocks() {
    assertThat(inProcess("right.terminate")).isEqualTo("finally ZOMBIE");
  }

  @Test
  void endlessCallsBetweenPluginsEndAtTheLimit() throws Exception {
    FutureTask<?> check =
        new FutureTask<>(
            () ->
                assertFailure(() -> host.call("left.down", Value.of(-1)), "deeper than the limit"));

    // So many calls across JVMs nearly fill a default stack, and could overflow it first.
    new Thread(null, check, "large stack", 8 << 20).start();

    check.get();
  }

  @Test
  void aResultTooDeepForTheStackFailsOnlyItsOwnNestedCall() {
    Value deepest = host.call("right.deepest").asValue();

    assertThat(host.call("right.resultOf", Value.of("app.deepestNearEndOfStack")))
        .isEqualTo(deepest);
  }

  @Test
  void anAddressHashesAlikeEverywhereSoThatTablesKeepTheirOrder() {
    Address address = host.address("left.in");

    assertThat(host.call("right.hash", address).asLong()).isEqualTo(address.hashCode());
  }

  @Test
  void anAddressKeepsItsOwner() {
    assertThat(text("right.owned", host.call("left.box", Value.of("mine")))).isEqualTo("mine");
  }

  @Test
  void aSharedKindOfFailureKeepsItsClass() {
    assertThat(assertFailure(() -> host.call("right.decline"), "no guests"))
        .isInstanceOf(Greeter.Declined.class);
  }

  @Test
  void anExceptionThatNeedsItsCauseToBeMadeKeepsItsClass() {
    assertThat(assertFailure(() -> host.call("right.wrapped"), "disk"))
        .hasCauseInstanceOf(UncheckedIOException.class);
  }

  @Test
  void cancellingASubmittedCallInterruptsIt() {
    CompletableFuture<Parameter> call = host.submit("left.block", Value.of("process"));
    eventually(() -> text("left.blocked").contains("+process"));

    call.cancel(true);

    eventually(() -> text("left.blocked").contains("-process"));
    eventually(() -> host.processes().stream().noneMatch(it -> it.name().equals("left.block")));
  }

  @Test
  void extensionsAreCalledFromTheHostAndFromOtherPlugins() {
    List<Greeter> greeters = host.extensions(Greeter.class);

    assertThat(greeters)
        .map(it -> it.greet(new Greeter.Guest("Ada", 2)))
        .containsExactly("Hello Ada and 2");
    assertThat(greeters.get(0).language()).isEqualTo("en");
    assertThatThrownBy(() -> greeters.get(0).greet(new Greeter.Guest("", 0)))
        .isExactlyInstanceOf(IllegalArgumentException.class)
        .hasMessage("nobody");
    assertThat(text("right.greet")).isEqualTo("Hello Bob and 0");
  }

  @Test
  void nothingButTheMisfitIsWarnedOf() {
    assertThat(WARNINGS).singleElement().asString().startsWith("misfit");
  }
}
