#include "face/skull.h"

#include <cmath>

#include "face/least_squares.h"
#include "face/muscles.h"
#include "face/skin_rig.h"

namespace snhc {
namespace {

/// The grid covers the stereographic projection of the directions, from -kSkullReach to
/// kSkullReach.
constexpr int kKnots = 16;
constexpr float kSkullReach = 1.2F;
constexpr float kKnotsPerUnit = (kKnots - 2) / (2 * kSkullReach);

Vec3 between_ears(const FaceShape& shape) {
  return (shape[kOval[9]] + shape[kOval[kOvalSize - 9]]) / 2;
}

/// The three quadratic B-splines that cover a coordinate.
struct Span {
  explicit Span(float coordinate) {
    const float place =
        std::min(kKnots - 2.001F, std::max(0.0F, (coordinate + kSkullReach) * kKnotsPerUnit));
    first = static_cast<int>(place);
    const float t = place - static_cast<float>(first);
    weights = {(1 - t) * (1 - t) / 2, 0.5F + t * (1 - t), t * t / 2};
    slopes = {t - 1, 1 - 2 * t, t};
  }

  int first;
  std::array<float, 3> weights;
  std::array<float, 3> slopes;
};

float projection_scale(const Vec3& direction) { return 1 / std::max(1 + direction.z(), 0.1F); }

Blend blend_at(const Vec3& direction) {
  const Span across(direction.x() * projection_scale(direction));
  const Span up(direction.y() * projection_scale(direction));
  Blend blend;
  for (int row = 0; row < 3; ++row) {
    for (int column = 0; column < 3; ++column) {
      blend.push_back({(up.first + row) * kKnots + across.first + column,
                       up.weights[row] * across.weights[column]});
    }
  }
  return blend;
}

void add_smoothness(std::vector<Blend>& blends) {
  constexpr double kBending = 0.5;
  constexpr double kStretching = 0.02;
  for (int line = 0; line < kKnots; ++line) {
    for (int place = 1; place + 1 < kKnots; ++place) {
      for (const int stride : {1, kKnots}) {
        const int knot = place * stride + line * (kKnots / stride);
        blends.push_back(
            {{knot - stride, kBending}, {knot, -2 * kBending}, {knot + stride, kBending}});
        blends.push_back({{knot - stride, kStretching}, {knot + stride, -kStretching}});
      }
    }
  }
}

}  // namespace

Skull::Skull(const FaceShape& shape) : centre_(between_ears(shape) + Vec3(0, 0, -2)) {
  constexpr int kRounds = 8;
  constexpr float kLeastClearance = 0.02F;
  constexpr double kNoseWeight = 0.1;  // it is cartilage, and stands off the bone
  std::vector<Blend> blends;
  PointRows targets(kFaceVertexCount, 1);
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    const Vec3 ray = shape[vertex] - centre_;
    const double weight = region_of(vertex) == kNose ? kNoseWeight : 1;
    blends.push_back(blend_at(ray.normalized()));
    for (Weighted& term : blends.back()) term.weight *= weight;
    targets(vertex, 0) = weight * (ray.norm() - kSkinThickness);
  }
  add_smoothness(blends);

  // Each round presses the surface down where it came through the skin.
  float deepest = 0;
  for (int round = 0; round < kRounds; ++round) {
    const PointRows radii = solve_blends(blends, targets, kKnots * kKnots);
    radii_.assign(radii.data(), radii.data() + radii.size());
    deepest = 0;
    for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
      const float inside = std::max(0.0F, kSkinThickness - height_of(shape[vertex]).above);
      targets(vertex, 0) -= inside;
      deepest = std::max(deepest, inside);
    }
  }
  for (float& radius : radii_) radius -= deepest + kLeastClearance;
}

Skull::Height Skull::height_of(const Vec3& point) const {
  const float distance = std::max((point - centre_).norm(), 0.1F);
  const Vec3 direction = (point - centre_) / distance;
  const float scale = projection_scale(direction);
  const Vec2 flat = scale * direction.head<2>();
  const Span across(flat.x());
  const Span up(flat.y());
  float radius = 0;
  Vec2 rise = Vec2::Zero();
  for (int row = 0; row < 3; ++row) {
    for (int column = 0; column < 3; ++column) {
      const float knot = radii_[(up.first + row) * kKnots + across.first + column];
      radius += knot * up.weights[row] * across.weights[column];
      rise += knot * Vec2(up.weights[row] * across.slopes[column],
                          up.slopes[row] * across.weights[column]);
    }
  }
  const Vec3 by_direction = kKnotsPerUnit * scale * Vec3(rise.x(), rise.y(), -rise.dot(flat));
  const Vec3 sideways = by_direction - by_direction.dot(direction) * direction;
  return {distance - radius, direction - sideways / distance};
}

Jaw::Jaw(const FaceShape& shape, const Contractions& contractions) : hinge_(between_ears(shape)) {
  constexpr float kWidestAngle = 0.33F;
  // The condyles slide forwards and down as the mouth opens, in centimetres a radian.
  const Vec3 slide(0, -2, 3.5F);
  const float angle = kWidestAngle * contractions[kJawOpen];
  const float sine = std::sin(angle);
  const float shrink = std::cos(angle) - 1;
  turn_ << 0, 0, 0, 0, shrink, -sine, 0, sine, shrink;
  glide_ = angle * slide + Vec3(kShift * (contractions[kJawLeft] - contractions[kJawRight]), 0,
                                kThrust * contractions[kJawThrust]);
}

std::vector<float> jaw_shares(const Rig& rig, const std::vector<Vec3>& vertices) {
  FapAmounts open{};  // by a centimetre, with slack lips
  open[fap("open_jaw")] = 1;
  open[fap("raise_b_midlip")] = open[fap("raise_b_midlip_o")] = -1;
  for (const Side side : kSides) {
    open[fap("raise_b_lip_lm") + side] = open[fap("raise_b_lip_lm_o") + side] = -0.92F;
    open[fap("raise_l_cornerlip") + side] = open[fap("raise_l_cornerlip_o") + side] = -0.42F;
    open[fap("lower_t_lip_lm") + side] = open[fap("lower_t_lip_lm_o") + side] = 0.04F;
  }
  std::vector<Vec3> moved = vertices;
  rig.deform(open, moved);
  std::vector<float> shares(vertices.size());
  for (std::size_t vertex = 0; vertex < vertices.size(); ++vertex) {
    shares[vertex] = std::clamp(vertices[vertex].y() - moved[vertex].y(), 0.0F, 1.0F);
  }
  return shares;
}

const std::vector<float>& canonical_jaw_shares() {
  static const std::vector<float> shares =
      jaw_shares(skin_rig(canonical_shape()), canonical_shape());
  return shares;
}

}  // namespace snhc
