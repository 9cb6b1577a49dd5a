#pragma once

#include <array>

#include "codec/picture.h"

namespace snhc {

/// A picture's mean colours on a coarse grid.
struct SceneSketch {
  static constexpr int kColumns = 16;
  static constexpr int kRows = 12;

  /// Luma above black, and signed Cb and Cr.
  std::array<std::array<float, 3>, std::size_t{kColumns} * kRows> cells{};
};

SceneSketch sketch_of(const PictureView& picture);

/// The share of the cells that differ by more than the strength of the light explains.
float scene_difference(const SceneSketch& one, const SceneSketch& other);

/// Tells a cut from motion, which builds up over several pictures.
class CutDetector {
 public:
  /// Takes each picture's sketch in turn. The first is no cut.
  bool is_cut(const SceneSketch& sketch);

 private:
  SceneSketch last_;
  float last_difference_ = 0;
  bool has_begun_ = false;
};

}  // namespace snhc
