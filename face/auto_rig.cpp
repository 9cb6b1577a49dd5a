#include "face/auto_rig.h"

#include <map>

#include "face/bare_face.h"
#include "face/eyeball.h"
#include "face/figure_pieces.h"
#include "face/skin_transfer.h"

namespace snhc {
namespace {

constexpr int kNone = -1;

class Rigging {
 public:
  Rigging(const Model& model, FaceShape shape, Figure& figure)
      : model_(model), shape_(std::move(shape)), figure_(figure), head_(figure.head) {}

  void prepare(int opening, const FrontLook& look, bool is_kept) {
    constexpr float kOpenEye = 1;
    constexpr float kNarrowEye = 0.7F;
    const Rims rims(shape_, opening);
    const bool is_eye = opening != kMouth;
    const bool has_ball = is_eye && has(eye_part(opening));
    const bool is_shut = rims.gap_at(rims.centre().x()) < kShutGap;
    const bool is_sealed = trace_flaps(rims, figure_, flaps_) && !has_ball;
    if (!is_sealed) measure_rims(opening, figure_, flaps_, shape_);
    if (is_eye) hang_lashes(rims, head_, flaps_);
    if (has_ball) clear_eye(model_, rims, figure_);
    is_hollow_[opening] = !is_sealed || !is_kept;
    if (is_kept) return;
    if (is_sealed && is_shut) find_slit(opening, look, shape_);
    if (is_sealed && is_eye && !is_shut) widen_rims(rims);
    if (is_sealed) cut_open(rims, figure_, flaps_);
    // A toothless pocket behind the lips has the skin's colour, and would hide our teeth.
    if (!is_eye && !has_teeth())
      figure_.drop_triangles([&](int index) { return lines_mouth(rims, index, 0.5F); });
    if (!is_eye) set_gap(opening, 0, flaps_, figure_, shape_);
    const float gap = rims.gap_at(rims.centre().x());
    if (is_eye && gap < (is_sealed ? kNarrowEye : kShutGap))
      set_gap(opening, gap < kShutGap ? kOpenEye : kNarrowEye, flaps_, figure_, shape_);
  }

  std::vector<int> finish() {
    const Head donor = bare_face(shape_);
    head_.fapus = donor.fapus;
    for (const FeaturePointSpec& spec : kFeaturePoints) {
      if (spec.landmark != kNoLandmark) mark_on_skin(spec);
    }
    hang_cavity();
    if (has_teeth() && !model_.tables) darken_lining();
    transfer_skin_rig(shape_, donor.rig, head_, flaps_, head_.rig);
    rig_own_mouth(head_, head_.rig);
    std::vector<Part> wanted = missing_mouth_parts();
    for (const Side side : kSides) {
      if (has(eye_part(side))) {
        rig_own_eye(side, head_, head_.rig);
        paint_blank_eye(side);
      } else if (is_hollow_[side]) {
        wanted.push_back(eye_part(side));
      }
    }
    borrow(donor, wanted);
    flaps_.resize(head_.vertices.size());
    for (const Side side : kSides) keep_lids_over_eye({shape_, side}, head_, flaps_, head_.rig);
    rig_ears(head_, 0);
    return charted_;
  }

 private:
  [[nodiscard]] bool has(Part part) const { return std::ranges::count(head_.parts, part) > 0; }

  [[nodiscard]] bool has_teeth() const { return has(Part::upper_teeth) || has(Part::lower_teeth); }

  /// What is left of a painted eye would be drawn out over the lid in a blink.
  void widen_rims(const Rims& rims) {
    for (const bool is_upper : {true, false}) {
      for (const int vertex : rims.line(is_upper)) {
        shape_[vertex].y() +=
            (is_upper ? 0.09F : -0.06F) * ease(0, 0.5F, rims.inset(shape_[vertex].x()));
      }
    }
  }

