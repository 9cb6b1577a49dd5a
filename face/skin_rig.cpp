// Each FAP's motion is set along the face's lines (lips, lids, brows, jaw), and spreads from there
// over the skin as over a stretched membrane.

#include "face/skin_rig.h"

#include <Eigen/SparseCholesky>
#include <cmath>
#include <span>

#include "face/feature_points.h"

namespace snhc {
namespace {

/// Row: vertex. Columns: x, y and z of each FAP's shift.
using Fields = Eigen::MatrixXf;

constexpr std::array kNoseRidge{168, 6, 197, 195, 5, 4};
/// The row above the upper lid, which carries the lashes.
constexpr std::array<LidLine, 2> kLashes{
    {{463, 414, 286, 258, 257, 259, 260, 467, 359}, {243, 190, 56, 28, 27, 29, 30, 247, 130}}};
constexpr std::array kChinPoints{199, 175, 428, 208, 396, 171, 369, 140};

auto field_at(Fields& fields, int vertex, int number) {
  return fields.block<1, 3>(vertex, Eigen::Index{3} * number).transpose();
}

Vec3 direction(int number) { return direction_of(fap_spec(number).positive); }

/// The weight of knot `which` in the parabola through the three knots from `first`.
float parabola_weight(std::span<const float> knots, int first, int which, float at) {
  if (which < first || which > first + 2) return 0;
  float weight = 1;
  for (int other = first; other < first + 3; ++other) {
    if (other != which) weight *= (at - knots[other]) / (knots[which] - knots[other]);
  }
  return weight;
}

/// The weight of a knot in a smooth curve of blended parabolas, which overshoots little.
float curve_weight(std::span<const float> knots, int which, float at) {
  const int last_start = static_cast<int>(knots.size()) - 3;
  int span = 0;
  while (span <= last_start && at > knots[span + 1]) ++span;
  return std::lerp(parabola_weight(knots, std::max(span - 1, 0), which, at),
                   parabola_weight(knots, std::min(span, last_start), which, at),
                   (at - knots[span]) / (knots[span + 1] - knots[span]));
}

struct LipFaps {
  LipLine line;
  std::array<int, 5> vertical;  ///< from the right corner to the left one
  std::array<int, 2> stretch;   ///< by side
  int push;
  float jaw_shift;  ///< the share of the jaw's sideways motion that the lip's middle takes
};

constexpr std::array<LipFaps, 4> kLips{{
    {kInnerUpperLip, {13, 9, 4, 8, 12}, {6, 7}, fap("push_t_lip"), 0},
    {kInnerLowerLip, {13, 11, 5, 10, 12}, {6, 7}, fap("push_b_lip"), 0.5F},
    {kOuterUpperLip, {60, 56, 51, 55, 59}, {53, 54}, fap("push_t_lip"), 0},
    {kOuterLowerLip, {60, 58, 52, 57, 59}, {53, 54}, fap("push_b_lip"), 0.6F},
}};

void move_lip(const LipFaps& lip, Fields& fields) {
  constexpr float kCornerRetreat = 0.25F;  // a stretched corner follows the teeth backwards
  const auto across = [&](int vertex) {
    return canonical_shape()[vertex].x() / canonical_shape()[lip.line.back()].x();
  };
  std::array<float, 5> knots{};
  for (int knot = 0; knot < 5; ++knot) {
    knots[knot] = across(landmark_of(fap_spec(lip.vertical[knot]).point));
  }
  for (const int vertex : lip.line) {
    const float t = across(vertex);
    for (int knot = 0; knot < 5; ++knot) {
      const int number = lip.vertical[knot];
      field_at(fields, vertex, number) = curve_weight(knots, knot, t) * direction(number);
    }
    for (const Side side : kSides) {
      const float own = t * outwards(side);
      field_at(fields, vertex, lip.stretch[side]) =
          Vec3(outwards(side) * (1 + own) / 2, 0, -kCornerRetreat * own * std::max(own, 0.0F));
    }
    field_at(fields, vertex, lip.push) = (1 - t * t) * direction(lip.push);
    field_at(fields, vertex, fap("shift_jaw")) =
        lip.jaw_shift * (1 - t * t) * direction(fap("shift_jaw"));
  }
}

/// Each lid vertex heads for its partner on the other lid, so that the eye shuts all along at once.
void move_lids(const FaceShape& shape, Side side, Fields& fields) {
  constexpr float kLashShare = 0.85F;
  const float opening = std::max(eye_opening(shape, side), 0.1F);
  for (std::size_t place = 0; place < kUpperLid[side].size(); ++place) {
    const int upper = kUpperLid[side][place];
    const int lower = kLowerLid[side][place];
    const Vec3 closing = (shape[lower] - shape[upper]) / opening;
    field_at(fields, upper, fap("close_t_l_eyelid") + side) = closing;
    field_at(fields, kLashes[side][place], fap("close_t_l_eyelid") + side) = kLashShare * closing;
    field_at(fields, lower, fap("close_b_l_eyelid") + side) = -closing;
  }
}

void move_brow(const BrowLine& line, Side side, Fields& fields) {
  constexpr std::array<float, 3> kKnots{0, 2, 4};
  const int squeeze = fap("squeeze_l_eyebrow") + side;
  for (int place = 0; place < static_cast<int>(line.size()); ++place) {
    for (int knot = 0; knot < 3; ++knot) {
      field_at(fields, line[place], fap("raise_l_i_eyebrow") + 2 * knot + side) =
          curve_weight(kKnots, knot, static_cast<float>(place)) * Vec3::UnitY();
    }
    field_at(fields, line[place], squeeze) = (1 - share_of(place, 5)) * direction(squeeze);
  }
}

void move_jaw(const FaceShape& shape, Fields& fields) {
  const float hinge = shape[kOval[8]].z();
  const float reach = std::max(shape[kOval[kOvalSize / 2]].z() - hinge, 1.0F);
  const auto carry = [&](int vertex, float weight) {
    for (const int number : {fap("open_jaw"), fap("thrust_jaw"), fap("shift_jaw")}) {
      field_at(fields, vertex, number) = weight * direction(number);
    }
  };
  for (int place = 0; place < kOvalSize; ++place) {
    if (steps_down_oval(place) > 8) {
      carry(kOval[place], std::clamp((shape[kOval[place]].z() - hinge) / reach, 0.0F, 1.0F));
    }
  }
  for (const int vertex : kChinPoints) carry(vertex, 1);
}

std::vector<bool> line_vertices() {
  std::vector<bool> on_line(kFaceVertexCount);
  const auto mark = [&](const auto& line) {
    for (const int vertex : line) on_line[vertex] = true;
  };
  for (const LipFaps& lip : kLips) mark(lip.line);
  for (const Side side : kSides) {
    mark(kUpperLid[side]);
    mark(kLowerLid[side]);
    mark(kLashes[side]);
    mark(kUpperBrow[side]);
    mark(kLowerBrow[side]);
  }
  mark(kOval);
  mark(kNoseRidge);
  mark(kChinPoints);
  return on_line;
}

/// Gives every vertex off the lines the mean of its neighbours, the nearer ones counting more.
void spread(Fields& fields) {
  const std::vector<bool> on_line = line_vertices();
  const FaceShape& shape = canonical_shape();
  std::vector<Eigen::Triplet<float>> entries;
  const auto pull = [&](int vertex, int neighbour, float stiffness) {
    if (on_line[vertex]) return;
    entries.emplace_back(vertex, vertex, stiffness);
    if (on_line[neighbour]) {
      fields.row(vertex) += stiffness * fields.row(neighbour);
    } else {
      entries.emplace_back(vertex, neighbour, -stiffness);
    }
  };
  for (const Triangle& triangle : skin_triangles()) {
    for (int corner = 0; corner < 3; ++corner) {
      const int a = triangle[corner];
      const int b = triangle[(corner + 1) % 3];
      const float stiffness = 1 / (shape[a] - shape[b]).norm();
      pull(a, b, stiffness);
      pull(b, a, stiffness);
    }
  }
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    if (on_line[vertex]) entries.emplace_back(vertex, vertex, 1.0F);
  }
  Eigen::SparseMatrix<float> membrane(kFaceVertexCount, kFaceVertexCount);
  membrane.setFromTriplets(entries.begin(), entries.end());
  fields = Eigen::SimplicialLDLT<Eigen::SparseMatrix<float>>(membrane).solve(fields).eval();
}

/// Cheeks, chin and nose have no line: they move a round patch, which fades towards lips and lids.
void move_patches(Fields& fields) {
  struct Patch {
    int fap;
    float radius;
  };
  constexpr std::array<Patch, 9> kPatches{{{fap("depress_chin"), 3},
                                           {fap("puff_l_cheek"), 5.5F},
                                           {fap("puff_r_cheek"), 5.5F},
                                           {fap("lift_l_cheek"), 5},
                                           {fap("lift_r_cheek"), 5},
                                           {fap("stretch_l_nose"), 2.2F},
                                           {fap("stretch_r_nose"), 2.2F},
                                           {fap("raise_nose"), 5.5F},
                                           {fap("bend_nose"), 5}}};
  const FaceShape& shape = canonical_shape();
  std::vector<float> freedom(kFaceVertexCount, 1);
  const auto keep_still = [&](const auto& line) {
    for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
      for (const int still : line) {
        freedom[vertex] = std::min(freedom[vertex], (shape[vertex] - shape[still]).norm() / 1.3F);
      }
    }
  };
  for (const LipFaps& lip : kLips) keep_still(lip.line);
  for (const Side side : kSides) {
    keep_still(kUpperLid[side]);
    keep_still(kLowerLid[side]);
  }
  for (const auto& [number, radius] : kPatches) {
    const int centre = landmark_of(fap_spec(number).point);
    for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
      const float weight = ease(radius, 0, (shape[vertex] - shape[centre]).norm());
      field_at(fields, vertex, number) =
          weight * freedom[vertex] / freedom[centre] * direction(number);
    }
  }
}

}  // namespace

Rig skin_rig(const FaceShape& shape) {
  constexpr float kLeastShift = 0.02F;
  Fields fields = Fields::Zero(kFaceVertexCount, Eigen::Index{3} * (kFapCount + 1));
  for (const LipFaps& lip : kLips) move_lip(lip, fields);
  for (const Side side : kSides) {
    move_lids(shape, side, fields);
    move_brow(kUpperBrow[side], side, fields);
    move_brow(kLowerBrow[side], side, fields);
  }
  move_jaw(shape, fields);
  spread(fields);
  move_patches(fields);

  Rig rig;
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
      const Vec3 shift = field_at(fields, vertex, number);
      if (shift.norm() > kLeastShift) rig.shifts[number].push_back({vertex, shift});
    }
  }
  return rig;
}

}  // namespace snhc
