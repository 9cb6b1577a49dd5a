#include "tracker/object_search.h"

#include <Eigen/Geometry>
#include <cmath>
#include <numbers>
#include <span>

#include "codec/vectorise.h"

namespace snhc {
namespace {

/// The thumbnail has between this many pixels a side and twice as many.
constexpr float kThumbnailSide = 11;
constexpr float kWorkOfFrame = 2e7F;
constexpr float kLeastCorrelation = 0.45F;
constexpr std::size_t kMostFindings = 2;

constexpr int kTurns = 24;
constexpr std::array kSizes{1.0F, 0.82F, 1.22F, 0.67F, 1.5F, 0.55F, 1.83F};
/// Each turn and size, of the last shape and of the first.
constexpr std::size_t kPoseCount = 2 * kTurns * kSizes.size();

/// Small turns come first.
Nodes in_pose(std::size_t pose, const Nodes& last, const Nodes& first) {
  const int turn = static_cast<int>(pose / 2 / kSizes.size());
  const int steps = turn % 2 == 0 ? -turn / 2 : (turn + 1) / 2;
  const Eigen::Rotation2Df rotation(2 * std::numbers::pi_v<float> * static_cast<float>(steps) /
                                    kTurns);
  return (kSizes[pose / 2 % kSizes.size()] * rotation.matrix())
      .lazyProduct(pose % 2 == 0 ? last : first);
}

Plane<float> with_border(PlaneSpan<const float> plane, const Eigen::Array2i& border) {
  Plane<float> wide(plane.width + 2 * border.x(), plane.height + 2 * border.y());
  for (int y = 0; y < wide.height(); ++y) {
    const float* row = plane.row(std::clamp(y - border.y(), 0, plane.height - 1));
    for (int x = 0; x < wide.width(); ++x)
      wide.at(x, y) = row[std::clamp(x - border.x(), 0, plane.width - 1)] - 128;
  }
  return wide;
}

/// For each place in a row: the sum of the picture under the samples, of its square, and of the
/// product.
SNHC_VECTORISED void sum_row(const float* row, std::span<const int> offsets,
                             std::span<const float> lumas, Plane<float>& sums) {
  const int width = sums.width();
  sums.assign(width, 3);
  float* __restrict plain = sums.row(0);
  float* __restrict squares = sums.row(1);
  float* __restrict products = sums.row(2);
  for (std::size_t sample = 0; sample < offsets.size(); ++sample) {
    const float* __restrict seen = row + offsets[sample];
    const float luma = lumas[sample];
    for (int x = 0; x < width; ++x) {
      plain[x] += seen[x];
      squares[x] += seen[x] * seen[x];
      products[x] += seen[x] * luma;
    }
  }
}

}  // namespace

ObjectSearch::ObjectSearch(const MeshShape& shape, const MeshLocator& locator,
                           const SmoothPyramid& first_picture)
    : shape_(shape),
      level_(std::clamp(std::ilogb(std::sqrt(shape.area()) / kThumbnailSide),
                        first_picture.finest(), first_picture.coarsest())) {
  const PlaneSpan<const float> plane = first_picture.level(level_);
  const Eigen::AlignedBox2f bounds(shape.origins().rowwise().minCoeff(),
                                   shape.origins().rowwise().maxCoeff());
  float sum = 0;
  for (int y = 0; y < plane.height; ++y) {
    for (int x = 0; x < plane.width; ++x) {
      const Eigen::Vector2f origin =
          (Eigen::Array2i(x, y).cast<float>() + 0.5F) * std::ldexp(1.0F, level_);
      if (!bounds.contains(origin)) continue;
      const SurfacePoint point = locate(locator, origin);
      if (point.weights.minCoeff() < 0) continue;
      samples_.push_back({point, plane.at(x, y)});
      sum += plane.at(x, y);
    }
  }
  float squares = 1e-3F;
  for (Sample& sample : samples_) {
    sample.luma -= sum / static_cast<float>(samples_.size());
    squares += sample.luma * sample.luma;
  }
  for (Sample& sample : samples_) sample.luma /= std::sqrt(squares);
}

ObjectSearch::Finding ObjectSearch::slide(const SmoothPyramid& picture, const Nodes& nodes) const {
  const int zoom =
      static_cast<int>(std::lround(std::log2(std::clamp(shape_.scale(nodes), 1e-3F, 1e3F))));
  const int level = std::clamp(level_ + zoom, picture.finest(), picture.coarsest());
  const float pixel = std::ldexp(1.0F, level);
  Nodes places(2, samples_.size());
  for (Eigen::Index index = 0; index < places.cols(); ++index)
    places.col(index) = shape_.place(samples_[index].point, nodes) / pixel;
  const Eigen::Vector2f corner = places.rowwise().minCoeff();
  const Eigen::Array2Xi pixels = (places.colwise() - corner).array().round().cast<int>();
  const Eigen::Array2i size = pixels.rowwise().maxCoeff() + 1;
  const PlaneSpan<const float> plane = picture.level(level);
  // The object may stick out of the picture by a quarter.
  const Eigen::Array2i border = size / 4;
  const Eigen::Array2i range = Eigen::Array2i(plane.width, plane.height) + 2 * border - size + 1;
  if (range.minCoeff() < 1) return {};

  const Plane<float> wide = with_border(plane, border);
  std::vector<int> offsets;
  std::vector<float> lumas;
  for (Eigen::Index index = 0; index < pixels.cols(); ++index) {
    offsets.push_back(pixels(1, index) * wide.width() + pixels(0, index));
    lumas.push_back(samples_[index].luma);
  }
  const auto count = static_cast<float>(samples_.size());
  Finding best{.nodes = {}, .work = count * static_cast<float>(range.prod())};
  Eigen::Array2i best_place(0, 0);
  Plane<float> sums(range.x(), 3);
  for (int y = 0; y < range.y(); ++y) {
    sum_row(wide.row(y), offsets, lumas, sums);
    for (int x = 0; x < range.x(); ++x) {
      const float spread = sums.at(x, 1) - sums.at(x, 0) * sums.at(x, 0) / count;
      const float correlation = sums.at(x, 2) / std::sqrt(std::max(spread, count));
      if (correlation <= best.correlation) continue;
      best.correlation = correlation;
      best_place = {x, y};
    }
  }
  best.nodes =
      nodes.colwise() + pixel * (((best_place - border).cast<float>() + 0.5F).matrix() - corner);
  return best;
}

std::vector<Nodes> ObjectSearch::search(const SmoothPyramid& picture, const Nodes& last) {
  if (samples_.empty()) return {};
  std::vector<Finding> findings{slide(picture, last), slide(picture, shape_.origins())};
  for (float work = 0; work < kWorkOfFrame && findings.size() < kPoseCount / 4;) {
    findings.push_back(slide(picture, in_pose(next_pose_++ % kPoseCount, last, shape_.origins())));
    work += findings.back().work;
  }
  std::ranges::stable_sort(findings, std::greater(), &Finding::correlation);
  std::vector<Nodes> likely;
  for (Finding& finding : findings) {
    if (finding.correlation < kLeastCorrelation || likely.size() == kMostFindings) break;
    if (shape_.is_unfolded(finding.nodes)) likely.push_back(std::move(finding.nodes));
  }
  return likely;
}

}  // namespace snhc
