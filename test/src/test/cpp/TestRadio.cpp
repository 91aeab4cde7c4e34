// A SoapySDR module that behaves, and misbehaves, as radios do. docs/hardware.md lists its keys.

#include <SoapySDR/Registry.hpp>
#include <SoapySDR/Time.hpp>
#include <random>
#include <thread>
#include <utility>

#include "Air.hpp"
#include "Controls.hpp"

namespace {

void sleepSeconds(double seconds) {
  std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
}

class TestRadio : public Controls {
 public:
  using Controls::Controls;

  std::vector<std::string> getStreamFormats(int, size_t) const override {
    return {nativeFormat, "CF32"};
  }

  std::string getNativeStreamFormat(int, size_t, double &fullScale) const override {
    fullScale = arguments.number(
        "full_scale", nativeFormat == "CS8" ? 128 : nativeFormat == "CS16" ? 32768 : 1);
    return nativeFormat;
  }

  SoapySDR::ArgInfoList getStreamArgsInfo(int, size_t) const override {
    return usb ? keys({"bufflen"}) : keys({});
  }

  SoapySDR::Stream *setupStream(int direction, const std::string &format,
                                const std::vector<size_t> &channels,
                                const SoapySDR::Kwargs &streamArguments) override {
    double fullScale;
    getNativeStreamFormat(direction, 0, fullScale);
    converter = {format, format == "CF32" ? 1 : float(fullScale)};
    if (usb) mtu = Arguments{streamArguments}.number("bufflen", 262144) / converter.bytesPerSample();
    scratch.resize(mtu);
    history->note("format", format);
    history->note("channel", channels.at(0));
    history->note("mtu", mtu);
    return reinterpret_cast<SoapySDR::Stream *>(this);
  }

  void closeStream(SoapySDR::Stream *) override { history->note("close_stream", 0); }

  size_t getStreamMTU(SoapySDR::Stream *) const override { return mtu; }

  int activateStream(SoapySDR::Stream *, int, long long, size_t) override {
    if (std::isnan(history->startSeconds)) {
      history->startSeconds = secondsNow();
    } else {
      history->drop("away", std::max<int64_t>(0, samplesReady()));
    }
    active = true;
    history->note("activate", 0);
    return 0;
  }

  int deactivateStream(SoapySDR::Stream *, int, long long) override {
    active = false;
    history->note("deactivate", 0);
    return 0;
  }

  int readStream(SoapySDR::Stream *, void *const *buffers, size_t wanted, int &flags,
                 long long &timeNs, long timeoutUs) override {
    if (flags != 0) throw std::runtime_error("flags were not cleared");
    if (const int code = failure()) return code;
    if (paced && samplesReady() > bufferSeconds * rateHz) {
      history->drop("late", samplesReady());
      return SOAPY_SDR_OVERFLOW;
    }
    const int64_t position = history->position();
    size_t count = share(wanted);
    // Over USB nothing comes until a whole buffer has; otherwise, until the whole request has.
    if (usb) count = std::min<size_t>(count, mtu - position % mtu);
    if (!waitFor(usb ? mtu - position % mtu : count, timeoutUs)) return SOAPY_SDR_TIMEOUT;
    if (cable.connected()) {
      count = cable.hear(carrierHz, scratch.data(), count);
    } else {
      loop.hear(position, scratch.data(), count);
    }
    if (count == 0) {
      history->startSeconds = secondsNow() - position / rateHz;
      return SOAPY_SDR_TIMEOUT;
    }
    mixDown(count);
    converter.toStream(scratch.data(), amplitude(), buffers[0], count);
    if (time != "none") {
      // One RTL-SDR driver counts bytes between buffers, and samples within one.
      const int64_t ticks = time == "double" ? position + position / mtu * mtu : position;
      flags |= SOAPY_SDR_HAS_TIME;
      timeNs = SoapySDR::ticksToTimeNs(ticks, rateHz);
    }
    history->moved += count;
    return count;
  }

  int writeStream(SoapySDR::Stream *, const void *const *buffers, size_t offered, int &flags,
                  long long, long timeoutUs) override {
    if (const int code = failure()) return code;
    const size_t count = share(offered);
    if (!waitFor(count, timeoutUs)) return SOAPY_SDR_TIMEOUT;
    converter.fromStream(buffers[0], amplitude(), scratch.data(), count);
    if (cable.connected()) cable.send(oscillatorHz(), scratch.data(), count);
    history->moved += count;
    if (cable.connected() && (flags & SOAPY_SDR_END_BURST) && count == offered) cable.endBurst();
    return count;
  }

