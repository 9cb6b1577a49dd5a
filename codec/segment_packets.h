#pragma once

#include <cstddef>
#include <vector>

#include "codec/retouch_model.h"
#include "codec/segment_model.h"

/// A segment's code is escaped as a whole, and then cut evenly into one piece for each frame.
namespace snhc {

/// The encoder keeps pieces within this, which leaves a sample room for part of a head.
constexpr std::size_t kMaxPieceSize = 4000;

std::vector<Bytes> cut_segment(ByteSpan code, std::size_t frame_count);

/// Decodes the segments from one key to the next. Its calls throw DataError for damage, after which
/// it is of no more use.
class SegmentReader {
 public:
  SegmentReader(int quant, int scene_count, bool retouched)
      : model_(quant, scene_count), retouches_(retouched) {}

  /// The segment's frames if this is its last piece, and otherwise none.
  std::vector<FaceFrame> add(ByteSpan piece);
  /// The pieces that the segment still lacks, cut from the start of `bytes`. Gives none, and
  /// changes nothing, if they may go on beyond it.
  std::vector<Bytes> take_rest(ByteSpan bytes);
  [[nodiscard]] bool is_between_segments() const { return pieces_.empty(); }

 private:
  [[nodiscard]] Bytes joined() const;

  SegmentModel model_;
  RetouchModel retouches_;
  std::vector<Bytes> pieces_;
};

}  // namespace snhc
