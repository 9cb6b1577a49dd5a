#pragma once

#include <cstdint>
#include <vector>

#include "codec/picture.h"

namespace snhc {

/// A picture's luma, smoothed and halved again and again. A pixel of level k spans 2^k of the
/// picture's.
class SmoothPyramid {
 public:
  /// Makes the levels from `finest` on, until a side would fall under 4 pixels.
  void build(PlaneSpan<const std::uint8_t> luma, int finest);

  [[nodiscard]] int finest() const { return finest_; }
  [[nodiscard]] int coarsest() const { return finest_ + static_cast<int>(levels_.size()) - 1; }
  [[nodiscard]] PlaneSpan<const float> level(int index) const {
    return levels_[index - finest_].view();
  }

 private:
  int finest_ = 0;
  std::vector<Plane<float>> levels_;
};

}  // namespace snhc
