#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "codec/fap_text_syntax.h"
#include "codec/track_info.h"

namespace snhc {

/// Reads FAPs from text in constant memory, as frames at a steady rate. The file's first frame
/// starts the stream, and a frame that the file leaves out sends nothing. See
/// docs/formats/fap-text.md.
class FapTextReader {
 public:
  /// `frame_rate` serves a file that states none. With 0 it is found from the times, or else is 25.
  explicit FapTextReader(FapTextFormat format = FapTextFormat::fap, Fraction frame_rate = {});

  /// The pieces may be cut anywhere.
  void push(ByteSpan bytes) { lines_.push(bytes); }
  /// No more will be pushed.
  void finish();
  /// Nothing if more bytes are needed, or all are read. Throws DataError, with the line's number.
  [[nodiscard]] std::optional<FapFrame> next();

  // These are settled once next() has given a frame, or has reached the end.
  [[nodiscard]] Fraction frame_rate() const { return rate_; }
  /// The header's word, which may be wrong.
  [[nodiscard]] std::optional<double> stated_frame_count() const;

  /// What was read in a way that the user should know of, a line each, since the last call.
  [[nodiscard]] std::vector<std::string> take_warnings();

 private:
  bool read_record();
  void warn_of_start();
  void settle_rate();
  [[nodiscard]] bool counts_milliseconds() const;
  [[nodiscard]] std::uint64_t index_of(const FapRecord& record) const;
  void check_end();

  bool timed_;  ///< positions are seconds
  bool rate_given_;
  Fraction rate_;
  TextLines lines_;
  std::unique_ptr<FapTextSyntax> syntax_;
  std::deque<FapRecord> records_;  ///< read, but not yet given
  std::uint64_t record_count_ = 0;
  std::uint64_t frame_count_ = 0;  ///< given so far
  double first_position_ = 0;
  double last_position_ = 0;
  double frames_per_position_ = 0;  ///< 0 until the rate is settled
  bool finished_ = false;
  bool end_checked_ = false;
  bool rounded_ = false;
  std::vector<std::string> warnings_;
};

/// Whether these first bytes of a file are those of a .fap file.
bool starts_like_fap_text(ByteSpan bytes);

}  // namespace snhc
