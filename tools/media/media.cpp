#include "tools/media/media.h"

#include <algorithm>

namespace snhc {

std::optional<double> Track::bit_rate() const {
  if (bytes == setup_bytes || seconds <= setup_seconds) return std::nullopt;
  return 8.0 * static_cast<double>(bytes - setup_bytes) / (seconds - setup_seconds);
}

const Track* Media::find(TrackKind kind) const {
  const auto found = std::find_if(tracks.begin(), tracks.end(), [kind](const Track& track) {
    return track.kind == kind && track.bytes > 0;
  });
  return found == tracks.end() ? nullptr : &*found;
}

const Track& Media::pictures(TrackKind preferred) const {
  for (const TrackKind kind : {preferred, TrackKind::video, TrackKind::face, TrackKind::mesh}) {
    if (const Track* track = find(kind)) return *track;
  }
  throw FileError(file, "has no video");
}

}  // namespace snhc
