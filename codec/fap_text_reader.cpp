#include "codec/fap_text_reader.h"

#include <cmath>
#include <utility>

#include "codec/error.h"
#include "codec/fap_text_writer.h"
#include "codec/frame_rate_guess.h"

namespace snhc {
namespace {

/// Enough to tell 29.97 from 30 by times in milliseconds.
constexpr std::size_t kRowsForRate = 256;
/// A longer gap is taken for a slip of the pen.
constexpr double kMaxGapSeconds = 3600;
/// How far a time may lie from its frame at a rate that was only guessed: what rounding explains.
constexpr double kMaxOffsetSeconds = 0.01;

std::unique_ptr<FapTextSyntax> make_syntax(FapTextFormat format) {
  if (format == FapTextFormat::csv) return make_csv_syntax();
  return format == FapTextFormat::jsonl ? make_jsonl_syntax() : make_fap_syntax();
}

/// In a table a comment needs a space after its mark, since spreadsheets write faults as #N/A.
bool has_content(const TextLine& line, bool in_table = false) {
  const std::string_view text = trimmed(line.text);
  if (in_table && text.size() > 1 && text[0] == '#') return text[1] != ' ';
  return !text.empty() && !text.starts_with('#');
}

}  // namespace

FapTextReader::FapTextReader(FapTextFormat format, Fraction frame_rate)
    : timed_(format != FapTextFormat::fap),
      rate_given_(frame_rate.numerator > 0),
      rate_(rate_given_ ? frame_rate : TrackInfo{}.frame_rate),
      syntax_(make_syntax(format)) {}

void FapTextReader::finish() {
  lines_.finish();
  finished_ = true;
}

std::optional<FapFrame> FapTextReader::next() {
  if (frames_per_position_ == 0) {
    const std::size_t wanted = timed_ && !rate_given_ ? kRowsForRate : 2;
    while (records_.size() < wanted && read_record()) {
    }
    if (records_.size() < wanted && !finished_) return std::nullopt;
    settle_rate();
    warn_of_start();
  }
  if (records_.empty() && !read_record()) {
    if (finished_ && !std::exchange(end_checked_, true)) check_end();
    return std::nullopt;
  }
  const bool in_gap = index_of(records_.front()) > frame_count_;
  ++frame_count_;
  if (in_gap) return FapFrame{};
  const FapFrame faps = records_.front().faps;
  records_.pop_front();
  return faps;
}

bool FapTextReader::read_record() {
  while (const std::optional<TextLine> line = lines_.next()) {
    std::optional<FapRecord> record =
        has_content(*line, timed_) ? syntax_->read(*line) : std::nullopt;
    if (!record) continue;
    if (record_count_++ == 0) {
      first_position_ = record->position;
    } else if (record->position <= last_position_) {
      line->fail(std::string(timed_ ? "the time " : "the frame number ") +
                 number_text(record->position) + " does not come after " +
                 number_text(last_position_));
    }
    last_position_ = record->position;
    if ((record->faps.sent & record->faps.released).any()) line->fail("sends and releases one FAP");
    if (record->rounded && !std::exchange(rounded_, true)) {
      warnings_.push_back("values are rounded to whole numbers, first on line " +
                          std::to_string(line->number));
    }
    records_.push_back(std::move(*record));
    return true;
  }
  return false;
}

void FapTextReader::warn_of_start() {
  for (const std::string& name : syntax_->header().other_columns) {
    warnings_.push_back("the column " + quoted_text(name) + " names no FAP and is left out");
  }
  if (first_position_ > (timed_ ? 0 : 1) && !counts_milliseconds()) {
    warnings_.push_back("the file starts at " + std::string(timed_ ? "time " : "frame ") +
                        number_text(first_position_) + ", which becomes 0");
  }
}

void FapTextReader::settle_rate() {
  if (const std::optional<double> stated = syntax_->header().frame_rate) {
    rate_ = rate_fraction(*stated);
  } else if (timed_ && !rate_given_ && records_.size() > 1) {
    std::vector<double> times;
    times.reserve(records_.size());
    for (const FapRecord& record : records_) times.push_back(record.position);
    rate_ = rate_of_times(times);
  } else if (!rate_given_ && records_.size() > 1) {
    warnings_.emplace_back("the file states no frame rate, so 25 is taken; framerate sets another");
  }
  if (timed_) {
    frames_per_position_ = per_second(rate_);
  } else {
    frames_per_position_ = counts_milliseconds() ? per_second(rate_) / 1000 : 1;
  }
}

/// Only .fap files without a full header do, and their first step shows it.
bool FapTextReader::counts_milliseconds() const {
  const FapTextHeader header = syntax_->header();
  if (timed_ || header.frame_rate) return false;
  if (records_.size() < 2) return header.has_clock;
  const double step = records_[1].position - records_[0].position;
  return step > 1 && (header.has_clock || std::abs(step - 1000 / per_second(rate_)) < 1);
}

std::uint64_t FapTextReader::index_of(const FapRecord& record) const {
  const double exact = (record.position - first_position_) * frames_per_position_;
  const double index = std::round(exact);
  const double gap = index - static_cast<double>(frame_count_);
  if (!(gap <= kMaxGapSeconds * per_second(rate_))) {
    record.line.fail("comes more than an hour after the frame before it");
  }
  if (gap < 0 ||
      (!rate_given_ && std::abs(exact - index) / per_second(rate_) > kMaxOffsetSeconds)) {
    record.line.fail("the time " + number_text(record.position) +
                     (gap < 0 ? " shares a frame with the one before" : " falls between frames") +
                     " at " + number_text(per_second(rate_)) + " a second; set framerate");
  }
  return static_cast<std::uint64_t>(index);
}

void FapTextReader::check_end() {
  syntax_->finish();
  const std::optional<double> stated = stated_frame_count();
  if (record_count_ == 0 && syntax_->header().frame_count != 0) {
    throw DataError("the text has no frames");
  }
  if (stated && *stated != static_cast<double>(record_count_) &&
      *stated != static_cast<double>(frame_count_)) {
    warnings_.push_back("the header counts " + number_text(*stated) + " frames, but the file has " +
                        std::to_string(record_count_));
  }
}

std::optional<double> FapTextReader::stated_frame_count() const {
  // A writer that cannot go back leaves the count at 0.
  const std::optional<double> count = syntax_->header().frame_count;
  return count == 0 ? std::nullopt : count;
}

std::vector<std::string> FapTextReader::take_warnings() { return std::exchange(warnings_, {}); }

bool starts_like_fap_text(ByteSpan bytes) {
  TextLines lines;
  lines.push(bytes);
  try {
    // Flags are the one sure sign, and at most a header comes before them.
    for (int seen = 0; const std::optional<TextLine> line = lines.next();) {
      if (!has_content(*line)) continue;
      const std::size_t count = split_words(line->text).size();
      if ((count == kFapCount || count == kFapCount + 1) &&
          line->text.find_first_not_of("01 \t") == std::string::npos) {
        return true;
      }
      if (++seen == 2) break;
    }
  } catch (const DataError&) {
    return false;  // it is not text
  }
  return false;
}

}  // namespace snhc
