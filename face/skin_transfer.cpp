#include "face/skin_transfer.h"

#include <map>

#include "face/figure_pieces.h"
#include "face/model_view.h"

namespace snhc {
namespace {

/// Depth counts less, so that the inside of a lip follows its outside.
Vec3 flattened(const Vec3& point) { return {point.x(), point.y(), 0.35F * point.z()}; }

struct Foothold {
  int triangle = 0;
  Vec3 weights = Vec3::Zero();
  float distance = INFINITY;
};

/// Finds nearest points on the canonical triangles of a shape.
class Footholds {
 public:
  explicit Footholds(const FaceShape& shape) : flaps_(skin_triangles().size()) {
    for (const Vec3& vertex : shape) flat_.push_back(flattened(vertex));
    const FaceShape& usual = canonical_shape();
    for (int opening = 0; opening < kOpeningCount; ++opening) {
      const Rims rims(usual, opening);
      for (std::size_t index = 0; index < flaps_.size(); ++index) {
        const auto& [a, b, c] = skin_triangles()[index];
        const Flap flap = rims.flap_at((usual[a] + usual[b] + usual[c]) / 3);
        if (flap.opening >= 0) flaps_[index] = flap;
      }
    }
  }

  Foothold nearest(const Vec3& point, const Flap& flap) {
    Foothold best;
    for (const int index : candidates(flattened(point), flap)) {
      const Foothold hold = on_triangle(index, flattened(point));
      if (hold.distance < best.distance) best = hold;
    }
    return best;
  }

 private:
  /// The triangles that can be nearest to some point in this one's cell of a grid.
  const std::vector<int>& candidates(const Vec3& point, const Flap& flap) {
    constexpr float kCell = 0.5F;
    const Eigen::Vector3i cell = (point / kCell).array().round().cast<int>();
    const auto [entry, is_new] =
        cells_.try_emplace({cell.x(), cell.y(), cell.z(), flap.opening, flap.is_upper ? 1 : 0});
    if (!is_new) return entry->second;
    std::vector<float> distances(flaps_.size(), INFINITY);
    for (int index = 0; index < std::ssize(flaps_); ++index) {
      if (flap.opening < 0 || flaps_[index] != Flap{flap.opening, !flap.is_upper})
        distances[index] = on_triangle(index, kCell * cell.cast<float>()).distance;
    }
    const float limit = std::ranges::min(distances) + kCell * std::numbers::sqrt3_v<float>;
    for (int index = 0; index < std::ssize(flaps_); ++index) {
      if (distances[index] <= limit) entry->second.push_back(index);
    }
    return entry->second;
  }

  [[nodiscard]] Foothold on_triangle(int index, const Vec3& point) const {
    const Triangle& corners = skin_triangles()[index];
    const std::array<Vec3, 3> to{flat_[corners[0]] - point, flat_[corners[1]] - point,
                                 flat_[corners[2]] - point};
    const Vec3 normal = (to[1] - to[0]).cross(to[2] - to[0]);
    const Vec3 areas(normal.dot(to[1].cross(to[2])), normal.dot(to[2].cross(to[0])),
                     normal.dot(to[0].cross(to[1])));
    if (areas.minCoeff() > 0)
      return {index, areas / areas.sum(), std::abs(normal.normalized().dot(to[0]))};
    Foothold best;
    for (int corner = 0; corner < 3; ++corner) {
      const Vec3 edge = to[(corner + 1) % 3] - to[corner];
      const float share =
          std::clamp(-to[corner].dot(edge) / (edge.squaredNorm() + 1e-12F), 0.0F, 1.0F);
      const float distance = (to[corner] + share * edge).norm();
      if (distance >= best.distance) continue;
      best = {index, (1 - share) * Vec3::Unit(corner) + share * Vec3::Unit((corner + 1) % 3),
              distance};
    }
    return best;
  }

  std::vector<Vec3> flat_;
  std::vector<Flap> flaps_;  ///< by triangle
  std::map<std::array<int, 5>, std::vector<int>> cells_;
};

/// Evens a motion out over a few millimetres of surface. The canonical face's large triangles
/// would leave creases in a fine mesh, and steps at the corners of its mouth.
class Smoother {
 public:
  Smoother(const Head& head, const std::vector<Flap>& flaps,
           const std::vector<std::pair<int, Foothold>>& holds)
      : totals_(holds.size(), 1) {
    constexpr float kFineEdge = 0.2F;
    const std::vector<int> welds = welds_of(head.vertices);
    // Lips that touch are no seam.
    const auto key = [&](int vertex) {
      return 2 * welds[vertex] + (flaps[vertex].is_upper ? 1 : 0);
    };
    std::vector<int> places(2 * welds.size(), -1);  // by key
    for (const auto& [vertex, hold] : holds) {
      if (places[key(vertex)] < 0) places[key(vertex)] = static_cast<int>(twins_.size());
      twins_.push_back(places[key(vertex)]);
    }
    for (const Triangle& corners : head.triangles) {
      for (int corner = 0; corner < 3; ++corner) {
        const int a = corners[corner];
        const int b = corners[(corner + 1) % 3];
        const int from = places[key(a)];
        const int to = places[key(b)];
        if (from < 0 || to < 0) continue;
        const float weight =
            std::pow(kFineEdge / std::max(kFineEdge, (head.vertices[a] - head.vertices[b]).norm()),
                     4.0F) /
            4;
        links_.push_back({from, to, weight});
        totals_[from] += weight;
        totals_[to] += weight;
      }
    }
  }

