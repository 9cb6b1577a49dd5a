#include "face/formats/ply_file.h"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>

#include "face/formats/model_folder.h"
#include "face/formats/model_text.h"

namespace snhc {
namespace {

PlyType type_of(std::string_view word) {
  struct Entry {
    std::string_view name;
    std::string_view sized_name;
    PlyType type;
  };
  constexpr std::array<Entry, 8> kTypes{{{"char", "int8", {1, true, false}},
                                         {"uchar", "uint8", {1, false, false}},
                                         {"short", "int16", {2, true, false}},
                                         {"ushort", "uint16", {2, false, false}},
                                         {"int", "int32", {4, true, false}},
                                         {"uint", "uint32", {4, false, false}},
                                         {"float", "float32", {4, true, true}},
                                         {"double", "float64", {8, true, true}}}};
  for (const auto& [name, sized_name, type] : kTypes) {
    if (word == name || word == sized_name) return type;
  }
  throw DataError(quoted_text(word) + " is no PLY type");
}

}  // namespace

int PlyElement::find(std::initializer_list<std::string_view> names) const {
  for (int index = 0; index < std::ssize(properties); ++index) {
    if (std::ranges::count(names, properties[index].name) > 0) return index;
  }
  return -1;
}

PlyFile::PlyFile(ByteSpan bytes) : rest_(as_text(bytes)) {
  constexpr std::size_t kLongestMark = 4;
  const bool is_marked = !rest_.starts_with("ply");
  if (is_marked && rest_.substr(0, kLongestMark).find_first_of(std::string_view("\xEF\xFE\0", 3)) !=
                       std::string_view::npos)
    rest_ = utf8_text(bytes, store_);
  rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\r\n"), rest_.size()));
  const bool has_cr = rest_.starts_with("ply\r") && !rest_.starts_with("ply\r\n");
  if (trimmed(take_line(rest_)) != "ply") throw DataError("it does not start with \"ply\"");
  for (;;) {
    if (rest_.empty()) throw DataError("its header is cut short");
    const std::string_view from_line = rest_;
    std::string_view line = take_line(rest_);
    // Binary data may start with the byte of an LF.
    if (has_cr) rest_ = from_line.substr(std::min(line.size() + 1, from_line.size()));
    const std::string keyword(take_word(line));
    if (keyword == "end_header") break;
    read_header_line(keyword, line);
  }
  is_text_ = format_ == "ascii";
  is_big_endian_ = format_ == "binary_big_endian";
  if (!is_text_ && !is_big_endian_ && format_ != "binary_little_endian")
    throw DataError(quoted_text(format_) + " is no PLY format");
  if (is_text_ && !is_marked) rest_ = utf8_text(bytes.last(rest_.size()), store_);
}

void PlyFile::read_header_line(const std::string& keyword, std::string_view rest) {
  if (keyword == "format") {
    format_ = take_word(rest);
    if (const std::string_view version = take_word(rest); parse_number(version).value_or(1) >= 2)
      throw DataError("it has PLY version " + quoted_text(version) + "; only version 1 is read");
  } else if (keyword == "element") {
    const std::string name(take_word(rest));
    const std::int64_t count = integer_of(take_word(rest));
    if (count < 0 || count > std::ssize(rest_))
      throw DataError("it is cut short: there is no room for " + std::to_string(count) + " of " +
                      quoted_text(name));
    elements_.push_back({name, static_cast<std::size_t>(count), {}});
  } else if (keyword == "property") {
    if (elements_.empty()) throw DataError("its header has a property before any element");
    PlyProperty& property = elements_.back().properties.emplace_back();
    std::string_view word = take_word(rest);
    if (word == "list") {
      property.length_type = type_of(take_word(rest));
      word = take_word(rest);
    }
    property.type = type_of(word);
    property.name = lower_case(take_word(rest));
  } else if (keyword == "comment" && lower_case(take_word(rest)) == "texturefile") {
    textures_.emplace_back(trimmed(rest));
  }
}

double PlyFile::next(const PlyType& type) {
  if (is_text_) {
    const std::string_view word = take_word(rest_);
    if (word.empty()) throw DataError("the file is cut short");
    // Scanners write NaN in properties that nobody reads, such as normals.
    double value = 0;
    const char* const last = word.data() + word.size();
    const auto [end, error] = std::from_chars(word.data(), last, value);
    return error == std::errc() && end == last ? value : float_of(word);
  }
  if (rest_.size() < type.size) throw DataError("the file is cut short");
  std::uint64_t bits = 0;
  for (std::size_t at = 0; at < type.size; ++at)
    bits = bits << 8 | static_cast<std::uint8_t>(rest_[is_big_endian_ ? at : type.size - 1 - at]);
  rest_.remove_prefix(type.size);
  if (type.is_real) {
    return type.size == sizeof(double) ? std::bit_cast<double>(bits)
                                       : std::bit_cast<float>(static_cast<std::uint32_t>(bits));
  }
  const double range = std::ldexp(1, 8 * static_cast<int>(type.size));
  const auto value = static_cast<double>(bits);
  return type.is_signed && value >= range / 2 ? value - range : value;
}

void PlyFile::read(const PlyElement& element, PlyRow& row) {
  row.resize(element.properties.size());
  for (std::size_t index = 0; index < row.size(); ++index) {
    const PlyProperty& property = element.properties[index];
    const double length = property.length_type.size > 0 ? next(property.length_type) : 1;
    if (length != std::floor(length) || length < 0) throw DataError("a list has no proper length");
    if (length > static_cast<double>(rest_.size())) throw DataError("the file is cut short");
    check_limit(static_cast<std::size_t>(length), 3 * kMaxModelTriangles, "numbers in a list");
    row[index].resize(static_cast<std::size_t>(length));
    for (double& value : row[index]) value = next(property.type);
  }
}

void PlyFile::finish() {
  if (is_text_ && parse_number(take_word(rest_)))
    throw DataError("it has more numbers than its header says");
}

}  // namespace snhc
