package blocklock.config;

import blocklock.dsp.coding.PayloadFormat;
import blocklock.dsp.waveform.BitMap;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.Multitone;
import blocklock.dsp.waveform.PhaseReference;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.ReceiverSettings.ChannelMethod;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import blocklock.dsp.waveform.ReceiverSettings.SyncMethod;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.CarrierRange;
import blocklock.dsp.waveform.Waveform.Cell;
import blocklock.dsp.waveform.Waveform.Frame;
import blocklock.dsp.waveform.Waveform.Guard;
import blocklock.dsp.waveform.Waveform.PeriodicModulation;
import blocklock.dsp.waveform.Waveform.Pilot;
import blocklock.dsp.waveform.Waveform.Scheme;
import blocklock.dsp.waveform.Waveform.SuperimposedTraining;
import blocklock.dsp.waveform.WaveformBuilder;
import blocklock.dsp.waveform.WaveformRules;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Gives each key its meaning and its default. */
record WaveformReader(Keys keys) {
  private static final Pattern FRACTION = Pattern.compile("(\\d{1,5}) */ *([1-9]\\d{0,4})");

  WaveformFile read(String name) {
    Waveform waveform = waveform();
    return new WaveformFile(
        name,
        keys.find("description").map(Value::text).orElse(""),
        waveform,
        receiver(),
        keys.has("payload")
            ? PayloadFormat.of(waveform, keys.integer("payload.frame_blocks", 0))
            : null);
  }

  private Waveform waveform() {
    int size = keys.required("block_size").integer();
    WaveformBuilder builder =
        blocks(size)
            .rolloff(keys.number("rolloff", 0))
            .carriers(keys.list("carriers").stream().map(WaveformReader::range).toList())
            .pilotPeriod(keys.integer("pilot_period", 1))
            .differential(keys.find("differential").map(Value::flag).orElse(false));
    keys.find("rate").map(Value::number).ifPresent(builder::rate);
    keys.find("constellation")
        .map(value -> value.choice(Constellation.values(), Constellation::key))
        .ifPresent(builder::constellation);
    keys.find("bit_map")
        .map(value -> value.choice(BitMap.values(), BitMap::key))
        .ifPresent(builder::bitMap);
    readTables(builder);
    // The pattern is laid out only once the sizes are known to be sane.
    Waveform bare = builder.build();
    WaveformRules.check(bare);
    List<Pilot> pilots = new ArrayList<>();
    List<Cell> reserved = new ArrayList<>();
    keys.list("pilots").forEach(item -> pilots.add(pilot(item)));
    keys.list("reserved").forEach(item -> reserved.add(cell(item)));
    if (keys.has("pilot_grid")) {
      new PilotGrid(keys, bare).addTo(pilots, reserved);
    }
    Waveform waveform = builder.pilots(pilots).reserved(reserved).build();
    WaveformRules.check(waveform);
    return waveform;
  }

  /** The scheme, and what keeps its blocks apart: a guard or a filter bank. */
  private WaveformBuilder blocks(int size) {
    Scheme scheme = choice("scheme", Scheme.SINGLE_CARRIER);
    if (scheme != Scheme.FMT) {
      refuse("filter_bank", "[filter_bank] needs scheme = \"fmt\"");
      return Waveform.builder(size, 0)
          .guardLengths(guardLengths(size))
          .scheme(scheme)
          .guard(choice("guard", Guard.CP));
    }
    for (String key : List.of("guard", "guard_length")) {
      refuse(
          key,
          "remove "
              + key
              + ": filtered multitone has no guard, since its pulses keep the blocks apart");
    }
    int period = keys.required("filter_bank.symbol_period").integer();
    double rolloff = keys.number("filter_bank.rolloff", Multitone.widestRolloff(size, period));
    return Waveform.builder(size, 0).multitone(new Multitone(period, rolloff));
  }

  private void refuse(String key, String reason) {
    if (keys.has(key)) {
      throw new WaveformFileException(keys.place(key), reason);
    }
  }

  private void readTables(WaveformBuilder builder) {
    if (keys.has("periodic_modulation")) {
      builder.periodicModulation(
          new PeriodicModulation(
              keys.required("periodic_modulation.floor").number(),
              keys.integer("periodic_modulation.peak_position", 0),
              keys.number("periodic_modulation.peak_limit", Double.POSITIVE_INFINITY)));
    }
    if (keys.has("superimposed_training")) {
      builder.superimposedTraining(
          new SuperimposedTraining(
              keys.required("superimposed_training.period").integer(),
              keys.required("superimposed_training.power_ratio").number(),
              keys.required("superimposed_training.taps").integer()));
    }
    if (keys.has("frame")) {
      builder.frame(
          new Frame(
              keys.required("frame.blocks").integer(),
              keys.required("frame.null_length").integer(),
              choice("frame.reference", PhaseReference.RANDOM)));
    }
  }

  private ReceiverSettings receiver() {
    return new ReceiverSettings(
        choice("receiver.sync", SyncMethod.AUTO),
        choice("receiver.channel", ChannelMethod.AUTO),
        choice("receiver.equalizer", EqualizerMethod.AUTO),
        countOrAuto("receiver.repetition_index"),
        countOrAuto("receiver.sync_blocks"));
  }

  private int countOrAuto(String key) {
    return keys.find(key)
        .filter(value -> !value.raw().toString().equalsIgnoreCase("auto"))
        .map(Value::integer)
        .orElse(0);
  }

  private <T extends Enum<T>> T choice(String key, T fallback) {
    T[] options = fallback.getDeclaringClass().getEnumConstants();
    return keys.find(key)
        .map(value -> value.choice(options, ReceiverSettings::key))
        .orElse(fallback);
  }

  private List<Integer> guardLengths(int size) {
    Value value = keys.required("guard_length");
    if (value.isList()) {
      return value.items().stream().map(Value::integer).toList();
    }
    Matcher fraction = FRACTION.matcher(value.text());
    if (!fraction.matches()) {
      return List.of(value.integer());
    }
    long parts = size * Long.parseLong(fraction.group(1));
    long whole = Long.parseLong(fraction.group(2));
    if (parts % whole != 0) {
      throw value.mustBe("a whole number of samples out of " + size);
    }
    return List.of((int) Math.min(Integer.MAX_VALUE, parts / whole));
  }

  private static CarrierRange range(Value item) {
    List<Value> parts = item.tuple("first", "last");
    return new CarrierRange(parts.get(0).integer(), parts.get(1).integer());
  }

  private static Cell cell(Value item) {
    List<Value> parts = item.tuple("block", "position");
    return new Cell(parts.get(0).integer(), parts.get(1).integer());
  }

  private static Pilot pilot(Value item) {
    List<Value> parts = item.tuple("block", "position", "re", "im");
    return new Pilot(
        parts.get(0).integer(),
        parts.get(1).integer(),
        parts.get(2).number(),
        parts.get(3).number());
  }
}
