#include "face/own_rig.h"

#include <map>

#include "face/blend_shapes.h"

namespace snhc {
namespace {

using FapSet = std::bitset<kFapCount + 1>;

/// FAPs that share out one region's motion: tables for some of them speak for all.
int family_of(int number) {
  constexpr int kOuterLips = 8;
  const FapSpec& spec = fap_spec(number);
  if (spec.group == kOuterLips) return fap_spec(fap("open_jaw")).group;
  return spec.group == fap_spec(fap("yaw_l_eyeball")).group ? -number : spec.group;
}

FapSet covered_by(const Rig& tables) {
  FapSet own;
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number)
    own[number] = !tables.shifts[number].empty();
  for (const Turn& turn : tables.turns) own.set(turn.fap);
  for (const Morph& morph : tables.morphs) {
    for (const FapTerm& term : morph.terms) own.set(term.fap);
  }
  FapSet covered;
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    for (int other = kFirstLowLevelFap; other <= kFapCount; ++other) {
      if (own[other] && family_of(other) == family_of(number)) covered.set(number);
    }
  }
  return covered;
}

void take_tables(Rig tables, const Eigen::Affine3f& to_head, Rig& rig, const Fapus& fapus) {
  const FapSet covered = covered_by(tables);
  std::erase_if(rig.turns, [&](const Turn& turn) { return covered[turn.fap]; });
  std::erase_if(rig.morphs, [&](const Morph& morph) { return covered[morph.terms[0].fap]; });
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    for (auto& [vertex, shift] : tables.shifts[number])
      shift = to_head.linear() * shift / fapus.unit_of(number);
    if (covered[number]) rig.shifts[number] = std::move(tables.shifts[number]);
  }
  for (Morph& morph : tables.morphs) {
    for (auto& [number, factor] : morph.terms) factor /= fapus.unit_of(number);
    for (auto& [vertex, shift] : morph.shifts) shift = to_head.linear() * shift;
    rig.morphs.push_back(std::move(morph));
  }
  for (Turn& turn : tables.turns) {
    turn.centre = to_head * turn.centre;
    turn.axis =
        (to_head.linear() * turn.axis).normalized() * turn.axis.norm() / fapus.unit_of(turn.fap);
    rig.turns.push_back(std::move(turn));
  }
}

/// A lid's FAP is measured in the eye's opening, but tables that were set by eye stop short.
void lengthen_blink(int number, Head& head) {
  constexpr float kShortest = 0.4F;
  std::vector<VertexShift>& shifts = head.rig.shifts[number];
  const auto lid =
      std::ranges::find(shifts, head.vertex_of(fap_spec(number).point), &VertexShift::vertex);
  const float drop = lid == shifts.end() ? 0 : -lid->shift.y();
  if (drop < kShortest || drop > 1) return;
  for (auto& [vertex, shift] : shifts) shift /= drop;
}

/// The FAP amounts that move the feature points as these shifts of all vertices do.
FapAmounts amounts_in(const std::vector<Vec3>& shifts, const Head& head, const Rig& rig) {
  constexpr int kRounds = 6;
  std::map<int, Vec3> left;
  for (const int vertex : head.feature_vertices) left[vertex] = shifts[vertex];
  std::array<std::map<int, Vec3>, kFapCount + 1> effects;
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    for (const auto& [vertex, shift] : rig.shifts[number]) {
      if (left.contains(vertex)) effects[number][vertex] = shift;
    }
  }
  FapAmounts amounts{};
  for (int round = 0; round < kRounds; ++round) {
    for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
      const FapSpec& spec = fap_spec(number);
      const int point = head.vertex_of(spec.point);
      if (spec.unit == Fapu::au || is_inner(head.parts[point]) || !effects[number].contains(point))
        continue;
      const float more = left[point].dot(direction_of(spec.positive));
      amounts[number] += more;
      for (const auto& [vertex, shift] : effects[number]) left[vertex] -= more * shift;
    }
  }
  return amounts;
}

