#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "codec/face_decoder.h"
#include "codec/iso_values.h"
#include "codec/warnings.h"

namespace snhc {

/// Decodes a track in the iso syntax, as FaceDecoder does one in the extended syntax. From the
/// first key on, each packet gives one frame at once. IsoSplitter makes packets of a bare stream.
class IsoDecoder {
 public:
  /// A skipped frame, or a plane with no face, repeats the values before it.
  ///
  /// Throws DataError for a damaged packet. The decoder can go on, as after mark_discontinuity().
  [[nodiscard]] std::vector<DecodedFrame> decode(ByteSpan packet, std::uint64_t packet_id = 0);
  /// No frame is ever held.
  [[nodiscard]] std::vector<DecodedFrame> drain() { return {}; }

  /// Packets were lost. Until the next key, each packet repeats the last good frame.
  void mark_discontinuity() { in_step_ = false; }
  /// For a seek: waits for a key.
  void reset();

  /// As the latest key gave it. The syntax has only a rate.
  [[nodiscard]] const std::optional<TrackInfo>& track() const { return track_; }
  [[nodiscard]] std::vector<std::string> take_warnings() { return warnings_.take(); }

 private:
  FapFrame read_plane(ByteSpan plane);
  FapFrame start_face(const IsoSetup& setup);
  void dequantise(FapFrame& faps);

  std::optional<TrackInfo> track_;
  std::optional<IsoValues> face_;
  int quant_ = 1;
  std::optional<FapFrame> last_;  ///< without what is said only once: releases and definitions
  bool in_step_ = false;
  Warnings warnings_;
};

}  // namespace snhc