  [[nodiscard]] bool lines_mouth(const Rims& rims, int index, float reach) const {
    constexpr float kLipDepth = 0.8F;
    const Vec3 centre = figure_.centre_of(head_.triangles[index]);
    const Vec3 offset = centre - rims.middle_at(centre.x());
    return head_.parts[head_.triangles[index][0]] == Part::skin &&
           rims.inset(centre.x()) > -reach && std::abs(offset.y()) < 2 && offset.z() > -7 &&
           offset.z() < -0.2F && centre.z() < front_depth(shape_, centre.head<2>()) - kLipDepth;
  }

  /// The lamp casts no shadows, so a lining of plain skin would shine.
  void darken_lining() {
    std::map<int, int> copies;
    const Rims rims(shape_, kMouth);
    for (int index = 0; index < figure_.triangle_count(); ++index) {
      if (model_.materials[figure_.materials[index]].picture || !lines_mouth(rims, index, 1.5F))
        continue;
      for (int& vertex : head_.triangles[index]) {
        const auto [copy, is_new] = copies.try_emplace(vertex);
        if (is_new) {
          flaps_.push_back(Flap(flaps_[vertex]));
          copy->second = charted_.emplace_back(figure_.add_copy(vertex));
        }
        vertex = copy->second;
        head_.parts[vertex] = Part::cavity;
        head_.uv[vertex] = Vec2::Zero();
      }
    }
  }

  [[nodiscard]] int nearest(const Vec3& point, const std::function<bool(int)>& is_allowed) const {
    std::pair<float, int> best(INFINITY, kNone);
    for (int vertex = 0; vertex < head_.vertex_count(); ++vertex) {
      const float distance = (head_.vertices[vertex] - point).squaredNorm();
      if (distance < best.first && is_allowed(vertex)) best = {distance, vertex};
    }
    return best.second;
  }

  /// A marker at the landmark, which takes the model's own motions from the nearest vertex.
  void mark_on_skin(const FeaturePointSpec& spec) {
    Flap flap;
    for (int opening = 0; opening < kOpeningCount && flap.opening < 0; ++opening) {
      flap = Rims(canonical_shape(), opening).flap_at(canonical_shape()[spec.landmark]);
    }
    const int parent = nearest(shape_[spec.landmark], [&](int vertex) {
      return head_.parts[vertex] == Part::skin &&
             flaps_[vertex] != Flap{flap.opening, !flap.is_upper};
    });
    const int marker = figure_.add_copy(std::max(parent, 0));
    head_.vertices[marker] = shape_[spec.landmark];
    head_.parts[marker] = Part::marker;
    head_.set_feature(spec.point, marker);
    flaps_.push_back(flap);
  }

  void hang_cavity() {
    const Rims rims(shape_, kMouth);
    for (int vertex = 0; vertex < head_.vertex_count(); ++vertex) {
      if (head_.parts[vertex] == Part::cavity)
        flaps_[vertex] = rims.flap_at(head_.vertices[vertex]);
    }
  }

  [[nodiscard]] std::vector<Part> missing_mouth_parts() const {
    if (!is_hollow_[kMouth]) return {};
    const Vec3 lips = Rims(shape_, kMouth).centre();
    const Eigen::AlignedBox3f inside(lips - Vec3(2, 2, 7), lips + Vec3(2, 2, -2));
    bool is_lined = false;
    for (int vertex = 0; vertex < head_.vertex_count(); ++vertex) {
      is_lined = is_lined ||
                 (head_.parts[vertex] == Part::skin && inside.contains(head_.vertices[vertex]));
    }
    std::vector<Part> missing;
    if (!has_teeth()) {
      missing = {Part::upper_teeth, Part::lower_teeth};
      if (!has(Part::tongue)) missing.push_back(Part::tongue);
    }
    if (!has(Part::cavity) && !(is_lined && has_teeth())) missing.push_back(Part::cavity);
    return missing;
  }

