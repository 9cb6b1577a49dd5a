// The .fap form: a header, then a line of flags and a line of values for each frame.

#include <algorithm>
#include <cmath>
#include <utility>

#include "codec/fap_text_syntax.h"

namespace snhc {
namespace {

using Words = std::vector<std::string_view>;
using Flags = decltype(FapFrame::sent);

/// What a line lacks if it gives FAP 1 as one number.
constexpr std::size_t kLaterVisemeFields = 3;

Words words_before_comment(std::string_view text) {
  return split_words(text.substr(0, text.find('#')));
}

bool is_flag(std::string_view word) { return word == "0" || word == "1"; }

Flags read_flags(const TextLine& line) {
  Words words = words_before_comment(line.text);
  // Greta writes one flag too many.
  if (words.size() == kFapCount + 1 && words.back() == "0") words.pop_back();
  if (words.size() != kFapCount) {
    line.fail("a line of 68 flags is due, but this has " + std::to_string(words.size()) + " items");
  }
  Flags flags;
  for (int number = 1; number <= kFapCount; ++number) {
    const std::string_view word = words[number - 1];
    if (!is_flag(word)) {
      line.fail("flag " + std::to_string(number) + " is " + quoted_text(word) + ", not 0 or 1");
    }
    flags[number] = word == "1";
  }
  return flags;
}

double read_whole_number(const TextLine& line, std::string_view word, const std::string& name) {
  const double value = read_number(line, word);
  if (value < 0 || value != std::round(value)) {
    line.fail(name + " must be a whole number from 0 up, not " + quoted_text(word));
  }
  return value;
}

/// The name may hold spaces, so the rate and the count are taken from the end.
FapTextHeader read_header(const TextLine& line) {
  const std::string_view text = trimmed(line.text);
  const Words words = split_words(text.substr(0, text.find(" # ")));
  if (!parse_number(words[0]) || words.size() == 2) {
    line.fail("a .fap file starts with its version, name, frame rate and frame count, not " +
              quoted_text(line.text));
  }
  if (words.size() == 1) return {.frame_rate = {}, .frame_count = {}, .has_clock = true};
  const std::string_view rate_word = words[words.size() - 2];
  const std::optional<double> rate = parse_number(rate_word);
  if (!rate || *rate < 1 / kMaxTextFrameRate || *rate > kMaxTextFrameRate) {
    line.fail("the frame rate must be from 0.001 to 1000, not " + quoted_text(rate_word));
  }
  return {rate, read_whole_number(line, words.back(), "the frame count")};
}

class ClassicSyntax final : public FapTextSyntax {
 public:
  std::optional<FapRecord> read(const TextLine& line) override {
    if (flags_) return read_values(line, *std::exchange(flags_, std::nullopt));
    const bool is_first = last_line_.number == 0;
    last_line_.number = line.number;
    if (is_first && !looks_like_flags(line)) {
      header_ = read_header(line);
    } else {
      flags_ = read_flags(line);
    }
    return std::nullopt;
  }

  void finish() const override {
    if (flags_) last_line_.fail("the file ends before the values of these flags");
  }

  [[nodiscard]] FapTextHeader header() const override { return header_; }

 private:
  static bool looks_like_flags(const TextLine& line) {
    const Words words = split_words(line.text);
    return words.size() > 1 && is_flag(words[0]) && is_flag(words[1]);
  }

  FapRecord read_values(const TextLine& line, const Flags& flags) {
    const Words words = words_before_comment(line.text);
    const auto is_flagged = [&](const FapField& field) { return flags[field.number]; };
    std::size_t due = 1 + std::ranges::count_if(fap_fields(), is_flagged);
    if (flags[fap("viseme")]) {
      // The first viseme decides for the file, so that a later line that is cut short is noticed.
      if (!short_viseme_) short_viseme_ = words.size() + kLaterVisemeFields == due;
      if (*short_viseme_) due -= kLaterVisemeFields;
    }
    if (words.size() != due) {
      line.fail("has " + std::to_string(words.size()) + " numbers, but the flags on line " +
                std::to_string(last_line_.number) + " call for " + std::to_string(due) +
                ", with the frame number");
    }
    FapRecord record{{line.number, {}}, read_whole_number(line, words[0], "the frame number")};
    auto word = words.begin() + 1;
    for (const FapField& field : fap_fields()) {
      const bool left_out =
          field.number == fap("viseme") && field.part > 0 && short_viseme_ == true;
      if (is_flagged(field) && !left_out) record.set(field, read_number(line, *word++));
    }
    return record;
  }

  FapTextHeader header_;
  TextLine last_line_;          ///< the number of the last that held no values
  std::optional<Flags> flags_;  ///< while their values are due
  std::optional<bool> short_viseme_;
};

}  // namespace

std::unique_ptr<FapTextSyntax> make_fap_syntax() { return std::make_unique<ClassicSyntax>(); }

}  // namespace snhc