  int readStreamStatus(SoapySDR::Stream *, size_t &, int &, long long &, long) override {
    return std::exchange(status, SOAPY_SDR_TIMEOUT);
  }

 private:
  const std::string nativeFormat = arguments.text("format", "CS16");
  const std::string time = arguments.text("time", "true");
  const bool usb = arguments.flag("usb", false);
  const bool paced = arguments.flag("paced", true);
  const bool shortReads = arguments.flag("short", false);
  const double bufferSeconds = arguments.number("buffer", 0.5);
  const Loop loop{arguments.text("file")};
  Cable cable{arguments.text("cable")};
  double carrierHz = arguments.number("carrier", 100e6);
  size_t mtu = arguments.number("mtu", 4096);
  Converter converter;
  std::vector<Sample> scratch;
  std::minstd_rand random{1};
  double phase = 0;
  bool active = false;
  int status = SOAPY_SDR_TIMEOUT;
  int failingWith = 0;
  double failingUntilSeconds = 0;

  // Samples that the clock has made and the stream has not yet moved.
  double samplesReady() const {
    return (secondsNow() - history->startSeconds) * rateHz - history->position();
  }

  bool waitFor(size_t count, long timeoutUs) const {
    const double seconds = paced ? (count - samplesReady()) / rateHz : 0;
    sleepSeconds(std::min(seconds, timeoutUs * 1e-6));
    return seconds <= timeoutUs * 1e-6;
  }

  // How much of a request to serve.
  size_t share(size_t requested) {
    const size_t most = std::min<double>(std::min(requested, mtu), history->samplesToNextFault(rateHz));
    return shortReads ? 1 + random() % most : most;
  }

  // The code that this call fails with, at once, or 0.
  int failure() {
    if (!active) return SOAPY_SDR_STREAM_ERROR;
    while (secondsNow() >= failingUntilSeconds && history->samplesToNextFault(rateHz) <= 0) {
      if (const int code = inject(history->takeFault())) return code;
    }
    return secondsNow() < failingUntilSeconds ? failingWith : 0;
  }

  int inject(const Fault &fault) {
    if (fault.kind == "overflow" || fault.kind == "status" || fault.kind == "silent") {
      history->drop(fault.kind, fault.amount);
      if (fault.kind == "status") status = SOAPY_SDR_OVERFLOW;
      return fault.kind == "overflow" ? SOAPY_SDR_OVERFLOW : 0;
    }
    history->note(fault.kind, fault.amount);
    if (fault.kind == "hang") {
      while (true) sleepSeconds(60);
    }
    if (fault.kind == "underflow") {
      status = SOAPY_SDR_UNDERFLOW;
      return 0;
    }
    failingWith = fault.kind == "timeouts" ? SOAPY_SDR_TIMEOUT : SOAPY_SDR_STREAM_ERROR;
    failingUntilSeconds = secondsNow() + fault.amount;
    if (fault.kind == "unplug") {
      // The radio may come back, but this handle on it never does.
      history->awayUntilSeconds = std::exchange(failingUntilSeconds, INFINITY);
    } else if (fault.kind == "errors" && std::isfinite(fault.amount)) {
      history->drop("errors", fault.amount * rateHz);
    }
    return failingWith;
  }

  // A signal outside the band that is sampled is not heard.
  void mixDown(size_t count) {
    const double step = 2 * M_PI * (carrierHz - oscillatorHz()) / rateHz;
    if (step == 0) return;
    std::complex<double> turned = std::polar(std::abs(step) < M_PI ? 1.0 : 0.0, phase);
    const std::complex<double> turn = std::polar(1.0, step);
    for (size_t i = 0; i < count; i++, turned *= turn) scratch[i] *= Sample(turned);
    phase = std::fmod(phase + step * count, 2 * M_PI);
  }
};

// Two radios are always on the list, and the second is in use.
SoapySDR::KwargsList find(const SoapySDR::Kwargs &filter) {
  const Arguments arguments{filter};
  // SoapySDR hands out one device for equal results, so opening by other keys must give none.
  if (filter.size() > filter.count("driver") + filter.count("serial")) return {};
  SoapySDR::KwargsList found;
  for (const std::string serial : {"1", "2"}) {
    if (arguments.text("serial", serial) == serial) {
      found.push_back({{"serial", serial},
                       {"label", "Test radio " + serial},
                       {"busy", serial == "2" ? "true" : "false"}});
    }
  }
  return found;
}

SoapySDR::Device *make(const SoapySDR::Kwargs &arguments) {
  return new TestRadio(Arguments{arguments});
}

const SoapySDR::Registry registry("testradio", find, make, SOAPY_SDR_ABI_VERSION);

}  // namespace
