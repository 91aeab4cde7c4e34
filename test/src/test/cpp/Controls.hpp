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

  std::string getDriverKey() const override { return like; }

  std::string getHardwareKey() const override { return "Test radio"; }

  size_t getNumChannels(int direction) const override { return direction == SOAPY_SDR_RX ? 2 : 1; }

  std::vector<std::string> listAntennas(int, size_t) const override { return {"A", "B"}; }

  void setAntenna(int, size_t, const std::string &name) override { history->note("antenna", name); }

  void setBandwidth(int, size_t, double hertz) override {
    bandwidthHz = hertz;
    history->note("bandwidth", hertz);
  }

  double getBandwidth(int, size_t) const override { return bandwidthHz; }

  SoapySDR::RangeList getBandwidthRange(int, size_t) const override {
    if (like != "SDRplay") return {{200e3, 20e6}};
    return {{200e3, 200e3}, {600e3, 600e3}, {1536e3, 1536e3}, {5e6, 5e6}};
  }

  SoapySDR::ArgInfoList getSettingInfo() const override {
    SoapySDR::ArgInfoList settings = keys({"biastee", "log"});
    settings[0].type = SoapySDR::ArgInfo::BOOL;
    return settings;
  }

  void writeSetting(const std::string &key, const std::string &value) override {
    if (key == "log") SoapySDR::log(SOAPY_SDR_WARNING, value);
    history->note(key, value);
  }

  bool hasGainMode(int direction, size_t) const override { return direction == SOAPY_SDR_RX; }

  void setGainMode(int, size_t, bool automatic) override {
    agc = automatic;
    history->note("agc", automatic);
  }

  std::vector<std::string> listGains(int, size_t) const override {
    if (like == "SDRplay") return {"IFGR", "RFGR"};
    return {"LNA", "VGA"};
  }

  SoapySDR::Range getGainRange(int, size_t, const std::string &) const override { return {0, 20}; }

  void setGain(int, size_t, const std::string &name, double decibels) override {
    (name == listGains(0, 0)[0] ? lnaDb : vgaDb) = decibels;
    history->note(name, decibels);
  }

  double getGain(int, size_t, const std::string &name) const override {
    return name == listGains(0, 0)[0] ? lnaDb : vgaDb;
  }

  bool hasFrequencyCorrection(int, size_t) const override { return arguments.flag("ppm", true); }

  void setFrequencyCorrection(int, size_t, double ppm) override { correctionPpm = ppm; }

  SoapySDR::RangeList getFrequencyRange(int, size_t) const override { return {{1e6, 2e9}}; }

  void setFrequency(int, size_t, double hertz, const SoapySDR::Kwargs &) override {
    if (like == "PlutoSDR" && hertz < 325e6) return;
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
    if (asked > (like == "b200" ? 61.44e6 : 20e6)) throw std::runtime_error("too fast");
    rateHz = nearest(asked, "rate_step");
    if (like != "SDRplay") return;
    for (const auto &filter : getBandwidthRange(0, 0)) {
      if (filter.minimum() <= rateHz) bandwidthHz = filter.minimum();
    }
  }

  double getSampleRate(int, size_t) const override { return rateHz; }

 protected:
  const Arguments arguments;
  const std::shared_ptr<History> history;
  double rateHz = 1e6;

  // At 20 dB, where the automatic gain also sits, samples pass unchanged.
  float amplitude() const {
    return agc ? 1 : std::pow(10, (like == "SDRplay" ? -1 : 1) * (lnaDb + vgaDb - 20) / 20);
  }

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
  // The driver whose habits it takes on, as read from that driver's source.
  const std::string like = arguments.text("like", "testradio");
  double bandwidthHz = 20e6;
  const double crystalPpm = arguments.number("crystal_ppm", 0);
  std::atomic<double> frequencyHz{100e6}, correctionPpm{0}, lnaDb{10}, vgaDb{10};
  std::atomic<bool> agc{false};

  double nearest(double value, const std::string &stepKey) const {
    const double step = arguments.number(stepKey, 0);
    return step > 0 ? std::round(value / step) * step : value;
  }
};
