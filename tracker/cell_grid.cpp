#include "tracker/cell_grid.h"

#include <cmath>

#include "mesh2d/visibility.h"

namespace snhc {
namespace {

/// Samples squares of the object from the pyramid level whose pixels are nearest in size to theirs.
class Sampler {
 public:
  Sampler(const MeshShape& shape, const SmoothPyramid& picture, const Nodes& nodes, int level)
      : shape_(shape), nodes_(nodes) {
    const float zoom = std::log2(std::clamp(shape.scale(nodes), 1e-3F, 1e3F));
    const int source = std::clamp(level + static_cast<int>(std::lround(zoom)), picture.finest(),
                                  picture.coarsest());
    plane_ = picture.level(source);
    shrink_ = std::ldexp(1.0F, -source);
    for (int triangle = 0; triangle < std::ssize(shape.triangles()); ++triangle) {
      steps_.emplace_back(shape.stretch(triangle, nodes) * std::ldexp(1.0F, level - source));
    }
  }

  /// A square that reaches a little over the picture's edge repeats the border.
  template <int Side>
  [[nodiscard]] std::optional<Eigen::Array<float, Side, Side>> square(
      const SurfacePoint& point) const {
    const Eigen::Array2f last(static_cast<float>(plane_.width) - 1.001F,
                              static_cast<float>(plane_.height) - 1.001F);
    const Eigen::Array2f centre = shrink_ * shape_.place(point, nodes_).array() - 0.5F;
    if (last.minCoeff() < 0 || !(centre >= 0.5F && centre <= last - 0.5F).all()) return {};
    using Square = Eigen::Array<float, Side, Side>;
    static const Square kAcross =
        (Eigen::Array<float, Side, 1>::LinSpaced(0, Side - 1) - (Side - 1) / 2.0F)
            .replicate(1, Side);
    static const Square kDown = kAcross.transpose();
    const Eigen::Matrix2f& step = steps_[point.triangle];
    const Square x = (centre.x() + step(0, 0) * kAcross + step(0, 1) * kDown).max(0).min(last.x());
    const Square y = (centre.y() + step(1, 0) * kAcross + step(1, 1) * kDown).max(0).min(last.y());
    const Eigen::Array<int, Side, Side> left = x.template cast<int>();
    const Eigen::Array<int, Side, Side> top = y.template cast<int>();
    std::array<Square, 4> corners;
    for (int index = 0; index < Side * Side; ++index) {
      const float* pixel = &plane_.at(left(index), top(index));
      corners[0](index) = pixel[0];
      corners[1](index) = pixel[1];
      corners[2](index) = pixel[plane_.stride];
      corners[3](index) = pixel[plane_.stride + 1];
    }
    const Square right_share = x - left.template cast<float>();
    const Square upper = corners[0] + right_share * (corners[1] - corners[0]);
    const Square lower = corners[2] + right_share * (corners[3] - corners[2]);
    return upper + (y - top.template cast<float>()) * (lower - upper);
  }

 private:
  const MeshShape& shape_;
  const Nodes& nodes_;
  PlaneSpan<const float> plane_;
  float shrink_ = 1;
  std::vector<Eigen::Matrix2f> steps_;  ///< for each triangle, from a cell's pixels to the plane's
};

Visibility coverage(const MeshShape& shape, const Eigen::Vector2f& corner, float pixel,
                    const Box& box) {
  std::vector<DrawnVertex> vertices;
  for (const auto& node : shape.origins().colwise()) {
    vertices.push_back({(node.x() - corner.x()) / pixel, (node.y() - corner.y()) / pixel});
  }
  std::vector<Triangle> anticlockwise = shape.triangles();
  for (Triangle& corners : anticlockwise) std::swap(corners[1], corners[2]);
  Visibility covered;
  rasterise(vertices, anticlockwise, box, covered);
  return covered;
}

}  // namespace

CellGrid::CellGrid(const MeshShape& shape, const MeshLocator& locator, int level)
    : shape_(shape), level_(level) {
  constexpr float kFewestPixels = 4;
  const float pixel = std::ldexp(1.0F, level);
  const float side = kCellSide * pixel;
  // On whole pixels of the level, so that the first picture is sampled without blur.
  const Eigen::Vector2f corner =
      ((shape.origins().rowwise().minCoeff() / pixel).array().floor() - kCellSide) * pixel;
  const Eigen::Vector2f extent = shape.origins().rowwise().maxCoeff() - corner;
  columns_ = static_cast<int>(std::ceil(extent.x() / side)) + 1;
  rows_ = static_cast<int>(std::ceil(extent.y() / side)) + 1;
  const Visibility covered =
      coverage(shape, corner, pixel, {0, 0, columns_ * kCellSide, rows_ * kCellSide});
  for (int row = 1; row < rows_ - 1; ++row) {
    for (int column = 1; column < columns_ - 1; ++column) {
      const CellPatch inside = CellPatch::NullaryExpr([&](Eigen::Index x, Eigen::Index y) {
        const int triangle = covered.triangle.at(column * kCellSide + static_cast<int>(x),
                                                 row * kCellSide + static_cast<int>(y));
        return triangle == kNoTriangle ? 0.0F : 1.0F;
      });
      if (inside.sum() < kFewestPixels) continue;
      const Eigen::Vector2f centre =
          corner + side * (Eigen::Vector2i(column, row).cast<float>().array() + 0.5F).matrix();
      cells_.push_back({row * columns_ + column, locate(locator, centre), inside});
    }
  }
}

SurfacePoint locate(const MeshLocator& locator, const Eigen::Vector2f& origin) {
  const MeshPlace place = locator.locate({origin.x(), origin.y()}).value();
  return {place.triangle, {place.weights[0], place.weights[1], place.weights[2]}};
}

void CellGrid::sample(const SmoothPyramid& picture, const Nodes& nodes,
                      std::vector<std::optional<CellPatch>>& patches) const {
  const Sampler sampler(shape_, picture, nodes, level_);
  patches.resize(cells_.size());
  for (std::size_t cell = 0; cell < cells_.size(); ++cell)
    patches[cell] = sampler.square<kCellSide>(cells_[cell].centre);
}

void CellGrid::take_looks(const SmoothPyramid& picture, const Nodes& nodes,
                          const std::function<bool(std::size_t)>& is_wanted,
                          std::vector<CellLook>& looks) const {
  const Sampler sampler(shape_, picture, nodes, level_);
  for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
    if (!is_wanted(cell)) continue;
    const auto wide = sampler.square<kCellSide + 2>(cells_[cell].centre);
    if (!wide) continue;
    const auto from = [&](int x, int y) { return wide->block<kCellSide, kCellSide>(x, y); };
    const CellPatch& inside = cells_[cell].inside;
    CellLook& look = looks[cell];
    look.is_known = true;
    look.luma = inside * from(1, 1);
    look.across = inside * (from(2, 1) - from(0, 1)) / 2;
    look.down = inside * (from(1, 2) - from(1, 0)) / 2;
    const float shared = (look.across * look.down).sum();
    look.structure << look.across.square().sum(), shared, shared, look.down.square().sum();
  }
}

}  // namespace snhc
