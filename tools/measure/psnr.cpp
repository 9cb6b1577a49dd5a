#include "tools/measure/psnr.h"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace snhc {
namespace {

class SquaredError {
 public:
  void add_row(const LumaView& a, const LumaView& b, int y, int begin, int end) {
    const std::uint8_t* row_a = a.row(y);
    const std::uint8_t* row_b = b.row(y);
    for (int x = begin; x < end; ++x) sum_ += (row_a[x] - row_b[x]) * (row_a[x] - row_b[x]);
    pixels_ += std::max(end - begin, 0);
  }

  [[nodiscard]] bool empty() const { return pixels_ == 0; }
  [[nodiscard]] double psnr() const {
    if (sum_ == 0) return kMaxPsnr;
    return std::min(kMaxPsnr, 10 * std::log10(255.0 * 255.0 * pixels_ / sum_));
  }

 private:
  std::int64_t sum_ = 0;
  std::int64_t pixels_ = 0;
};

/// One side of the hull, from top to bottom. `points` are sorted by y; `side` is 1 or -1.
std::vector<Point> hull_side(const std::vector<Point>& points, float side) {
  std::vector<Point> chain;
  for (const Point& c : points) {
    while (chain.size() >= 2) {
      const Point& a = chain[chain.size() - 2];
      const Point& b = chain.back();
      if (side * ((b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x)) > 0) break;
      chain.pop_back();
    }
    chain.push_back(c);
  }
  return chain;
}

/// Where the side crosses the height `y`.
std::optional<float> crossing(const std::vector<Point>& chain, float y) {
  for (std::size_t i = 1; i < chain.size(); ++i) {
    const Point& a = chain[i - 1];
    const Point& b = chain[i];
    if (a.y <= y && y < b.y) return a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y);
  }
  return std::nullopt;
}

}  // namespace

double psnr(const LumaView& a, const LumaView& b) {
  SquaredError error;
  for (int y = 0; y < a.height; ++y) error.add_row(a, b, y, 0, a.width);
  return error.psnr();
}

std::optional<double> psnr_in_hull(const LumaView& a, const LumaView& b,
                                   std::vector<Point> points) {
  std::sort(points.begin(), points.end(),
            [](const Point& p, const Point& q) { return std::tie(p.y, p.x) < std::tie(q.y, q.x); });
  const std::vector<Point> left = hull_side(points, -1);
  const std::vector<Point> right = hull_side(points, 1);
  const auto column = [&a](float x) {
    return static_cast<int>(std::ceil(std::clamp(x - 0.5F, 0.0F, static_cast<float>(a.width))));
  };
  SquaredError error;
  for (int y = 0; y < a.height; ++y) {
    const std::optional<float> begin = crossing(left, y + 0.5F);
    const std::optional<float> end = crossing(right, y + 0.5F);
    if (begin && end) error.add_row(a, b, y, column(*begin), column(*end));
  }
  return error.empty() ? std::nullopt : std::optional(error.psnr());
}

}  // namespace snhc
