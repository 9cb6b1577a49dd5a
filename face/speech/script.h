#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "codec/face_frame.h"
#include "codec/text_lines.h"

namespace snhc {

/// How a bookmark's FAP gets to its amplitude. The numbers are those in the text.
enum class Curve : std::uint8_t { linear = 1, triangular, hermite };

/// A change of one FAP, which starts with the next word.
struct Bookmark {
  std::size_t offset = 0;  ///< bytes into its passage's text
  int fap = 0;             ///< 2 to 68
  int amplitude = 0;       ///< of FAPs 3 to 68
  Expression expression;   ///< of FAP 2
  int milliseconds = 0;    ///< until the amplitude is reached
  Curve curve = Curve::linear;

  bool operator==(const Bookmark&) const = default;
};

/// What is spoken in one breath: a sentence or a few.
struct Passage {
  std::string text;  ///< UTF-8 on one line, without its bookmarks
  std::vector<Bookmark> bookmarks;

  bool operator==(const Passage&) const = default;
};

/// The text with its bookmarks in place, as ScriptReader reads it.
std::string script_of(const Passage& passage);

/// Cuts text with bookmarks into passages, in the same places however its bytes arrive. It takes
/// the encodings that TextLines does. See docs/speech.md.
class ScriptReader {
 public:
  static constexpr std::size_t kLongestPassage = 1000;  ///< bytes

  void push(ByteSpan bytes) { lines_.push(bytes); }
  /// No more will be pushed.
  void finish();
  /// Nothing if more bytes are needed, or all are read. Throws a DataError with the line and
  /// column of a malformed bookmark.
  [[nodiscard]] std::optional<Passage> next();

 private:
  /// A bookmark whose `>` has not come yet.
  struct Opened {
    std::string place;
    std::string fields;
  };

  void read_line(const TextLine& line);
  void read_field_byte(Opened& opened, char byte);
  void read_text_byte(char byte);
  void cut(std::size_t offset);

  TextLines lines_{std::size_t{1} << 24};
  bool finished_ = false;
  std::optional<Opened> opened_;
  Passage pending_;
  std::deque<Passage> ready_;
};

}  // namespace snhc
