package blocklock.hw.net;

import blocklock.hw.BadInputException;
import blocklock.hw.Quantities;
import blocklock.hw.RadioSettings;
import blocklock.hw.Range;
import blocklock.hw.Tunable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The commands of rtl_tcp. The server never answers, so values are as sent and not as taken. It
 * keeps its own options and its last client's settings, so all that is asked for is sent, and only
 * that.
 */
sealed class RtlTcpTuner implements Tunable permits RtlTcpSource {
  private static final int FREQUENCY = 1;
  private static final int RATE = 2;
  private static final int MANUAL_GAIN = 3;
  private static final int GAIN_TENTHS_DB = 4;
  private static final int PPM = 5;

  /** Named as SoapySDR's RTL-SDR driver names them. */
  private static final Map<String, Integer> SWITCHES =
      Map.of("digital_agc", 8, "direct_samp", 9, "offset_tune", 10, "biastee", 14);

  private static final List<Range> RATES_HZ =
      List.of(new Range(225_001, 300_000, 0), new Range(900_001, 3_200_000, 0));
  private static final double USUAL_RATE_HZ = 2_048_000;

  // What the protocol can say, and the span of all tuners: other radios speak rtl_tcp too.
  private static final List<Range> UNSIGNED_32_BITS = List.of(new Range(1, 0xffff_ffffL, 1));
  private static final Range GAIN_DB = new Range(-10, 50, 0.1);

  final long rateHz;

  /** Commands that wait for the connection, in order. */
  private final Map<Integer, Long> pending = new LinkedHashMap<>();

  private @Nullable OutputStream server;
  private volatile OptionalDouble frequencyHz = OptionalDouble.empty();
  private volatile OptionalDouble gainDb = OptionalDouble.empty();

  RtlTcpTuner(RadioSettings asked, Consumer<String> warnings) throws IOException {
    if (asked.antenna() != null
        || asked.bandwidthHz() != null
        || asked.channel() != 0
        || !asked.namedGainsDb().isEmpty()
        || !asked.streamArguments().isEmpty()) {
      throw new BadInputException(
          "rtl_tcp takes only --rate, --freq, --gain, --agc, --ppm and --setting");
    }
    rateHz = chooseRate(asked, warnings);
    send(RATE, rateHz);
    for (String key : asked.deviceSettings().keySet()) {
      sendSwitch(key, asked);
    }
    if (asked.ppmGiven()) {
      send(PPM, Math.round(asked.ppm()));
    }
    if (asked.frequencyHz() != null) {
      setFrequencyHz(asked.frequencyHz());
    }
    if (asked.gainDb() != null) {
      setGainDb(asked.gainDb());
    } else if (asked.agc()) {
      send(MANUAL_GAIN, 0);
    }
  }

  private static long chooseRate(RadioSettings asked, Consumer<String> warnings) {
    Double rate = asked.rateHz();
    if (rate == null) {
      Double wanted = asked.wantedRateHz();
      return Math.round(Range.pick(RATES_HZ, wanted == null ? USUAL_RATE_HZ : wanted));
    }
    Range.require(UNSIGNED_32_BITS, "rate", rate, Quantities::formatRate);
    if (Range.pick(RATES_HZ, rate) != rate) {
      warnings.accept(
          "an RTL-SDR offers %s, and ignores any other --rate without saying so"
              .formatted(Range.describe(RATES_HZ, Quantities::formatRate)));
    }
    return Math.round(rate);
  }

  private void sendSwitch(String key, RadioSettings asked) throws IOException {
    Integer command = SWITCHES.get(key);
    String value = asked.deviceSettings().get(key);
    if (command == null) {
      throw new BadInputException(
          "rtl_tcp has no setting %s=%s: biastee, digital_agc and offset_tune are true or false,"
                  .formatted(key, value)
              + " and direct_samp is 0, 1 or 2");
    }
    boolean secondInput = key.equals("direct_samp") && "2".equals(value);
    send(command, secondInput ? 2 : asked.isOn(key) ? 1 : 0);
  }

  synchronized void connect(OutputStream commands) throws IOException {
    server = commands;
    for (Map.Entry<Integer, Long> command : pending.entrySet()) {
      send(command.getKey(), command.getValue());
    }
  }

  private synchronized void send(int command, long value) throws IOException {
    if (server == null) {
      pending.put(command, value);
    } else {
      server.write(ByteBuffer.allocate(5).put((byte) command).putInt((int) value).array());
    }
  }

  @Override
  public final OptionalDouble frequencyHz() {
    return frequencyHz;
  }

  @Override
  public final synchronized void setFrequencyHz(double hertz) throws IOException {
    Range.require(UNSIGNED_32_BITS, "frequency", hertz, Quantities::formatHertz);
    send(FREQUENCY, Math.round(hertz));
    frequencyHz = OptionalDouble.of(Math.rint(hertz));
  }

  @Override
  public final List<Range> frequencyRangesHz() {
    return UNSIGNED_32_BITS;
  }

  @Override
  public final OptionalDouble gainDb() {
    return gainDb;
  }

  @Override
  public final synchronized void setGainDb(double decibels) throws IOException {
    Range.require(List.of(GAIN_DB), "gain", decibels, Range::decibels);
    send(MANUAL_GAIN, 1);
    send(GAIN_TENTHS_DB, Math.round(decibels * 10));
    gainDb = OptionalDouble.of(decibels);
  }

  @Override
  public final Range gainRangeDb() {
    return GAIN_DB;
  }
}
