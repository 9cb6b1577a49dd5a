#include "mesh2d/hole_fill.h"

#include <algorithm>
#include <vector>

namespace snhc {
namespace {

struct Estimate {
  float value = 0;
  float trust = 0;  ///< 0 to 1
};

Plane<Estimate> pulled(const Plane<Estimate>& fine) {
  Plane<Estimate> coarse((fine.width() + 1) / 2, (fine.height() + 1) / 2);
  for (int y = 0; y < fine.height(); ++y) {
    for (int x = 0; x < fine.width(); ++x) {
      Estimate& sum = coarse.at(x / 2, y / 2);
      sum.value += fine.at(x, y).value * fine.at(x, y).trust;
      sum.trust += fine.at(x, y).trust;
    }
  }
  for (int y = 0; y < coarse.height(); ++y) {
    for (int x = 0; x < coarse.width(); ++x) {
      Estimate& sum = coarse.at(x, y);
      if (sum.trust > 0) sum = {sum.value / sum.trust, std::min(1.0F, sum.trust / 2)};
    }
  }
  return coarse;
}

void push(const Plane<Estimate>& coarse, Plane<Estimate>& fine) {
  const auto beside = [](int at, int size) {
    return std::clamp(at / 2 + (at % 2) * 2 - 1, 0, size - 1);
  };
  for (int y = 0; y < fine.height(); ++y) {
    const Estimate* near = coarse.row(y / 2);
    const Estimate* far = coarse.row(beside(y, coarse.height()));
    for (int x = 0; x < fine.width(); ++x) {
      Estimate& own = fine.at(x, y);
      if (own.trust >= 1) continue;
      const int side = beside(x, coarse.width());
      const float smooth =
          (9 * near[x / 2].value + 3 * near[side].value + 3 * far[x / 2].value + far[side].value) /
          16;
      own.value = smooth + own.trust * (own.value - smooth);
    }
  }
}

/// The pull-push method: average what is known into ever smaller copies, and enlarge them back.
void fill_plane(PlaneSpan<std::uint8_t> plane, const Plane<std::uint8_t>& keep, int keep_step) {
  std::vector<Plane<Estimate>> levels;
  levels.emplace_back(plane.width, plane.height);
  for (int y = 0; y < plane.height; ++y) {
    for (int x = 0; x < plane.width; ++x) {
      levels[0].at(x, y) = {static_cast<float>(plane.at(x, y)),
                            static_cast<float>(keep.at(x * keep_step, y * keep_step)) / 255};
    }
  }
  while (levels.back().width() > 1 || levels.back().height() > 1) {
    levels.push_back(pulled(levels.back()));
  }
  if (levels.back().at(0, 0).trust <= 0) return;
  for (std::size_t level = levels.size() - 1; level > 0; --level)
    push(levels[level], levels[level - 1]);
  for (int y = 0; y < plane.height; ++y) {
    for (int x = 0; x < plane.width; ++x) {
      plane.at(x, y) = static_cast<std::uint8_t>(std::min(255.0F, levels[0].at(x, y).value + 0.5F));
    }
  }
}

}  // namespace

void fill_holes(const PictureSpan& picture, const Plane<std::uint8_t>& keep) {
  fill_plane(picture.y, keep, 1);
  fill_plane(picture.cb, keep, 2);
  fill_plane(picture.cr, keep, 2);
}

}  // namespace snhc
