#include "tracker/scene_sketch.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace snhc {
namespace {

/// A cell is the mean of this many samples across and down, whatever the picture's size.
constexpr int kSamples = 8;
constexpr std::size_t kCells = SceneSketch().cells.size();

float mean_luma(const SceneSketch& sketch) {
  float sum = 0;
  for (const auto& cell : sketch.cells) sum += cell[0];
  return sum / kCells;
}

/// By how much the light of `darker` must rise to match; a dark picture is not stretched for ever.
float gain_between(const SceneSketch& darker, const SceneSketch& brighter) {
  constexpr float kMostGain = 6;
  std::array<float, kCells> gains{};
  for (std::size_t cell = 0; cell < kCells; ++cell)
    gains[cell] = (brighter.cells[cell][0] + 1) / (darker.cells[cell][0] + 1);
  std::ranges::nth_element(gains, gains.begin() + kCells / 2);
  return std::min(gains[kCells / 2], kMostGain);
}

}  // namespace

SceneSketch sketch_of(const PictureView& picture) {
  constexpr int kAcross = SceneSketch::kColumns * kSamples;
  constexpr int kDown = SceneSketch::kRows * kSamples;
  std::array<std::array<int, 3>, kCells> sums{};
  for (int row = 0; row < kDown; ++row) {
    const int y = (2 * row + 1) * picture.height() / (2 * kDown);
    for (int column = 0; column < kAcross; ++column) {
      const int x = (2 * column + 1) * picture.width() / (2 * kAcross);
      std::array<int, 3>& sum = sums[row / kSamples * SceneSketch::kColumns + column / kSamples];
      sum[0] += std::max(0, picture.y.at(x, y) - 16);
      sum[1] += picture.cb.at(x / 2, y / 2) - 128;
      sum[2] += picture.cr.at(x / 2, y / 2) - 128;
    }
  }
  SceneSketch sketch;
  for (std::size_t cell = 0; cell < kCells; ++cell) {
    std::ranges::transform(sums[cell], sketch.cells[cell].begin(),
                           [](int sum) { return static_cast<float>(sum) / (kSamples * kSamples); });
  }
  return sketch;
}

float scene_difference(const SceneSketch& one, const SceneSketch& other) {
  const bool is_darker = mean_luma(one) < mean_luma(other);
  const SceneSketch& darker = is_darker ? one : other;
  const SceneSketch& brighter = is_darker ? other : one;
  const float gain = gain_between(darker, brighter);
  const float limit = 0.1F * mean_luma(brighter) + 6;
  float changed = 0;
  for (std::size_t cell = 0; cell < kCells; ++cell) {
    const auto gap = [&](int channel) {
      return brighter.cells[cell][channel] - gain * darker.cells[cell][channel];
    };
    if (std::hypot(gap(0), gap(1), gap(2)) > limit) ++changed;
  }
  return changed / kCells;
}

bool CutDetector::is_cut(const SceneSketch& sketch) {
  constexpr float kSuddenChange = 0.2F;
  const float difference = std::exchange(has_begun_, true) ? scene_difference(last_, sketch) : 0;
  const bool is_sudden = difference > last_difference_ + kSuddenChange;
  last_ = sketch;
  // A cut does not raise the bar for one that follows at once, as after a flash.
  last_difference_ = is_sudden ? std::min(difference, kSuddenChange) : difference;
  return is_sudden;
}

}  // namespace snhc
