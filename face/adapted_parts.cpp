#include "face/adapted_parts.h"

#include <Eigen/Geometry>
#include <complex>

#include "face/neutral_face.h"
#include "face/rbf.h"
#include "face/scan_fit.h"

namespace snhc {
namespace {

/// The share of the template's opening by which a person's eyes may be narrower at rest.
constexpr float kMostNarrowing = 0.25F;

/// The scale, roll and move that best take some vertices to their new places. It has no yaw or
/// pitch, so that eyes still look ahead.
Eigen::Affine3f placement(std::span<const Vec3> from, std::span<const Vec3> to,
                          std::span<const int> upper, std::span<const int> lower) {
  const auto middle = [&](std::span<const Vec3> places) {
    Vec3 sum = Vec3::Zero();
    for (const auto& line : {upper, lower}) {
      for (const int vertex : line) sum += places[vertex];
    }
    return Vec3(sum / static_cast<float>(upper.size() + lower.size()));
  };
  const auto across = [&](std::span<const Vec3> places) {
    const Vec3 way = places[upper.back()] - places[upper.front()];
    return std::complex(way.x(), way.y());
  };
  const std::complex<float> change = across(to) / across(from);
  return Eigen::Translation3f(middle(to)) *
         Eigen::AngleAxisf(std::clamp(std::arg(change), -0.3F, 0.3F), Vec3::UnitZ()) *
         Eigen::Scaling(std::clamp(std::abs(change), 0.7F, 1.4F)) *
         Eigen::Translation3f(-middle(from));
}

/// Makes the lids' FAPs, whose unit is the eye's opening, suit an eye that was turned and resized.
void carry_lid_rig(Side side, const Eigen::Affine3f& place, float opening_ratio, Rig& rig) {
  const Mat3 turn = place.linear() / place.linear()(1, 1);
  for (const int number : {fap("close_t_l_eyelid") + side, fap("close_b_l_eyelid") + side}) {
    for (VertexShift& one : rig.shifts[number]) one.shift = turn * one.shift;
    for (Morph& morph : rig.morphs) {
      const auto term = std::ranges::find(morph.terms, number, &FapTerm::fap);
      if (term == morph.terms.end()) continue;
      term->factor /= opening_ratio;
      if (term != morph.terms.begin()) continue;
      for (VertexShift& one : morph.shifts) one.shift = opening_ratio * turn * one.shift;
    }
  }
}

void place_eye(const Head& old, std::span<const Vec3> posed, std::span<const Vec3> fitted,
               const FapAmounts& expression, Side side, Head& head) {
  constexpr float kRigidWithin = 0.2F;
  constexpr float kFreeFrom = 1.1F;
  constexpr float kLidThickness = 0.15F;
  const Eigen::Affine3f place = placement(posed, fitted, kUpperLid[side], kLowerLid[side]);
  const float scale = place.linear().col(2).norm();
  Vec3 centre = old.at(side == kLeft ? feature("left_pupil") : feature("right_pupil"));
  const Vec3 pupil = centre;
  for (Turn& turn : head.rig.turns) {
    if (turn.fap != fap("yaw_l_eyeball") + side && turn.fap != fap("pitch_l_eyeball") + side)
      continue;
    centre = turn.centre;
    turn.centre = place * centre;
  }
  // An eye that is narrow but open stays so.
  const int closing = fap("close_t_l_eyelid") + side;
  const float opening = eye_opening(old.vertices, side);
  FapAmounts kept{};
  const bool is_shut = expression[closing] > 0.7F * opening;
  kept[closing] = std::min(expression[closing], (is_shut ? 0.5F : 1) * kMostNarrowing * opening);
  std::vector<Vec3> rigid = old.vertices;
  for (const auto& [vertex, shift] : old.rig.shifts[closing])
    rigid[vertex] += kept[closing] * shift;

  for (int vertex = 0; vertex < old.vertex_count(); ++vertex) {
    Vec3& position = head.vertices[vertex];
    if (old.parts[vertex] == (side == kLeft ? Part::left_eye : Part::right_eye))
      position = place * rigid[vertex];
    if (is_inner(old.parts[vertex])) continue;
    const float distance =
        std::min(distance_to_line(old.vertices[vertex], old.vertices, kUpperLid[side]),
                 distance_to_line(old.vertices[vertex], old.vertices, kLowerLid[side]));
    position += ease(kFreeFrom, kRigidWithin, distance) * (place * rigid[vertex] - position);
    const float least =
        scale * std::min((rigid[vertex] - centre).norm(), (pupil - centre).norm() + kLidThickness);
    const Vec3 outward = position - place * centre;
    if (outward.norm() < least) position = place * centre + least * outward.normalized();
  }
  carry_lid_rig(side, place, eye_opening(head.vertices, side) / opening, head.rig);
}

/// Lips that were apart are fitted apart, and taking the expression out leaves a small gap.
void close_lips(const Head& old, std::span<const Vec3> posed, Head& head) {
  std::vector<PointPair> pairs;
  for (std::size_t place = 0; place < kInnerUpperLip.size(); ++place) {
    const int upper = kInnerUpperLip[place];
    const int lower = kInnerLowerLip[place];
    const Vec3 gap =
        head.vertices[upper] - head.vertices[lower] - (old.vertices[upper] - old.vertices[lower]);
    pairs.push_back({posed[upper], posed[upper] - gap / 2});
    pairs.push_back({posed[lower], posed[lower] + gap / 2});
  }
  const CompactWarp warp(pairs, 1.5F);
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex)
    head.vertices[vertex] += warp.shift(posed[vertex]);
}

void place_mouth_parts(const Head& old, Head& head) {
  constexpr float kEnoughCover = 0.5F;
  const FaceShape old_shape(old.vertices.begin(), old.vertices.begin() + kFaceVertexCount);
  const FaceShape shape(head.vertices.begin(), head.vertices.begin() + kFaceVertexCount);
  // How much nearer to the skin's front a vertex has come than it may.
  const auto excess = [&](int vertex) {
    const Vec3& before = old.vertices[vertex];
    const Vec3& now = head.vertices[vertex];
    const float cover = front_depth(old_shape, before.head<2>()) - before.z();
    return std::min(cover, kEnoughCover) - (front_depth(shape, now.head<2>()) - now.z());
  };
  const auto is_rigid = [](Part part) {
    return part == Part::upper_teeth || part == Part::lower_teeth || part == Part::tongue;
  };
  const Eigen::Affine3f place = placement(old_shape, shape, kInnerUpperLip, kInnerLowerLip);
  float retreat = 0;
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    if (!is_rigid(head.parts[vertex])) continue;
    head.vertices[vertex] = place * old.vertices[vertex];
    retreat = std::max(retreat, excess(vertex));
  }
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    if (is_rigid(head.parts[vertex])) head.vertices[vertex].z() -= retreat;
    if (head.parts[vertex] != Part::cavity) continue;
    // The cavity is sewn to the lips, and further in it holds the teeth.
    const float depth =
        ease(0.1F, 1, distance_to_line(old.vertices[vertex], old_shape, kInnerUpperLip));
    if (depth == 0) continue;
    head.vertices[vertex] +=
        depth * (place * old.vertices[vertex] - retreat * Vec3::UnitZ() - head.vertices[vertex]);
    head.vertices[vertex].z() -= std::max(excess(vertex), 0.0F);
  }
}

}  // namespace

FapAmounts expression_of(const Head& head, const FaceShape& seen) {
  constexpr float kWidestShutMouth = 0.3F;
  FapAmounts expression{};
  if (mouth_opening(seen) > kWidestShutMouth) expression = neutralise(seen, 1).expression;
  for (const Side side : kSides) {
    const float opening = eye_opening(head.vertices, side);
    expression[fap("close_t_l_eyelid") + side] =
        std::clamp(opening - eye_opening(seen, side), 0.0F, opening);
  }
  return expression;
}

void settle_head(Head& head, std::span<const Vec3> fitted, const FapAmounts& expression) {
  const Head old = head;
  std::vector<Vec3> posed = old.vertices;
  old.rig.deform(expression, posed);
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex)
    head.vertices[vertex] += fitted[vertex] - posed[vertex];
  if (expression[fap("open_jaw")] > 0) close_lips(old, posed, head);
  for (const Side side : kSides) place_eye(old, posed, fitted, expression, side, head);
  place_mouth_parts(old, head);
  head.fapus = measure_fapus(head);
}

}  // namespace snhc
