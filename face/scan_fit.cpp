#include "face/scan_fit.h"

#include "face/ear_search.h"
#include "face/feature_mesh.h"
#include "face/rbf.h"

namespace snhc {
namespace {

using Kind = AdaptationStep::Kind;

constexpr std::size_t kLeastCompactPoints = 500;
constexpr double kMarkerWeight = 0.1;
/// Scans are poor on the ears, and clothes cover the neck.
constexpr float kPoorRegionWeight = 0.2F;
/// A tenth of the head's width. A vertex with no scan so near is over a hole.
constexpr float kMatchReach = 1.6F;
/// Of the feature mesh, by iteration. The first has the given points alone.
constexpr std::array kSpacings{5.0F, 5.0F, 3.6F, 2.5F, 1.8F, 1.25F, 0.9F, 0.62F, 0.44F, 0.31F};
constexpr int kCurvedPointsPerStep = 60;

constexpr std::array<std::span<const int>, 6> kOpenings{kUpperLid[kLeft],  kLowerLid[kLeft],
                                                        kUpperLid[kRight], kLowerLid[kRight],
                                                        kInnerUpperLip,    kInnerLowerLip};

bool is_on_lids_or_lips(int vertex) {
  const auto has = [vertex](std::span<const int> line) {
    return std::ranges::find(line, vertex) != line.end();
  };
  return std::ranges::any_of(kOpenings, has) || has(kOuterUpperLip) || has(kOuterLowerLip);
}

class Fitter {
 public:
  Fitter(const Head& head, std::vector<Vec3> start, const SurfaceSearch& scan,
         std::span<const ScanPoint> points)
      : head_(head), scan_(scan), triangles_(outer_triangles(head)), vertices_(std::move(start)) {
    normals_ = smooth_normals(head_, vertices_, triangles_);
    split_points(points);
    is_by_ear_ = vertices_by_ears(head);
    std::vector<int> seeds;
    for (const ScanPoint& point : given_) seeds.push_back(point.vertex);
    nodes_ = subdivide_feature_mesh(vertices_, triangles_, seeds, kSpacings.back());
    Eigen::AlignedBox3f face;
    for (const int vertex : kOval) face.extend(vertices_[vertex]);
    face.extend(vertices_[head.vertex_of(feature("nose_tip"))] + Vec3(0, 0, kMatchReach));
    curved_ = most_curved_points(scan, face, kCurvedPointsPerStep * kSpacings.size());
  }

  ScanFit run() {
    ScanFit fit{vertices_,
                {measure(Kind::calibration, given_.size() + markers_.size())},
                0,
                static_cast<int>(markers_.size())};
    // One step may be worse by chance, as more of the head comes within reach of the scan.
    constexpr int kPatience = 3;
    for (int step = 1; step <= std::ssize(kSpacings) && step <= fit.best_step + kPatience; ++step) {
      fit.steps.push_back(iterate(step - 1));
      if (fit.steps.back().combined_error >= fit.steps[fit.best_step].combined_error) continue;
      fit.best_step = step;
      fit.vertices = vertices_;
    }
    return fit;
  }

 private:
  /// Feature points, lids and lips are fitted, and other points are markers. Where there are no
  /// others, some feature points are spared.
  void split_points(std::span<const ScanPoint> points) {
    constexpr int kFewestToSpare = 20;
    constexpr int kSparedEvery = 6;
    const auto is_other = [&](const ScanPoint& point) {
      return !is_on_lids_or_lips(point.vertex) &&
             std::ranges::count(head_.feature_vertices, point.vertex) == 0;
    };
    const auto others = std::ranges::count_if(points, is_other);
    const bool has_plenty = std::ssize(points) - others >= kFewestToSpare;
    int count = 0;
    for (const ScanPoint& point : points) {
      const bool is_marker =
          others > 0
              ? is_other(point) && (has_plenty || ++count % kSparedEvery == 0)
              : has_plenty && !is_on_lids_or_lips(point.vertex) && ++count % kSparedEvery == 0;
      (is_marker ? markers_ : given_).push_back(point);
    }
  }

