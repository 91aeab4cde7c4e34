#pragma once

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Logger.hpp>
#include <atomic>

#include "History.hpp"

// The test radio's knobs. Each change goes into the account.
class Controls : public SoapySDR::Device {
 public:
  explicit Controls(const Arguments &arguments)
      : arguments(arguments), history(History::of(arguments)) {
    if (history->away()) throw std::runtime_error("the test radio is unplugged");
    if (arguments.flag("busy", false)) throw std::runtime_error("the test radio is in use");
    history->note("open", 0);
  }

  ~Controls() override { history->note("close", history->dropped); }

  std::string getHardwareKey() const override { return "Test radio"; }

  size_t getNumChannels(int direction) const override { return direction == SOAPY_SDR_RX ? 2 : 1; }

  std::vector<std::string> listAntennas(int, size_t) const override { return {"A", "B"}; }

  void setAntenna(int, size_t, const std::string &name) override { history->note("antenna", name); }

  void setBandwidth(int, size_t, double hertz) override { history->note("bandwidth", hertz); }

  SoapySDR::RangeList getBandwidthRange(int, size_t) const override { return {{200e3, 20e6}}; }

  SoapySDR::ArgInfoList getSettingInfo() const override { return keys({"biastee", "log"}); }

  void writeSetting(const std::string &key, const std::string &value) override {
    if (key == "log") SoapySDR::log(SOAPY_SDR_WARNING, value);
    history->note(key, value);
  }

  bool hasGainMode(int direction, size_t) const override { return direction == SOAPY_SDR_RX; }

  void setGainMode(int, size_t, bool automatic) override {
    agc = automatic;
    history->note("agc", automatic);
  }

  std::vector<std::string> listGains(int, size_t) const override { return {"LNA", "VGA"}; }

  SoapySDR::Range getGainRange(int, size_t, const std::string &) const override { return {0, 20}; }

  void setGain(int, size_t, const std::string &name, double decibels) override {
    (name == "LNA" ? lnaDb : vgaDb) = decibels;
    history->note(name, decibels);
  }

  double getGain(int, size_t, const std::string &name) const override {
    return name == "LNA" ? lnaDb : vgaDb;
  }

  bool hasFrequencyCorrection(int, size_t) const override { return arguments.flag("ppm", true); }

  void setFrequencyCorrection(int, size_t, double ppm) override { correctionPpm = ppm; }

  SoapySDR::RangeList getFrequencyRange(int, size_t) const override { return {{1e6, 2e9}}; }

  void setFrequency(int, size_t, double hertz, const SoapySDR::Kwargs &) override {
    frequencyHz = nearest(hertz, "frequency_step");
    history->note("frequency", frequencyHz.load());
  }

  double getFrequency(int, size_t) const override { return frequencyHz; }

  SoapySDR::RangeList getSampleRateRange(int, size_t) const override {
    SoapySDR::RangeList rates;
    for (const auto &rate : arguments.list("rates")) rates.push_back({stod(rate), stod(rate)});
    return rates.empty() ? SoapySDR::RangeList{{10e3, 20e6}} : rates;
  }

  void setSampleRate(int, size_t, double asked) override {
    if (asked > 20e6) throw std::runtime_error("too fast");
    rateHz = nearest(asked, "rate_step");
  }

  double getSampleRate(int, size_t) const override { return rateHz; }

 protected:
  const Arguments arguments;
  const std::shared_ptr<History> history;
  double rateHz = 1e6;

  // At 20 dB, where the automatic gain also sits, samples pass unchanged.
  float amplitude() const { return agc ? 1 : std::pow(10, (lnaDb + vgaDb - 20) / 20); }

  // Where the oscillator really is, given what is left of the crystal's error.
  double oscillatorHz() const {
    return frequencyHz * (1 + (crystalPpm - correctionPpm) * 1e-6);
  }

  static SoapySDR::ArgInfoList keys(const std::vector<std::string> &names) {
    SoapySDR::ArgInfoList list(names.size());
    for (size_t i = 0; i < names.size(); i++) list[i].key = names[i];
    return list;
  }

 private:
  const double crystalPpm = arguments.number("crystal_ppm", 0);
  std::atomic<double> frequencyHz{100e6}, correctionPpm{0}, lnaDb{10}, vgaDb{10};
  std::atomic<bool> agc{false};

  double nearest(double value, const std::string &stepKey) const {
    const double step = arguments.number(stepKey, 0);
    return step > 0 ? std::round(value / step) * step : value;
  }
};
