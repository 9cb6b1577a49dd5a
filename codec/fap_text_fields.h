#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "codec/face_frame.h"
#include "codec/text_lines.h"

namespace snhc {

enum class FapTextFormat : std::uint8_t { fap, csv, jsonl };

/// What CSV and JSON Lines put in place of the value of a FAP that is released.
constexpr std::string_view kReleasedWord = "released";

/// One number of a frame in text: a low-level FAP, or a part of FAP 1 or 2.
struct FapField {
  std::string_view name;
  int number = 0;  ///< of its FAP
  int part = 0;    ///< its place among that FAP's fields
  int most = 0;    ///< the largest value of a part
};

/// In the order of a .fap file's line of values.
std::span<const FapField> fap_fields();
/// Null if there is no such field. Case does not matter, and spaces may stand for underscores.
const FapField* find_fap_field(std::string_view name);
/// Whether a column or key has this name, by the same rule.
bool is_field_name(std::string_view given, std::string_view name);

std::int32_t field_value(const FapFrame& faps, const FapField& field);

/// A frame as a text file gives it, before it has a place in the stream.
struct FapRecord {
  TextLine line;        ///< for messages
  double position = 0;  ///< a frame number or a time
  FapFrame faps = {};
  bool rounded = false;  ///< a value had decimals

  /// Marks the field's FAP as sent. Throws DataError for a value that the field cannot hold.
  void set(const FapField& field, double value);
};

}  // namespace snhc
