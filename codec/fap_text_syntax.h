#pragma once

#include <memory>
#include <optional>

#include "codec/fap_text_fields.h"

namespace snhc {

constexpr double kMaxTextFrameRate = 1000;

/// What a file says before its first frame.
struct FapTextHeader {
  std::optional<double> frame_rate;
  std::optional<double> frame_count;
  bool has_clock = false;  ///< the header is one number, a clock's reading in milliseconds
  std::vector<std::string> other_columns = {};  ///< which name no FAP, and are passed over
};

/// The grammar of one text form. Any fault is a DataError with the line's number.
class FapTextSyntax {
 public:
  virtual ~FapTextSyntax() = default;

  /// Takes each line that is not blank or a comment, and gives the frame that it ends.
  virtual std::optional<FapRecord> read(const TextLine& line) = 0;
  /// Throws if the file may not end here.
  virtual void finish() const {}
  [[nodiscard]] virtual FapTextHeader header() const { return {}; }
};

/// Its positions are frame numbers or milliseconds.
std::unique_ptr<FapTextSyntax> make_fap_syntax();
// Their positions are seconds.
std::unique_ptr<FapTextSyntax> make_csv_syntax();
std::unique_ptr<FapTextSyntax> make_jsonl_syntax();

}  // namespace snhc
