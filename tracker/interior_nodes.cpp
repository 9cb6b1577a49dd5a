#include "tracker/interior_nodes.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <queue>
#include <set>
#include <utility>

#include "mesh2d/polygon.h"

namespace snhc {
namespace {

constexpr float kSitesPerSpacing = 5;
constexpr float kMostSites = 1 << 20;
constexpr int kRelaxations = 10;
// In spacings:
constexpr float kBoundaryClearance = 0.45F;
constexpr float kNodeClearance = 0.55F;
constexpr float kNodeReach = 1.1F;  // no place is farther from a node, once all are placed

constexpr float kFar = std::numeric_limits<float>::max();

/// One of a fine grid of places that stand for the polygon's inside.
struct Site {
  float spacing = 0;     ///< 0 outside the polygon
  float to_node = kFar;  ///< squared
  int owner = -1;        ///< the nearest node, if that is an interior one
  bool clear = true;     ///< of the boundary
};

class Sites {
 public:
  Sites(std::span<const Point> polygon, const NodeSpacing& spacing, float pitch) {
    const Bounds bounds = bounds_of(polygon);
    const Point size = bounds.size();
    pitch_ = std::max(pitch, std::sqrt(size.x * size.y / kMostSites));
    sites_.assign(1 + static_cast<int>(size.x / pitch_), 1 + static_cast<int>(size.y / pitch_));
    first_ =
        bounds.least + (size - Point{sites_.width() - 1.F, sites_.height() - 1.F} * pitch_) * 0.5F;
    for (int y = 0; y < sites_.height(); ++y) fill_row(polygon, spacing, y);
  }

  [[nodiscard]] float pitch() const { return pitch_; }

  Site& nearest(const Point& point) {
    const Point at = (point - first_) * (1 / pitch_);
    return sites_.at(std::clamp(static_cast<int>(std::lround(at.x)), 0, sites_.width() - 1),
                     std::clamp(static_cast<int>(std::lround(at.y)), 0, sites_.height() - 1));
  }

  /// Calls `visit(site, place)` for the inside sites in a square round `centre`.
  void around(const Point& centre, float reach, auto&& visit) {
    const auto index = [&](float offset, int size) {
      return static_cast<int>(
          std::clamp(std::ceil(offset / pitch_), 0.F, static_cast<float>(size)));
    };
    const Point at = centre - first_;
    const int left = index(at.x - reach, sites_.width());
    const int right = index(at.x + reach, sites_.width());
    const int bottom = index(at.y + reach, sites_.height());
    for (int y = index(at.y - reach, sites_.height()); y < bottom; ++y) {
      for (int x = left; x < right; ++x) {
        if (Site& site = sites_.at(x, y); site.spacing > 0) visit(site, place(x, y));
      }
    }
  }

  void each(auto&& visit) { around(first_, std::numeric_limits<float>::infinity(), visit); }

 private:
  [[nodiscard]] Point place(int x, int y) const {
    return first_ + Point{static_cast<float>(x), static_cast<float>(y)} * pitch_;
  }

  void fill_row(std::span<const Point> polygon, const NodeSpacing& spacing, int y) {
    const float level = place(0, y).y;
    std::vector<float> crossings;
    Point a = polygon.back();
    for (const Point& b : polygon) {
      if ((a.y <= level) != (b.y <= level)) {
        crossings.push_back(a.x + (b.x - a.x) * (level - a.y) / (b.y - a.y));
      }
      a = b;
    }
    std::ranges::sort(crossings);
    std::size_t passed = 0;
    for (int x = 0; x < sites_.width(); ++x) {
      while (passed < crossings.size() && crossings[passed] <= place(x, y).x) ++passed;
      if (passed % 2 == 1) sites_.at(x, y).spacing = spacing.at(place(x, y));
    }
  }

