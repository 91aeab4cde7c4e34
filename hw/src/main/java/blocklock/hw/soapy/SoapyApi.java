package blocklock.hw.soapy;

import com.sun.jna.Callback;
import com.sun.jna.Library;
import com.sun.jna.Pointer;
import com.sun.jna.Structure;
import org.jspecify.annotations.Nullable;

/**
 * The C functions that are not on the hot path. A name with no underscore stands for {@code
 * SoapySDRDevice_name}. {@code size_t} is a long, {@code bool} a byte, and an array of one element
 * takes a result. The caller frees what comes back as a {@link Pointer}.
 */
interface SoapyApi extends Library {
  int TX = 0;
  int RX = 1;

  /** {@code SoapySDRRange}. */
  @Structure.FieldOrder({"minimum", "maximum", "step"})
  final class NativeRange extends Structure implements Structure.ByValue {
    public double minimum;
    public double maximum;
    public double step;
  }

  /** {@code SoapySDRLogHandler}. */
  interface LogHandler extends Callback {
    void invoke(int level, String message);
  }

  String SoapySDR_getABIVersion();

  Pointer SoapySDR_loadModule(String path);

  void SoapySDR_registerLogHandler(LogHandler handler);

  void SoapySDR_setLogLevel(int level);

  String SoapySDR_errToStr(int code);

  void SoapySDR_free(@Nullable Pointer memory);

  void SoapySDRStrings_clear(Pointer[] strings, long length);

  int SoapySDRKwargs_set(Pointer arguments, String key, String value);

  void SoapySDRKwargs_clear(Pointer arguments);

  void SoapySDRKwargsList_clear(Pointer list, long length);

  void SoapySDRArgInfoList_clear(Pointer list, long length);

  int lastStatus();

  String lastError();

  Pointer enumerateStrArgs(String arguments, long[] length);

  Pointer makeStrArgs(String arguments);

  int unmake(Pointer device);

  Pointer getDriverKey(Pointer device);

  Pointer getHardwareKey(Pointer device);

  long getNumChannels(Pointer device, int direction);

  Pointer getSettingInfo(Pointer device, long[] length);

  int writeSetting(Pointer device, String key, String value);

  Pointer readSetting(Pointer device, String key);

  Pointer listAntennas(Pointer device, int direction, long channel, long[] length);

  int setAntenna(Pointer device, int direction, long channel, String name);

  byte hasFrequencyCorrection(Pointer device, int direction, long channel);

  int setFrequencyCorrection(Pointer device, int direction, long channel, double ppm);

  Pointer listGains(Pointer device, int direction, long channel, long[] length);

  byte hasGainMode(Pointer device, int direction, long channel);

  int setGainMode(Pointer device, int direction, long channel, byte automatic);

  int setGain(Pointer device, int direction, long channel, double gainDb);

  double getGain(Pointer device, int direction, long channel);

  NativeRange getGainRange(Pointer device, int direction, long channel);

  int setGainElement(Pointer device, int direction, long channel, String name, double gainDb);

  double getGainElement(Pointer device, int direction, long channel, String name);

  NativeRange getGainElementRange(Pointer device, int direction, long channel, String name);

  int setFrequency(Pointer device, int direction, long channel, double hertz, Pointer arguments);

  double getFrequency(Pointer device, int direction, long channel);

  Pointer listFrequencies(Pointer device, int direction, long channel, long[] length);

  double getFrequencyComponent(Pointer device, int direction, long channel, String name);

  Pointer getFrequencyRange(Pointer device, int direction, long channel, long[] length);

  int setSampleRate(Pointer device, int direction, long channel, double rateHz);

  double getSampleRate(Pointer device, int direction, long channel);

  Pointer getSampleRateRange(Pointer device, int direction, long channel, long[] length);

  int setBandwidth(Pointer device, int direction, long channel, double hertz);

  double getBandwidth(Pointer device, int direction, long channel);

  Pointer getBandwidthRange(Pointer device, int direction, long channel, long[] length);

  Pointer getStreamFormats(Pointer device, int direction, long channel, long[] length);

  Pointer getNativeStreamFormat(Pointer device, int direction, long channel, double[] fullScale);

  Pointer getStreamArgsInfo(Pointer device, int direction, long channel, long[] length);

  Pointer setupStream(
      Pointer device, int direction, String format, long[] channels, long count, Pointer arguments);

  long getStreamMTU(Pointer device, Pointer stream);

  int activateStream(Pointer device, Pointer stream, int flags, long timeNs, long count);

  int deactivateStream(Pointer device, Pointer stream, int flags, long timeNs);

  int closeStream(Pointer device, Pointer stream);
}
