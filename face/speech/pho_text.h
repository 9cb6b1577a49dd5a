#pragma once

#include <optional>
#include <string>
#include <vector>

#include "codec/bytes.h"
#include "face/speech/lip_track.h"
#include "face/speech/phoneme.h"

namespace snhc {

enum class DurationUnit { seconds, milliseconds };

/// What is not given is found from the whole text.
struct PhoOptions {
  std::optional<Alphabet> alphabet;
  std::optional<DurationUnit> unit;
};

/// Times are in seconds, and each phoneme starts where the last one ends.
struct TimedPhoneme {
  std::string symbol;
  double start = 0;
  double end = 0;
};

struct PhoText {
  Alphabet alphabet = Alphabet::sampa;  ///< has every symbol, so visemes_of() takes them
  DurationUnit unit = DurationUnit::milliseconds;
  std::vector<TimedPhoneme> phonemes;  ///< not empty; pauses too
};

/// Reads a whole .pho file (docs/lip-sync.md): a phoneme and its duration on each line, with
/// MBROLA's pitch points, comments and commands. Throws a DataError that names the line.
PhoText read_pho_text(ByteSpan bytes, const PhoOptions& options = {});

/// Whether the whole lines in these first bytes of a file hold several phonemes. Throws DataError
/// if they hold anything else.
bool starts_like_pho_text(ByteSpan bytes);

LipTrack lip_track_of(const PhoText& text);

}  // namespace snhc
