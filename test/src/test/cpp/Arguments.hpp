#pragma once

#include <SoapySDR/Types.hpp>
#include <sstream>
#include <string>
#include <vector>

// The key=value pairs that the radio was opened with.
struct Arguments {
  SoapySDR::Kwargs values;

  std::string text(const std::string &key, const std::string &otherwise = "") const {
    const auto found = values.find(key);
    return found == values.end() ? otherwise : found->second;
  }

  double number(const std::string &key, double otherwise) const {
    return values.count(key) ? std::stod(values.at(key)) : otherwise;
  }

  bool flag(const std::string &key, bool otherwise) const {
    return values.count(key) ? values.at(key) == "true" : otherwise;
  }

  // Items are joined by '+', as commas part the pairs.
  std::vector<std::string> list(const std::string &key) const {
    std::vector<std::string> items;
    std::istringstream joined(text(key));
    for (std::string item; std::getline(joined, item, '+');) items.push_back(item);
    return items;
  }
};
