package blocklock.dsp.waveform;

import static blocklock.dsp.waveform.WaveformRules.MAX_EIGEN_PERIOD;
import static blocklock.dsp.waveform.WaveformRules.require;
import static blocklock.dsp.waveform.WaveformRules.within;

import blocklock.dsp.waveform.ReceiverSettings.ChannelMethod;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import blocklock.dsp.waveform.ReceiverSettings.SyncMethod;
import java.util.List;

/** Which methods can receive which waveforms. */
record ReceiverRules(Waveform waveform, ReceiverSettings settings) {
  private static final int MAX_SYNC_BLOCKS = 4096;
  private static final String BLOCKS_KEY = "receiver.sync_blocks";

  /** A method as the file names it, which is blamed for what it lacks. */
  private record Choice(String key, Enum<?> method) {
    void needs(boolean holds, String what) {
      require(holds, key, key + " = \"" + ReceiverSettings.key(method) + "\" needs " + what);
    }
  }

  void check() {
    within("receiver.repetition_index", settings.repetitionIndex(), 0, 2 * waveform.blockSize());
    within(BLOCKS_KEY, settings.syncBlocks(), 0, MAX_SYNC_BLOCKS);
    Choice sync = new Choice("receiver.sync", settings.sync());
    if (waveform.multitone() == null) {
      checkSync(sync);
    } else {
      checkMultitone(sync);
    }
    checkChannel(new Choice("receiver.channel", settings.channel()));
    if (settings.channel() != ChannelMethod.NONE && !waveform.differential()) {
      checkCoherent();
    }
    if (settings.equalizer() == EqualizerMethod.DFE) {
      new Choice("receiver.equalizer", settings.equalizer())
          .needs(!waveform.ofdm(), "a single carrier: OFDM has no interference to feed back");
    }
  }

  private void checkMultitone(Choice sync) {
    String guard = "a guard, which filtered multitone lacks; try \"auto\"";
    sync.needs(
        List.of(SyncMethod.AUTO, SyncMethod.CML, SyncMethod.UML).contains(settings.sync()), guard);
    new Choice("receiver.channel", settings.channel())
        .needs(settings.channel() != ChannelMethod.NONE, guard);
  }

  private void checkSync(Choice sync) {
    int size = waveform.blockSize();
    // Where the index is left open, the largest gives the bound that no choice can beat.
    int index = settings.repetitionIndex() == 0 ? 2 * size : settings.repetitionIndex();
    switch (settings.sync()) {
      case AUTO -> {}
      case CML, UML, VAN_DE_BEEK, UML_MULTIPATH -> needsGuard(sync, true);
      case ENERGY -> needsGuard(sync, false);
      case DDST -> sync.needs(waveform.superimposedTraining() != null, "[superimposed_training]");
      case RANK_ZP -> {
        needsEigenSearch(sync, false);
        needsBlocks(1 + (size - 1.0) / index, "J >= 1 + (M - 1) / Q, their inequality (8)");
      }
      case SGB -> {
        needsEigenSearch(sync, false);
        int columns = waveform.guardLengths().get(0) + index - 1;
        needsBlocks(1 + (size - 1.0) / columns, "J >= 1 + (M - 1) / (L + Q - 1), from their (8)");
      }
      case RANK_CP -> {
        needsEigenSearch(sync, true);
        needsBlocks(2 + (2 * size - 1.0) / index, "J >= 2 + (2M - 1) / Q, their inequality (20)");
      }
      case NEGI_CIOFFI -> {
        needsEigenSearch(sync, true);
        needsBlocks(size, "J >= M");
      }
    }
  }

  private void needsGuard(Choice choice, boolean cyclicPrefix) {
    choice.needs(
        waveform.cyclicPrefix() == cyclicPrefix,
        "guard = \"" + (cyclicPrefix ? "cp" : "zp") + "\"; try \"auto\"");
  }

  private void needsEigenSearch(Choice sync, boolean cyclicPrefix) {
    needsGuard(sync, cyclicPrefix);
    int carriers = waveform.carriers().stream().mapToInt(r -> r.last() - r.first() + 1).sum();
    sync.needs(
        !cyclicPrefix || carriers == 0 || carriers == waveform.blockSize(),
        "every carrier in use: null carriers lower the rank at all offsets; try \"uml\"");
    needsSmallEvenBlocks(sync);
  }

  private void needsSmallEvenBlocks(Choice choice) {
    choice.needs(
        waveform.guardLengths().size() == 1 && waveform.frame() == null,
        "evenly spaced blocks: one guard length and no [frame]");
    choice.needs(
        waveform.blockSize() + waveform.guardLengths().get(0) <= MAX_EIGEN_PERIOD,
        "block_size + guard_length of at most "
            + MAX_EIGEN_PERIOD
            + ", as its cost grows with the cube; try \"auto\"");
  }

  private void needsBlocks(double bound, String inequality) {
    int least = (int) Math.ceil(bound);
    require(
        settings.syncBlocks() == 0 || settings.syncBlocks() >= least,
        BLOCKS_KEY,
        (BLOCKS_KEY + " (J) must be at least " + least + " here, not " + settings.syncBlocks())
            + ": for full rank Su and Vaidyanathan need "
            + inequality
            + (settings.repetitionIndex() == 0
                ? ""
                : ", where Q is receiver.repetition_index = " + settings.repetitionIndex()));
  }

  private void checkChannel(Choice channel) {
    switch (settings.channel()) {
      case AUTO, NONE -> {}
      case PERIODIC_MODULATION ->
          channel.needs(waveform.periodicModulation() != null, "[periodic_modulation]");
      case SUBSPACE -> {
        channel.needs(!waveform.ofdm(), "a single carrier; try \"pilots\"");
        needsSmallEvenBlocks(channel);
      }
      case DDST ->
          channel.needs(waveform.superimposedTraining() != null, "[superimposed_training]");
      case PILOTS -> channel.needs(!waveform.pilots().isEmpty(), "at least one pilot");
      case DIFFERENTIAL -> channel.needs(waveform.differential(), "differential = true");
    }
  }

  private void checkCoherent() {
    require(
        waveform.superimposedTraining() == null
            || (waveform.guardLengths().size() == 1 && waveform.frame() == null),
        waveform.frame() == null ? "guard_length" : "frame",
        "superimposed training needs evenly spaced blocks: one guard length and no [frame]");
    require(
        !waveform.pilots().isEmpty() || waveform.superimposedTraining() != null,
        "pilots",
        "no blind method can tell the channel's phase without a known symbol; add one, such as"
            + (" pilots = [[0, " + anyUsedPosition() + ", 1.0, 0.0]]")
            + (waveform.multitone() == null ? ", or set receiver.channel = \"none\"" : ""));
  }

  private int anyUsedPosition() {
    return waveform.carriers().isEmpty() ? 1 : waveform.carriers().get(0).first();
  }
}
