#include "tracker/outline_corners.h"

#include <algorithm>
#include <queue>

#include "mesh2d/polygon.h"

namespace snhc {
namespace {

/// A run of corners that one side stands for. Indices go on past the polygon's end.
struct Stretch {
  float error = -1;  ///< negative if no corner lies between the ends
  int first = 0;
  int last = 0;
  int farthest = 0;

  auto operator<=>(const Stretch&) const = default;
};

Stretch measure(std::span<const Point> polygon, int first, int last) {
  const auto at = [&](int index) { return polygon[index % polygon.size()]; };
  Stretch stretch{.first = first, .last = last};
  for (int i = first + 1; i < last; ++i) {
    const float error = length(at(i) - nearest_on_segment(at(i), at(first), at(last)));
    if (error > stretch.error) stretch = {error, first, last, i};
  }
  return stretch;
}

}  // namespace

std::vector<int> main_corners(std::span<const Point> polygon, float tolerance, int most) {
  const int count = static_cast<int>(polygon.size());
  // The point farthest from any other is a true corner, wherever the list happens to start.
  const int start = measure(polygon, 0, count).farthest;
  std::vector<int> kept{start};
  std::priority_queue<Stretch> open;
  open.push(measure(polygon, start, start + count));
  while (kept.size() < 3 || (std::ssize(kept) < most && open.top().error > tolerance)) {
    const Stretch worst = open.top();
    open.pop();
    kept.push_back(worst.farthest % count);
    open.push(measure(polygon, worst.first, worst.farthest));
    open.push(measure(polygon, worst.farthest, worst.last));
  }
  std::ranges::sort(kept);
  return kept;
}

}  // namespace snhc
