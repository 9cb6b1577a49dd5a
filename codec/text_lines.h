#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "codec/bytes.h"

namespace snhc {

constexpr std::size_t kMaxLineLength = 1 << 16;  ///< bytes

struct TextLine {
  std::uint64_t number = 0;  ///< from 1
  std::string text;          ///< UTF-8, without the line's end

  /// Throws a DataError that reads "line 7: `fault`".
  [[noreturn]] void fail(const std::string& fault) const;
};

/// Turns the bytes of a user's text file into lines, blank ones too. It reads UTF-8, UTF-16 and
/// UTF-32, with or without a byte-order mark, and lines that end in LF, CRLF or CR. A line that is
/// not UTF-8 is taken as Windows-1252, which keeps the ASCII of any other code page. No-break
/// spaces become spaces, and the typographic minus becomes a hyphen.
class TextLines {
 public:
  explicit TextLines(std::size_t longest_line = kMaxLineLength) : longest_line_(longest_line) {}

  /// The pieces may be cut anywhere.
  void push(ByteSpan bytes);
  /// No more will be pushed, so the last line needs no end.
  void finish() { finished_ = true; }
  /// Nothing if more bytes are needed, or all are read. Throws DataError for a line that is too
  /// long or is not text.
  [[nodiscard]] std::optional<TextLine> next();

 private:
  bool detect_encoding();
  std::optional<char32_t> next_unit();
  void append(char32_t unit);
  TextLine end_line();

  std::size_t longest_line_;
  Bytes bytes_;
  std::size_t used_ = 0;       ///< of bytes_
  std::size_t unit_size_ = 0;  ///< 1, 2 or 4 bytes; 0 until it is known
  bool big_endian_ = false;
  bool finished_ = false;
  bool after_cr_ = false;
  char32_t high_surrogate_ = 0;
  TextLine line_{1, {}};
};

/// All the lines of a whole file.
std::vector<TextLine> text_lines(ByteSpan bytes);

std::string_view trimmed(std::string_view text);
/// The parts of `text` between runs of white space.
std::vector<std::string_view> split_words(std::string_view text);
/// `text` in quotes and cut to a length that suits a message.
std::string quoted_text(std::string_view text);

/// A finite number such as -3, +1.5 or 2e3 that fills `text`, whatever the process's locale is.
/// A comma may stand for the point, but not where it could group thousands, as in 1,250.
std::optional<double> parse_number(std::string_view text);
/// The same, or an error on `line` that says what is wrong with `text`.
double read_number(const TextLine& line, std::string_view text);

}  // namespace snhc
