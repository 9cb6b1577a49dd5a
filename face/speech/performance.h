#pragma once

#include <deque>

#include "face/speech/bookmark_track.h"
#include "face/speech/idle_motion.h"
#include "face/speech/lip_track.h"
#include "face/speech/utterance.h"

namespace snhc {

/// Lays utterances and their bookmarks on one line of time, and gives its sound and its face frame
/// by frame. Times are in seconds, and what has been given is forgotten.
class Performance {
 public:
  /// Utterances come in order, at one sample rate. A bookmark that no word follows starts where
  /// the utterance ends.
  void add(Utterance utterance, const std::vector<Bookmark>& bookmarks, double start);

  /// When the last bookmark's transition is over.
  [[nodiscard]] double bookmarks_end() const { return bookmarks_.end(); }

  FapFrame face(double start, double end, bool with_idle_motion);
  /// `count` samples from number `first` on, with silence between utterances.
  std::vector<std::int16_t> sound(std::int64_t first, std::size_t count);

 private:
  struct Sound {
    std::int64_t first;
    std::vector<std::int16_t> samples;
  };

  std::deque<Sound> sounds_;
  LipTrack lips_;
  BookmarkTrack bookmarks_;
  IdleMotion idle_;
};

}  // namespace snhc