/// A target adds only what the automatic rig would not do for the same motion of the feature
/// points. So these go where the FAPs say, whichever targets a model has and however strong.
Morph morph_of(int shape, const std::vector<VertexShift>& target, const Head& head,
               const Rig& automatic) {
  constexpr float kLeastShift = 0.003F;
  std::vector<Vec3> shifts(head.vertices.size(), Vec3::Zero());
  for (const auto& [vertex, shift] : target) shifts[vertex] += shift;
  FapAmounts amounts = amounts_in(shifts, head, automatic);
  Morph morph{blend_shape_terms(shape), 0, 0, 1, {}};
  for (auto& [number, factor] : morph.terms) factor /= head.fapus.unit_of(number);
  // The maker's blink shuts the eye exactly, so it takes the place of the automatic one.
  const bool is_blink = kBlendShapeNames[shape].starts_with("eyeBlink");
  if (is_blink) {
    amounts = {};
    amounts[morph.terms[0].fap] = 1 / morph.terms[0].factor;
  }
  std::vector<Vec3> moved = head.vertices;
  automatic.deform(amounts, moved);
  const bool is_gaze = kBlendShapeNames[shape].starts_with("eyeLook");
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    const Part part = head.parts[vertex];
    const Vec3 rest = shifts[vertex] - (moved[vertex] - head.vertices[vertex]);
    const bool is_turned = is_gaze && (part == Part::left_eye || part == Part::right_eye);
    if (rest.norm() > kLeastShift && !is_turned) morph.shifts.push_back({vertex, rest});
  }
  return morph;
}

void take_targets(const Model& model, const Eigen::Affine3f& to_head, Figure& figure) {
  std::map<int, std::vector<VertexShift>> targets;
  for (const MorphTarget& target : model.targets) {
    const std::optional<int> shape = find_blend_shape(target.name);
    if (!shape) continue;
    for (const auto& [vertex, shift] : target.shifts)
      targets[*shape].push_back({vertex, to_head.linear() * shift});
  }
  if (targets.empty()) return;
  Head& head = figure.head;
  const Rig automatic = head.rig;
  // Parts of ours have no targets, and keep their automatic motion.
  std::vector<bool> is_own(model.vertices.size(), true);
  is_own.resize(head.vertices.size());
  for (const Figure::Descent& descent : figure.descents) is_own[descent.child] = true;
  for (auto& [shape, shifts] : targets) {
    figure.hand_down(shifts, static_cast<int>(model.vertices.size()));
    Morph& morph = head.rig.morphs.emplace_back(morph_of(shape, shifts, head, automatic));
    std::erase_if(morph.shifts, [&](const VertexShift& shift) { return !is_own[shift.vertex]; });
  }
}

}  // namespace

Openings openings_worked_by(const Model& model) {
  Openings worked;
  if (model.tables) {
    const FapSet covered = covered_by(*model.tables);
    for (const Side side : kSides) worked[side] = covered[fap("close_t_l_eyelid") + side];
    worked[kMouth] = covered[fap("open_jaw")];
    return worked;
  }
  for (const MorphTarget& target : model.targets) {
    const std::optional<int> shape = find_blend_shape(target.name);
    if (shape == find_blend_shape("eyeBlinkLeft")) worked.set(kLeft);
    if (shape == find_blend_shape("eyeBlinkRight")) worked.set(kRight);
  }
  return worked;
}

void take_own_rig(const Model& model, const Eigen::Affine3f& to_head, Figure& figure) {
  if (!model.tables) {
    take_targets(model, to_head, figure);
    return;
  }
  Rig tables = *model.tables;
  figure.hand_down(tables, static_cast<int>(model.vertices.size()));
  take_tables(std::move(tables), to_head, figure.head.rig, figure.head.fapus);
  for (const Side side : kSides) lengthen_blink(fap("close_t_l_eyelid") + side, figure.head);
}

}  // namespace snhc