  float pitch_ = 0;
  Point first_;
  Plane<Site> sites_;
};

/// A node may lie anywhere in a clear site's square, and is then rounded, so that is allowed for.
void mark_boundary(Sites& sites, std::span<const Point> boundary, float widest) {
  const float least = sites.pitch() + 0.5F;
  Point a = boundary.back();
  for (const Point& b : boundary) {
    const float reach = length(b - a) / 2 + std::max(least, kBoundaryClearance * widest);
    sites.around((a + b) * 0.5F, reach, [&](Site& site, const Point& place) {
      const float gap = length(place - nearest_on_segment(place, a, b));
      if (gap < std::max(least, kBoundaryClearance * site.spacing)) site.clear = false;
    });
    a = b;
  }
}

void claim(Sites& sites, const Point& node, int owner, float reach) {
  sites.around(node, reach, [&](Site& site, const Point& place) {
    const float squared = dot(place - node, place - node);
    if (squared < site.to_node) {
      site.to_node = squared;
      site.owner = owner;
    }
  });
}

/// Puts each node in the middle of the widest gap that is left.
std::vector<Point> fill_gaps(Sites& sites, std::span<const Point> boundary, float widest,
                             int count) {
  for (const Point& node : boundary) claim(sites, node, -1, 2 * widest);
  struct Gap {
    float width;  ///< in spacings, squared
    Point place;

    bool operator<(const Gap& other) const { return width < other.width; }
  };
  const auto width_at = [&](const Site& site) {
    return std::min(site.to_node, 4 * widest * widest) / (site.spacing * site.spacing);
  };
  std::priority_queue<Gap> gaps;
  const auto offer = [&](const Site& site, const Point& place) {
    if (site.clear && width_at(site) >= kNodeClearance * kNodeClearance &&
        site.to_node >= kLeastNodeGap * kLeastNodeGap) {
      gaps.push({width_at(site), place});
    }
  };
  sites.each(offer);
  std::vector<Point> nodes;
  while (!gaps.empty() && std::ssize(nodes) < count) {
    const Gap gap = gaps.top();
    gaps.pop();
    const Site& site = sites.nearest(gap.place);
    if (width_at(site) < gap.width) {
      offer(site, gap.place);
    } else {
      nodes.push_back(gap.place);
      claim(sites, gap.place, -1, 2 * widest);
    }
  }
  return nodes;
}

/// A step of Lloyd's method: each node moves to the centre of the places that it is nearest to.
void relax(Sites& sites, std::span<const Point> boundary, const NodeSpacing& spacing,
           std::span<Point> nodes) {
  sites.each([](Site& site, const Point&) {
    site.to_node = kFar;
    site.owner = -1;
  });
  for (const Point& node : boundary) claim(sites, node, -1, kNodeReach * spacing.at(node));
  for (int i = 0; i < std::ssize(nodes); ++i) {
    claim(sites, nodes[i], i, kNodeReach * sites.nearest(nodes[i]).spacing);
  }
  std::vector<Point> pulls(nodes.size());
  std::vector<float> weights(nodes.size());
  sites.each([&](const Site& site, const Point& place) {
    if (site.owner < 0) return;
    // Nodes settle at a density that is the square root of the weight.
    const float density = 1 / (site.spacing * site.spacing);
    pulls[site.owner] = pulls[site.owner] + (place - nodes[site.owner]) * (density * density);
    weights[site.owner] += density * density;
  });
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (weights[i] == 0) continue;
    const Point moved = nodes[i] + pulls[i] * (1.5F / weights[i]);  // overshooting settles sooner
    if (const Site& site = sites.nearest(moved); site.spacing > 0 && site.clear) nodes[i] = moved;
  }
}

/// The mean and the greatest density inside a polygon, from a coarse look.
std::pair<double, float> survey_density(std::span<const Point> polygon,
                                        const NodeSpacing& spacing) {
  if (!spacing.density) return {1, 1};
  constexpr float kLooks = 1024;
  const float pitch = std::max(1.F, std::sqrt(static_cast<float>(polygon_area(polygon)) / kLooks));
  double sum = 0;
  int looks = 0;
  float most = 1;
  Sites(polygon, {}, pitch).each([&](const Site&, const Point& place) {
    const float density = spacing.density_at(place);
    sum += density;
    most = std::max(most, density);
    ++looks;
  });
  return {looks > 0 ? sum / looks : 1, most};
}

}  // namespace

double area_by_density(std::span<const Point> polygon, const NodeSpacing& spacing) {
  return polygon_area(polygon) * survey_density(polygon, spacing).first;
}

std::vector<Point> spread_interior_nodes(std::span<const Point> boundary,
                                         const NodeSpacing& spacing, int count) {
  if (count <= 0) return {};
  const float closest = spacing.usual / std::sqrt(survey_density(boundary, spacing).second);
  Sites sites(boundary, spacing, std::max(closest, kLeastNodeGap) / kSitesPerSpacing);
  float widest = 0;
  sites.each([&](const Site& site, const Point&) { widest = std::max(widest, site.spacing); });
  mark_boundary(sites, boundary, widest);
  std::vector<Point> nodes = fill_gaps(sites, boundary, widest, count);
  for (int i = 0; i < kRelaxations; ++i) relax(sites, boundary, spacing, nodes);

  // In rows, so that each node is a short step from the last.
  std::set<std::pair<float, float>> distinct;
  for (const Point& node : nodes) distinct.emplace(to_half_pixels(node).y, to_half_pixels(node).x);
  nodes.clear();
  for (const auto& [y, x] : distinct) nodes.push_back({x, y});
  std::ranges::stable_sort(nodes, {}, [&](const Point& node) {
    const auto row = static_cast<int>(std::floor(node.y / widest));
    return std::pair{row, row % 2 == 0 ? node.x : -node.x};
  });
  return nodes;
}

}  // namespace snhc
