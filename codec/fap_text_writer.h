#pragma once

#include <cstdint>
#include <string>

#include "codec/face_frame.h"

namespace snhc {

/// The first line of a .fap file. It is padded to one length whatever the arguments, so that it
/// can be written over once they are known. The rate is rounded to six digits.
std::string fap_text_header(double frames_per_second, std::uint64_t frame_count);

/// One frame of a .fap file: a line of 68 flags, then a line with `index` and the flagged values.
std::string fap_text_frame(std::uint64_t index, const FapFrame& faps);

/// The row of column names of a CSV file, and the row of a frame.
std::string fap_csv_header();
std::string fap_csv_row(double seconds, const FapFrame& faps);

/// One frame of a JSON Lines file.
std::string fap_json_line(double seconds, const FapFrame& faps);

/// To six decimals at most, with a point in every locale.
std::string number_text(double value);

}  // namespace snhc
