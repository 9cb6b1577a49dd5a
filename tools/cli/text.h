#pragma once

#include <iomanip>
#include <sstream>
#include <string>

namespace snhc {

inline std::string decimal(double value, int places) {
  std::ostringstream text;
  text << std::fixed << std::setprecision(places) << value;
  return text.str();
}

/// As in "1 frame" and "2 frames".
inline std::string counted(long count, const std::string& noun) {
  return std::to_string(count) + " " + noun + (count == 1 ? "" : "s");
}

inline std::string kilobytes(double bytes) { return decimal(bytes / 1000, 1) + " kB"; }
inline std::string kilobits(double bit_rate) { return decimal(bit_rate / 1000, 2) + " kbit/s"; }

}  // namespace snhc
