#include "codec/text_lines.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include "codec/error.h"

namespace snhc {
namespace {

constexpr std::string_view kSpace = " \t\f\v";
constexpr char32_t kDosEndOfFile = 0x1A;
constexpr char32_t kReplacement = 0xFFFD;
/// Codes 0x80 to 0x9F of Windows-1252. Its other codes are Unicode's.
constexpr std::u32string_view kWindows1252 =
    U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";

/// What word processors and web pages put for plain characters, and marks that show nothing.
constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kPlainForms{
    {{"\uFEFF", ""}, {"\u200B", ""}, {"\u00A0", " "}, {"\u202F", " "}, {"\u2212", "-"}}};

void append_utf8(std::string& text, char32_t code) {
  if (code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) code = kReplacement;
  if (code < 0x80) return text.push_back(static_cast<char>(code));
  const int tail = 1 + (code >= 0x800) + (code >= 0x10000);
  text += static_cast<char>((0xFF80 >> tail) | (code >> (6 * tail)));
  for (int i = tail - 1; i >= 0; --i) text += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
}

bool is_utf8(std::string_view text) {
  int owed = 0;
  for (const std::uint8_t byte : text) {
    if ((owed > 0) != ((byte & 0xC0) == 0x80)) return false;
    if (byte == 0xC0 || byte == 0xC1 || byte > 0xF4) return false;
    owed = owed > 0 ? owed - 1 : (byte >= 0xC0) + (byte >= 0xE0) + (byte >= 0xF0);
  }
  return owed == 0;
}

std::string from_windows_1252(std::string_view text) {
  std::string result;
  for (const std::uint8_t byte : text) {
    append_utf8(result, byte >= 0x80 && byte < 0xA0 ? kWindows1252[byte - 0x80] : byte);
  }
  return result;
}

void make_plain(std::string& text) {
  for (const auto& [fancy, plain] : kPlainForms) {
    for (auto at = text.find(fancy); at != std::string::npos; at = text.find(fancy, at)) {
      text.replace(at, fancy.size(), plain);
    }
  }
}

bool may_group_thousands(std::string_view text) {
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  const std::size_t comma = text.find(',');
  return comma >= 1 && comma <= 3 && text.size() == comma + 4 && text[0] != '0' &&
         text.find_first_not_of("0123456789,") == std::string_view::npos;
}

}  // namespace

void TextLine::fail(const std::string& fault) const {
  throw DataError("line " + std::to_string(number) + ": " + fault);
}

void TextLines::push(ByteSpan bytes) {
  bytes_.erase(bytes_.begin(), bytes_.begin() + static_cast<std::ptrdiff_t>(used_));
  used_ = 0;
  bytes_.insert(bytes_.end(), bytes.begin(), bytes.end());
}

/// Without a mark, the first character is taken to be ASCII, whose zero bytes tell the encoding.
bool TextLines::detect_encoding() {
  if (bytes_.size() < 4 && !finished_) return false;
  const auto at = [&](std::size_t index) { return index < bytes_.size() ? bytes_[index] : 1; };
  big_endian_ = at(0) == 0 || (at(0) == 0xFE && at(1) == 0xFF);
  const bool wide = big_endian_ || at(1) == 0 || (at(0) == 0xFF && at(1) == 0xFE);
  const bool wider = big_endian_ ? at(0) == 0 && at(1) == 0 : at(2) == 0 && at(3) == 0;
  unit_size_ = wide ? 2 << wider : 1;
  return true;
}

std::optional<char32_t> TextLines::next_unit() {
  if (bytes_.size() - used_ < unit_size_) return std::nullopt;
  char32_t unit = 0;
  for (std::size_t i = 0; i < unit_size_; ++i) {
    unit = unit << 8 | bytes_[used_ + (big_endian_ ? i : unit_size_ - 1 - i)];
  }
  used_ += unit_size_;
  return unit;
}

void TextLines::append(char32_t unit) {
  if (unit == kDosEndOfFile) return;
  if (unit < '\t') line_.fail("this is binary data, or text in more than one encoding");
  if (line_.text.size() >= longest_line_) {
    line_.fail("is longer than " + std::to_string(longest_line_) + " bytes");
  }
  if (unit_size_ == 1) return line_.text.push_back(static_cast<char>(unit));
  const char32_t high = std::exchange(high_surrogate_, 0);
  if (high != 0 && unit >> 10 == 0xDC00 >> 10) {
    return append_utf8(line_.text, 0x10000 + ((high & 0x3FF) << 10 | (unit & 0x3FF)));
  }
  if (high != 0) append_utf8(line_.text, kReplacement);
  if (unit >> 10 == 0xD800 >> 10) {
    high_surrogate_ = unit;
  } else {
    append_utf8(line_.text, unit);
  }
}

TextLine TextLines::end_line() {
  TextLine line = std::exchange(line_, {line_.number + 1, {}});
  if (std::ranges::any_of(line.text, [](std::uint8_t byte) { return byte >= 0x80; })) {
    if (!is_utf8(line.text)) line.text = from_windows_1252(line.text);
    make_plain(line.text);
  }
  return line;
}

std::optional<TextLine> TextLines::next() {
  if (unit_size_ == 0 && !detect_encoding()) return std::nullopt;
  while (const auto unit = next_unit()) {
    const bool after_cr = std::exchange(after_cr_, *unit == '\r');
    if (*unit == '\n' && after_cr) continue;
    if (*unit == '\n' || *unit == '\r') return end_line();
    append(*unit);
  }
  if (!finished_) return std::nullopt;
  if (used_ < bytes_.size()) line_.fail("the text ends inside a character");
  if (line_.text.empty()) return std::nullopt;
  return end_line();
}

std::vector<TextLine> text_lines(ByteSpan bytes) {
  TextLines reader;
  reader.push(bytes);
  reader.finish();
  std::vector<TextLine> lines;
  while (auto line = reader.next()) lines.push_back(std::move(*line));
  return lines;
}

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(kSpace), text.size()));
  return text.substr(0, text.find_last_not_of(kSpace) + 1);
}

std::vector<std::string_view> split_words(std::string_view text) {
  std::vector<std::string_view> words;
  for (auto start = text.find_first_not_of(kSpace); start != std::string_view::npos;) {
    const std::size_t end = text.find_first_of(kSpace, start);
    words.push_back(text.substr(start, end - start));
    start = text.find_first_not_of(kSpace, end);
  }
  return words;
}

std::string quoted_text(std::string_view text) {
  std::size_t length = 40;
  if (text.size() <= length) return '"' + std::string(text) + '"';
  while (length > 0 && (text[length] & 0xC0) == 0x80) --length;
  return '"' + std::string(text.substr(0, length)) + "...\"";
}

std::optional<double> parse_number(std::string_view text) {
  if (may_group_thousands(text)) return std::nullopt;
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  std::string plain(text);
  std::ranges::replace(plain, ',', '.');
  double value = 0;
  const char* end = plain.data() + plain.size();
  const auto result = std::from_chars(plain.data(), end, value);
  if (result.ec != std::errc{} || result.ptr != end || !std::isfinite(value)) return std::nullopt;
  return value;
}

double read_number(const TextLine& line, std::string_view text) {
  if (const auto value = parse_number(text)) return *value;
  if (may_group_thousands(text)) {
    line.fail("the comma in " + quoted_text(text) +
              " may mark decimals or thousands; write a point, or no mark");
  }
  line.fail(quoted_text(text) + " is not a finite number");
}

}  // namespace snhc
