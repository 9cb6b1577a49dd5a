#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "codec/text_lines.h"
#include "face/speech/pho_text.h"
#include "face/speech/retiming.h"

namespace snhc {

/// When the user wants each part of a script to be heard, in seconds from the stream's start.
class GivenTimes {
 public:
  virtual ~GivenTimes() = default;

  /// Retimes the script's next utterance and gives its start, or nothing if it needs no times.
  /// Throws DataError if the times are not for this text.
  std::optional<double> fit(Utterance& utterance);
  /// Whether all have been used.
  [[nodiscard]] virtual bool is_spent() const = 0;

 private:
  /// Uses up the times that belong to this utterance.
  virtual std::vector<SpeechStretch> take_for(const Utterance& utterance) = 0;
};

class WordTimes final : public GivenTimes {
 public:
  /// Reads lines of `start end word`. Throws DataError, with the line's number.
  explicit WordTimes(ByteSpan text);

  [[nodiscard]] bool is_spent() const override { return words_.empty(); }

 private:
  struct Word {
    TextLine line;  ///< with the word alone as its text
    double start;
    double end;
  };

  std::vector<SpeechStretch> take_for(const Utterance& utterance) override;

  std::deque<Word> words_;
};

/// Phonemes are matched by their mouth shapes, so they may be in any alphabet, and need not be just
/// those that the synthesiser chooses.
class PhonemeTimes final : public GivenTimes {
 public:
  /// Throws DataError if it has only pauses.
  explicit PhonemeTimes(const PhoText& text);

  [[nodiscard]] bool is_spent() const override { return visemes_.empty(); }

 private:
  std::vector<SpeechStretch> take_for(const Utterance& utterance) override;

  std::deque<TimedViseme> visemes_;
};

}  // namespace snhc
