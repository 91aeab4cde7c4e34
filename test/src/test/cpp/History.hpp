#pragma once

#include <chrono>
#include <cmath>
#include <cstdint>
#include <fstream>
#include <limits>
#include <map>
#include <memory>
#include <mutex>
#include <stdexcept>

#include "Arguments.hpp"

inline double secondsNow() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// Written KIND@SECONDS:AMOUNT, where SECONDS is a place in the signal, not a time of day.
struct Fault {
  std::string kind;
  double atSeconds;
  double amount;

  static Fault parse(const std::string &text) {
    const size_t at = text.find('@'), colon = text.find(':');
    return {text.substr(0, at), std::stod(text.substr(at + 1)), std::stod(text.substr(colon + 1))};
  }
};

// What outlives one opening of a radio: the signal goes on, and so do the faults and the account.
class History {
 public:
  double startSeconds = NAN;
  double awayUntilSeconds = 0;
  int64_t moved = 0;
  int64_t dropped = 0;

  // A radio is known by its account file, or else by its serial number.
  static std::shared_ptr<History> of(const Arguments &arguments) {
    static std::mutex guard;
    static std::map<std::string, std::shared_ptr<History>> radios;
    std::lock_guard<std::mutex> lock(guard);
    auto &history = radios[arguments.text("account", arguments.text("serial", "1"))];
    if (!history) history = std::make_shared<History>(arguments);
    return history;
  }

  explicit History(const Arguments &arguments)
      : account(arguments.text("account", "/dev/null"), std::ios::app),
        repeatSeconds(arguments.number("repeat", INFINITY)) {
    for (const auto &text : arguments.list("faults")) faults.push_back(Fault::parse(text));
    account.precision(12);
  }

  int64_t position() const { return moved + dropped; }

  bool away() const { return secondsNow() < awayUntilSeconds; }

  // One line of the account: the event, the samples moved so far, and a value.
  template <typename Value>
  void note(const std::string &event, const Value &value) {
    std::lock_guard<std::mutex> lock(accountGuard);
    account << event << ' ' << moved << ' ' << value << std::endl;
  }

  void drop(const std::string &why, int64_t count) {
    dropped += count;
    note("drop:" + why, count);
  }

  double samplesToNextFault(double rateHz) const {
    if (faults.empty()) return INFINITY;
    const size_t round = faultsTaken / faults.size();
    const double at = faults[faultsTaken % faults.size()].atSeconds;
    return std::round((round == 0 ? at : at + round * repeatSeconds) * rateHz) - position();
  }

  const Fault &takeFault() { return faults[faultsTaken++ % faults.size()]; }

 private:
  std::mutex accountGuard;
  std::ofstream account;
  std::vector<Fault> faults;
  double repeatSeconds;
  size_t faultsTaken = 0;
};
