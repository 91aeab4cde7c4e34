package blocklock.dsp.waveform;

import java.util.Locale;

/**
 * The methods that a receiver uses.
 *
 * @param repetitionIndex Su and Vaidyanathan's (2008) Q, or 0 to have it chosen
 * @param syncBlocks the blocks that a synchronizer looks at, their J, or 0 to have it chosen
 */
public record ReceiverSettings(
    SyncMethod sync,
    ChannelMethod channel,
    EqualizerMethod equalizer,
    int repetitionIndex,
    int syncBlocks) {

  public static final ReceiverSettings AUTO =
      new ReceiverSettings(SyncMethod.AUTO, ChannelMethod.AUTO, EqualizerMethod.AUTO, 0, 0);

  /** How block timing is found. */
  public enum SyncMethod {
    AUTO,
    CML,
    UML,
    VAN_DE_BEEK,
    UML_MULTIPATH,
    RANK_ZP,
    RANK_CP,
    SGB,
    NEGI_CIOFFI,
    DDST,
    /** The dip in energy that zero padding leaves: cheap at any block size. */
    ENERGY
  }

  /** How the channel is identified. */
  public enum ChannelMethod {
    AUTO,
    PERIODIC_MODULATION,
    SUBSPACE,
    DDST,
    PILOTS,
    DIFFERENTIAL,
    NONE
  }

  /** How the channel is undone. */
  public enum EqualizerMethod {
    AUTO,
    ZF,
    MMSE,
    DFE
  }

  /** A method's name in waveform files and outputs, such as {@code van-de-beek}. */
  public static String key(Enum<?> method) {
    return method.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
