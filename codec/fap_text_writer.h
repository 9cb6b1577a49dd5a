#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "codec/face_frame.h"

namespace snhc {

/// The first line of a .fap file. It is padded to one length whatever the arguments, so that it
/// can be written over once they are known. The rate is rounded to six digits.
std::string fap_text_header(double frames_per_second, std::uint64_t frame_count);

/// One frame of a .fap file: a line of 68 flags, then a line with `index` and the flagged values.
std::string fap_text_frame(std::uint64_t index, const FapFrame& faps);

/// Starts the name of a column or key that holds a unit's intensity. Readers pass these over.
constexpr std::string_view kUnitPrefix = "unit.";

/// Values are written only if there is one for each name. Names need no quoting.
struct UnitIntensities {
  std::span<const std::string> names;
  std::span<const float> values;
};

/// The row of column names of a CSV file, and the row of a frame.
std::string fap_csv_header(std::span<const std::string> units = {});
std::string fap_csv_row(double seconds, const FapFrame& faps, const UnitIntensities& units = {});

/// One frame of a JSON Lines file.
std::string fap_json_line(double seconds, const FapFrame& faps, const UnitIntensities& units = {});

/// To six decimals at most, with a point in every locale.
std::string number_text(double value);

}  // namespace snhc