  /// An eyeball with no picture gets ours, laid on from the front.
  void paint_blank_eye(Side side) {
    constexpr float kChartRadius = 1.3F;
    if (!model_.colours.empty()) return;
    for (int index = 0; index < figure_.triangle_count(); ++index) {
      if (head_.parts[head_.triangles[index][0]] == eye_part(side) &&
          model_.materials[figure_.materials[index]].picture)
        return;
    }
    const Eigen::AlignedBox3f box = bounds_of(head_, eye_part(side));
    const float scale = kEyeballRadius / std::max(box.sizes().x() / 2.3F, kEyeballRadius);
    for (int vertex = 0; vertex < head_.vertex_count(); ++vertex) {
      if (head_.parts[vertex] != eye_part(side)) continue;
      const Vec2 chart = scale * (head_.vertices[vertex] - box.center()).head<2>();
      head_.uv[vertex] = chart * kChartRadius / std::max(chart.norm(), kChartRadius);
      charted_.push_back(vertex);
    }
  }

  /// Copies parts of a bare face with their rig, and the feature points that are not on the skin.
  void borrow(const Head& donor, const std::vector<Part>& parts) {
    constexpr float kBehindLips = 0.3F;
    std::vector<int> copies(donor.vertices.size(), kNone);
    for (int vertex = 0; vertex < donor.vertex_count(); ++vertex) {
      const Part part = donor.parts[vertex];
      if (std::ranges::count(parts, part) == 0) continue;
      const Vec3 back(0, 0, part == eye_part(kLeft) || part == eye_part(kRight) ? 0 : kBehindLips);
      copies[vertex] = head_.add_vertex(donor.vertices[vertex] - back, part, donor.uv[vertex]);
      charted_.push_back(copies[vertex]);
    }
    for (const auto& [a, b, c] : donor.triangles) {
      if (copies[a] != kNone) figure_.add_triangle({copies[a], copies[b], copies[c]}, kNoMaterial);
    }
    for (Turn turn : donor.rig.turns) {
      turn.first_vertex = copies[turn.first_vertex];
      if (turn.first_vertex != kNone) head_.rig.turns.push_back(turn);
    }
    for (const FeaturePointSpec& spec : kFeaturePoints) {
      if (spec.landmark != kNoLandmark) continue;
      const int vertex = donor.vertex_of(spec.point);
      head_.set_feature(spec.point,
                        copies[vertex] != kNone ? copies[vertex] : stand_in(donor, vertex));
    }
    for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
      for (const auto& [vertex, shift] : donor.rig.shifts[number]) {
        if (copies[vertex] != kNone) head_.rig.shifts[number].push_back({copies[vertex], shift});
      }
    }
  }

  /// The model's nearest vertex of the same part, or else a marker.
  int stand_in(const Head& donor, int vertex) {
    const Part part = donor.parts[vertex];
    Vec3 place = donor.vertices[vertex];
    if ((part == Part::left_eye || part == Part::right_eye) && has(part)) {
      const Eigen::AlignedBox3f box = bounds_of(head_, part);
      place << box.center().head<2>(), box.max().z();
    }
    const int own = is_inner(part)
                        ? nearest(place, [&](int other) { return head_.parts[other] == part; })
                        : kNone;
    return own != kNone ? own : head_.add_vertex(place, is_inner(part) ? Part::marker : part);
  }

  const Model& model_;
  FaceShape shape_;
  Figure& figure_;
  Head& head_;
  std::vector<Flap> flaps_;
  Openings is_hollow_;
  std::vector<int> charted_;
};

}  // namespace

std::vector<int> rig_automatically(const Model& model, FaceShape shape, const FrontLook& look,
                                   Openings kept, Figure& figure) {
  Rigging rigging(model, std::move(shape), figure);
  for (int opening = 0; opening < kOpeningCount; ++opening)
    rigging.prepare(opening, look, kept[opening]);
  return rigging.finish();
}

}  // namespace snhc