  /// `shifts` are in the order of the holds.
  void smooth(std::vector<Vec3>& shifts) const {
    constexpr int kRounds = 10;
    for (int round = 0; round < kRounds; ++round) {
      std::vector<Vec3> sums = shifts;
      for (const auto& [a, b, weight] : links_) {
        sums[a] += weight * shifts[b];
        sums[b] += weight * shifts[a];
      }
      for (std::size_t place = 0; place < shifts.size(); ++place)
        shifts[place] = sums[twins_[place]] / totals_[twins_[place]];
    }
  }

 private:
  struct Link {
    int a;
    int b;
    float weight;
  };
  std::vector<Link> links_;
  std::vector<int> twins_;
  std::vector<float> totals_;
};

}  // namespace

void transfer_skin_rig(const FaceShape& shape, const Rig& face_rig, const Head& head,
                       const std::vector<Flap>& flaps, Rig& rig) {
  constexpr float kLeastShift = 0.004F;
  const Eigen::AlignedBox3f reach(Vec3(-13, -15, -5), Vec3(13, 13, 14));
  const std::array<Rims, kOpeningCount> rims{{{shape, kLeft}, {shape, kRight}, {shape, kMouth}}};
  Footholds footholds(shape);
  std::vector<std::pair<int, Foothold>> holds;
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    const Part part = head.parts[vertex];
    const Flap& flap = flaps[vertex];
    Vec3 point = head.vertices[vertex];
    if ((is_inner(part) && part != Part::cavity) || !reach.contains(point)) continue;
    const bool is_lash = part == Part::surround && flap.opening >= 0;
    if (is_lash) point = rims[flap.opening].at(point.x(), flap.is_upper);
    Foothold hold = footholds.nearest(point, flap);
    // Brows and beards lie on the skin and go with it; hair and spectacles stand off.
    const float share =
        part == Part::surround ? ease(0.5F, 0.2F, hold.distance) : ease(4.5F, 0.7F, hold.distance);
    hold.weights *= share * ease(reach.min().z(), -1, point.z());
    if (share > 0) holds.emplace_back(vertex, hold);
  }
  const Smoother smoother(head, flaps, holds);
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    std::vector<Vec3> field(kFaceVertexCount, Vec3::Zero());
    for (const auto& [vertex, shift] : face_rig.shifts[number]) {
      if (vertex < kFaceVertexCount) field[vertex] += shift;
    }
    if (std::ranges::all_of(field, [](const Vec3& shift) { return shift.isZero(); })) continue;
    std::vector<Vec3> shifts;
    shifts.reserve(holds.size());
    for (const auto& [vertex, hold] : holds) {
      const auto& [a, b, c] = skin_triangles()[hold.triangle];
      shifts.emplace_back(hold.weights[0] * field[a] + hold.weights[1] * field[b] +
                          hold.weights[2] * field[c]);
    }
    // A lid must go the whole way.
    if (fap_spec(number).unit != Fapu::irisd) smoother.smooth(shifts);
    for (std::size_t place = 0; place < holds.size(); ++place) {
      if (shifts[place].norm() > kLeastShift)
        rig.shifts[number].push_back({holds[place].first, shifts[place]});
    }
  }
}

void keep_lids_over_eye(const Rims& rims, const Head& head, const std::vector<Flap>& flaps,
                        Rig& rig) {
  constexpr float kClearance = 0.1F;
  std::vector<Triangle> ball = head.triangles;
  std::erase_if(ball, [&](const Triangle& corners) {
    return head.parts[corners[0]] != eye_part(rims.opening());
  });
  const DepthView front(head.vertices, ball,
                        Eigen::Scaling(1 / 3.0F) * Eigen::Translation3f(-rims.centre()), 256);
  const auto sunk = [&](const Vec3& point) {
    const auto surface = front.surface_at(point);
    return surface ? surface->z() - point.z() : -1;
  };
  const float gap = std::max(rims.gap_at(rims.centre().x()), 0.1F);
  const int number = fap("close_t_l_eyelid") + rims.opening();
  // Together they are a bulge that is fullest when the eye is half shut.
  Morph rising{{{number, 2 / gap}}, 0, 0, 1, {}};
  Morph falling{{{number, 2 / gap}}, -1, 0, 1, {}};
  for (auto& [vertex, shift] : rig.shifts[number]) {
    const Vec3& start = head.vertices[vertex];
    if (flaps[vertex].opening != rims.opening() || sunk(start) > 0) continue;
    const float clearance =
        std::min(kClearance, kClearance / 2 - sunk(start)) * ease(0, 0.2F, shift.norm());
    shift.z() += std::max(0.0F, sunk(start + gap * shift) + clearance) / gap;
    const float bulge = sunk(start + gap / 2 * shift) + clearance;
    if (bulge <= 0) continue;
    rising.shifts.push_back({vertex, {0, 0, bulge}});
    falling.shifts.push_back({vertex, {0, 0, -bulge}});
  }
  if (rising.shifts.empty()) return;
  rig.morphs.push_back(std::move(rising));
  rig.morphs.push_back(std::move(falling));
}

}  // namespace snhc
