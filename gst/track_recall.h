#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "codec/track_info.h"
#include "gst/stored_track.h"

namespace snhc {

/// Fetches for a decoder the earlier samples that a seek has passed over.
class TrackRecall {
 public:
  /// The number of the key that a sample starts (codec/key_place.h), or nothing for any other
  /// sample, also a damaged one.
  using KeyNumber = std::optional<std::uint32_t> (*)(ByteSpan sample);

  /// The key at which the decoder has landed.
  struct Landing {
    std::uint32_t number;
    std::optional<GstClockTimeDiff> time;  ///< stream time
    Fraction frame_rate;
  };

  enum class Extent : std::uint8_t {
    wrapped,  ///< the key and the wrapped samples after it, which hold its head or texture
    all,      ///< up to the next key
  };

  TrackRecall(GstElement* element, KeyNumber key_number);

  /// Gives `take` the first buffer after a seek. If that is no key, the samples from the key before
  /// it go first. That befalls a track in Matroska when the seek went by another track's keys.
  /// It does not throw.
  GstFlowReturn enter(BufferPtr buffer, const GstSegment& segment,
                      const std::function<GstFlowReturn(BufferPtr)>& take);
  /// The samples from the key with this number on, or none if they cannot be had.
  std::vector<Bytes> fetch(std::uint32_t number, Extent extent, const Landing& landing);
  /// Another stream has begun.
  void forget();

 private:
  StoredTrack* track();
  [[nodiscard]] std::optional<std::uint32_t> number_of(const StoredTrack::Sample& sample) const;
  /// From the last key at or before `time` to the first sample after it. The track goes on there.
  std::vector<StoredTrack::Sample> samples_up_to(GstClockTimeDiff time);
  /// The same for some time that belongs to this key.
  std::vector<StoredTrack::Sample> find_key(std::uint32_t number, const Landing& landing);

  ObjectPtr<GstPad> pad_;
  KeyNumber key_number_;
  std::unique_ptr<StoredTrack> track_;  ///< opened when it is first needed
  bool has_no_file_ = false;
};

}  // namespace snhc