  /// A ray there could find an eyeball, a tooth or the other lip.
  [[nodiscard]] bool is_at_opening(const Vec3& place) const {
    constexpr float kMargin = 0.3F;
    return std::ranges::any_of(kOpenings, [&](std::span<const int> line) {
      return distance_to_line(place, vertices_, line) < kMargin;
    });
  }

  /// Returns whether the ray from a vertex found the scan.
  bool cast(int vertex, float reach, std::vector<PointPair>& pairs) const {
    constexpr float kLeastAgreement = 0.4F;
    const Vec3& from = vertices_[vertex];
    if (is_at_opening(from)) return true;
    const auto hit = scan_.along(from, normals_[vertex], reach);
    if (!hit || scan_.normal_of(hit->triangle).normalized().dot(normals_[vertex]) < kLeastAgreement)
      return false;
    pairs.push_back({from, hit->place});
    return true;
  }

  void add_curved_points(int count, float reach, std::vector<PointPair>& pairs) const {
    const SurfaceSearch surface(vertices_, triangles_);
    for (const CurvedPoint& point :
         std::span(curved_).first(std::min<std::size_t>(count, curved_.size()))) {
      const auto hit = surface.along(point.place, point.normal, reach);
      if (hit && !is_at_opening(hit->place)) pairs.push_back({hit->place, point.place});
    }
  }

  /// A global warp would throw about what is far from every pair.
  void hold_far_nodes(std::span<const int> loose, std::vector<PointPair>& pairs) const {
    constexpr float kFree = 7;
    const std::vector<PointPair> found = pairs;
    for (const int vertex : loose) {
      const Vec3& place = vertices_[vertex];
      if (std::ranges::none_of(
              found, [&](const PointPair& pair) { return (pair.from - place).norm() < kFree; }))
        pairs.push_back({place, place});
    }
  }

  void find_ears() {
    for (const Side side : kSides) {
      const std::vector<int> ear = ear_vertices(head_, side);
      if (std::ranges::any_of(given_, [&](const ScanPoint& point) {
            return std::ranges::count(ear, point.vertex) > 0;
          }))
        continue;
      const std::optional<Eigen::Affine3f> move = search_ear(ear, vertices_, normals_, scan_);
      for (const int vertex : head_.feature_vertices) {
        if (move && std::ranges::count(ear, vertex) > 0)
          ear_points_.push_back({vertex, *move * vertices_[vertex]});
      }
    }
  }

  AdaptationStep iterate(int level) {
    constexpr int kLastPinnedLevel = 2;
    constexpr int kEarLevel = 2;
    constexpr float kEarReach = 0.6F;
    const float spacing = kSpacings[level];
    const float reach = std::max(spacing, 0.8F);
    std::vector<PointPair> pairs;
    for (const auto& [vertex, place] : given_) {
      // Later on the surface knows better, but for the lines that it does not show.
      if (level <= kLastPinnedLevel || is_on_lids_or_lips(vertex) || !cast(vertex, reach, pairs))
        pairs.push_back({vertices_[vertex], place});
    }
    if (level == kEarLevel) find_ears();
    if (level >= kEarLevel && level <= kEarLevel + 1) {
      for (const auto& [vertex, place] : ear_points_) pairs.push_back({vertices_[vertex], place});
    }
    std::vector<int> loose;
    for (const FeatureNode& node : nodes_) {
      if (node.spacing < spacing) break;
      if (is_by_ear_[node.vertex]) {
        // Rays there could take the scan's ear for its skull, until the ears are in place.
        if (level > kEarLevel + 1 && head_.parts[node.vertex] == Part::ear)
          cast(node.vertex, kEarReach, pairs);
        continue;
      }
      if (level == 0 || !cast(node.vertex, reach, pairs)) loose.push_back(node.vertex);
    }
    if (level > 1) add_curved_points(kCurvedPointsPerStep * (level - 1), 0.5F, pairs);

    const std::size_t count = pairs.size();
    const Kind kind = count < kLeastCompactPoints ? Kind::biharmonic : Kind::compact;
    if (kind == Kind::biharmonic) {
      std::erase_if(loose, [&, kept = 0](int) mutable { return ++kept > 200; });
      hold_far_nodes(loose, pairs);
      apply(BiharmonicWarp(pairs, 0.1F));
    } else {
      apply(MultilevelWarp(pairs, std::max(7 * spacing, 3.0F), 2, 0.15F));
    }
    return measure(kind, count);
  }

