#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "codec/bytes.h"
#include "codec/text_lines.h"
#include "face/formats/model_limits.h"
#include "face/geometry.h"

namespace snhc {

inline std::string_view as_text(ByteSpan bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

/// The text in UTF-8, from any encoding that TextLines reads. It lies in `bytes` or in `store`.
std::string_view utf8_text(ByteSpan bytes, std::string& store);

/// Cuts the first line from `text`, and returns it without its LF, CRLF or CR.
std::string_view take_line(std::string_view& text);
/// The same for a statement of OBJ or MTL, which a backslash continues. It lies in `text` or in
/// `joined`. Counts its lines in `lines`.
std::string_view take_statement(std::string_view& text, std::string& joined, std::size_t& lines);
/// Cuts the first word from `text`. It is empty if there is none.
std::string_view take_word(std::string_view& text);

/// These throw a DataError that quotes `word` unless it is a finite number of that type.
float float_of(std::string_view word);
std::int64_t integer_of(std::string_view word);
/// Cuts three numbers from `text`.
Vec3 take_point(std::string_view& text);

/// Calls `visit` with the first word and the rest of each statement that is no comment.
/// Errors get the line's number.
template <typename Visit>
void for_each_statement(ByteSpan bytes, Visit&& visit) {
  std::string store;
  std::string joined;
  std::string_view text = utf8_text(bytes, store);
  for (std::size_t number = 0; !text.empty();) {
    std::string_view line = take_statement(text, joined, number);
    try {
      const std::string_view keyword = take_word(line);
      if (!keyword.empty() && keyword[0] != '#') visit(keyword, trimmed(line));
    } catch (const DataError& error) {
      throw DataError("line " + std::to_string(number) + ": " + error.what());
    }
  }
}

}  // namespace snhc
