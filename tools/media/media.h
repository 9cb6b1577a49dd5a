#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "codec/track_info.h"
#include "gst/glue/pointers.h"
#include "tools/cli/file_error.h"

namespace snhc {

enum class TrackKind : std::uint8_t { face, mesh, video, audio, other };

/// How a face or mesh track is stored.
enum class TrackSyntax : std::uint8_t { extended, iso, text };

struct Track {
  int index = 0;  ///< its place among the demuxer's pads
  TrackKind kind = TrackKind::other;
  TrackSyntax syntax = TrackSyntax::extended;
  CapsPtr caps;
  /// GStreamer's image-orientation tag, or empty.
  std::string orientation;
  /// As stored, before any rotation; 0 by 0 for a track without pictures.
  TrackInfo picture;

  long frames = 0;  ///< packets, for audio; for meshes, see read_mesh_track()
  long keys = 0;
  long frames_with_face = 0;
  std::uint64_t bytes = 0;
  double seconds = 0;
  /// The packets that bring a face track's first head, and the time that they stand for.
  std::uint64_t setup_bytes = 0;
  double setup_seconds = 0;
  /// Of `bytes`. The rest is parameters, with the keys' headers.
  std::uint64_t head_bytes = 0;
  std::uint64_t retouch_bytes = 0;

  /// Bits a second after the set-up; nothing if no time follows it.
  [[nodiscard]] std::optional<double> bit_rate() const;
};

struct Media {
  Path file;
  /// By the container's word; 0 if it has none.
  double seconds = 0;
  std::vector<Track> tracks;

  /// The first of its kind that has frames, or null.
  [[nodiscard]] const Track* find(TrackKind kind) const;
  /// The first track of the `preferred` kind, or else ordinary video, a face or a mesh track.
  /// Throws FileError if it has none of them.
  [[nodiscard]] const Track& pictures(TrackKind preferred) const;
};

}  // namespace snhc