  template <typename Warp>
  void apply(const Warp& warp) {
    for (Vec3& vertex : vertices_) vertex = warp(vertex);
    normals_ = smooth_normals(head_, vertices_, triangles_);
  }

  /// Whether the nearest place is just the border of a hole, off to the side.
  [[nodiscard]] bool is_beside(const SurfaceHit& hit, const Vec3& point) const {
    return hit.distance > 0.1F &&
           std::abs(scan_.normal_of(hit.triangle).normalized().dot(point - hit.place)) <
               0.7F * hit.distance;
  }

  [[nodiscard]] AdaptationStep measure(Kind kind, std::size_t points) const {
    AdaptationStep step{kind, static_cast<int>(points)};
    int count = 0;
    for (int vertex = 0; vertex < head_.vertex_count(); ++vertex) {
      if (normals_[vertex].isZero()) continue;
      ++count;
      const Vec3& place = vertices_[vertex];
      const auto hit = scan_.nearest(place, normals_[vertex], kMatchReach);
      if (!hit || is_beside(*hit, place)) continue;
      const bool is_poor = head_.parts[vertex] == Part::ear || head_.anchoring[vertex].body > 0.5F;
      const float weight = is_poor ? kPoorRegionWeight : 1;
      const auto to_corner = [&](int corner) {
        return (scan_.vertices()[scan_.triangles()[hit->triangle][corner]] - place).squaredNorm();
      };
      step.distance_error += weight * hit->distance * hit->distance;
      step.vertex_distance_error += weight * std::min({to_corner(0), to_corner(1), to_corner(2)});
    }
    step.distance_error /= count;
    step.vertex_distance_error /= count;
    for (const auto& [vertex, place] : markers_)
      step.marker_error +=
          (vertices_[vertex] - place).squaredNorm() / static_cast<double>(markers_.size());
    step.combined_error = step.distance_error + kMarkerWeight * step.marker_error;
    return step;
  }

  const Head& head_;
  const SurfaceSearch& scan_;
  std::vector<Triangle> triangles_;
  std::vector<Vec3> vertices_;
  std::vector<Vec3> normals_;
  std::vector<ScanPoint> given_;
  std::vector<ScanPoint> markers_;
  std::vector<ScanPoint> ear_points_;
  std::vector<bool> is_by_ear_;
  std::vector<FeatureNode> nodes_;
  std::vector<CurvedPoint> curved_;
};

}  // namespace

ScanFit fit_scan(const Head& head, std::vector<Vec3> start, const SurfaceSearch& scan,
                 std::span<const ScanPoint> points) {
  return Fitter(head, std::move(start), scan, points).run();
}

float distance_to_line(const Vec3& point, std::span<const Vec3> vertices,
                       std::span<const int> line) {
  float least = (vertices[line.front()] - point).squaredNorm();
  for (std::size_t place = 1; place < line.size(); ++place) {
    const Vec3 from = vertices[line[place - 1]] - point;
    const Vec3 edge = vertices[line[place]] - point - from;
    const float t = std::clamp(-from.dot(edge) / (edge.squaredNorm() + 1e-9F), 0.0F, 1.0F);
    least = std::min(least, (from + t * edge).squaredNorm());
  }
  return std::sqrt(least);
}

}  // namespace snhc
