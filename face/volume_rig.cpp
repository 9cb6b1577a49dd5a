#include "face/volume_rig.h"

#include <Eigen/SparseCholesky>
#include <bitset>

#include "face/bare_face.h"
#include "face/neutral_face.h"

namespace snhc {
namespace {

/// Least squares for control point displacements that move given vertices as wanted, and are smooth
/// where those leave them free.
class ControlFit {
 public:
  /// `fading` draws the displacements to 0 away from the vertices.
  ControlFit(float smoothness, float fading) {
    for (int row = 0; row < kControlRows; ++row) {
      for (int column = -kEdgeColumn; column <= kEdgeColumn; ++column) {
        const int index = control_index(row, column);
        movable_[index] = is_movable(row, column);
      }
    }
    for (int index = 0; index < kControlCount; ++index) normal_.emplace_back(index, index, fading);
    for (int row = 1; row < kControlRows - 1; ++row) {
      for (int column = 1 - kEdgeColumn; column < kEdgeColumn; ++column)
        add_bending(row, column, smoothness);
    }
  }

  void add_vertex(const Embedding& embedding, float weight) {
    add_equation(embedding.controls, embedding.weights, weight);
  }

  /// After the last add_vertex().
  void factor() {
    Eigen::SparseMatrix<float> matrix(kControlCount, kControlCount);
    matrix.setFromTriplets(normal_.begin(), normal_.end());
    solver_.compute(matrix);
  }

  /// Adds a vertex's weighted motion to `pull`, which has a row for each control point.
  void add_motion(const Embedding& embedding, const Vec3& motion, Eigen::MatrixXf& pull) const {
    for (int post = 0; post < 9; ++post) {
      const int index = embedding.controls[post];
      if (movable_[index]) pull.row(index) += embedding.weights[post] * motion.transpose();
    }
  }

  [[nodiscard]] ControlShifts solve(const Eigen::MatrixXf& pull) const {
    const Eigen::MatrixXf solution = solver_.solve(pull);
    ControlShifts shifts(kControlCount);
    for (int index = 0; index < kControlCount; ++index) shifts[index] = solution.row(index);
    return shifts;
  }

 private:
  template <typename Index, std::size_t Count>
  void add_equation(const std::array<Index, Count>& controls,
                    const std::array<float, Count>& factors, float weight) {
    for (std::size_t one = 0; one < Count; ++one) {
      for (std::size_t other = 0; other < Count; ++other) {
        if (!movable_[controls[one]] || !movable_[controls[other]]) continue;
        normal_.emplace_back(controls[one], controls[other],
                             weight * factors[one] * factors[other]);
      }
    }
  }

  void add_bending(int row, int column, float weight) {
    constexpr std::array kBend{1.0F, -2.0F, 1.0F};
    const int here = control_index(row, column);
    add_equation(std::array{control_index(row, column - 1), here, control_index(row, column + 1)},
                 kBend, weight);
    const auto is_slit = [](int upper) { return upper == kUpperLidRow || upper == kUpperLipRow; };
    if (is_slit(row) || is_slit(row - 1)) return;
    add_equation(std::array{control_index(row - 1, column), here, control_index(row + 1, column)},
                 kBend, weight);
  }

  std::bitset<kControlCount> movable_;
  std::vector<Eigen::Triplet<float>> normal_;
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<float>> solver_;
};

Eigen::MatrixXf no_pull() { return Eigen::MatrixXf::Zero(kControlCount, 3); }

/// For each FAP, the displacements that move the generic face as an amount of 1 does.
std::vector<ControlShifts> fit_faps() {
  constexpr float kEyeOpening = 0.9F;
  constexpr float kFeatureWeight = 20;
  const Head generic = bare_face(neutralise(canonical_shape(), kEyeOpening).shape);
  const std::vector<Embedding> embeddings = embed_in_volumes(generic);
  std::vector<float> weights(kFaceVertexCount, 1);
  for (const FapSpec& spec : kFaps) {
    if (spec.number >= kFirstLowLevelFap && landmark_of(spec.point) != kNoLandmark)
      weights[landmark_of(spec.point)] = kFeatureWeight;
  }
  ControlFit fit(0.01F, 0.001F);
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex)
    fit.add_vertex(embeddings[vertex], weights[vertex]);
  fit.factor();

  std::vector<ControlShifts> faps;
  for (const std::vector<VertexShift>& shifts : generic.rig.shifts) {
    Eigen::MatrixXf pull = no_pull();
    for (const auto& [vertex, shift] : shifts) {
      if (vertex < kFaceVertexCount)
        fit.add_motion(embeddings[vertex], weights[vertex] * shift, pull);
    }
    faps.push_back(fit.solve(pull));
  }
  return faps;
}

Vec3 length_of(const UnitShift& shift, const Head& head) {
  return Vec3(shift[0], shift[1], shift[2]) * (head.fapus.es / kFapuPerDistance);
}

/// The named points move as given. Those on bone stay unless they are named.
ControlShifts fit_points(const Head& head, const std::vector<Embedding>& embeddings,
                         const std::vector<DeformationUnit::Point>& points) {
  constexpr float kPointWeight = 1000;
  constexpr std::array kOnBone{feature("left_eye_inner_corner"), feature("left_eye_outer_corner"),
                               feature("right_eye_inner_corner"), feature("right_eye_outer_corner"),
                               feature("nose_bottom")};
  ControlFit fit(1, 0.4F);
  Eigen::MatrixXf pull = no_pull();
  for (const auto& [point, shift] : points) {
    const Embedding& embedding = embeddings[head.vertex_of(point)];
    fit.add_vertex(embedding, kPointWeight);
    fit.add_motion(embedding, kPointWeight * length_of(shift, head), pull);
  }
  for (const FeaturePoint point : kOnBone) {
    if (std::ranges::count(points, point, &DeformationUnit::Point::point) == 0)
      fit.add_vertex(embeddings[head.vertex_of(point)], kPointWeight);
  }
  fit.factor();
  return fit.solve(pull);
}

void add_scaled(const ControlShifts& shifts, float scale, ControlShifts& sum) {
  if (scale == 0) return;
  for (int index = 0; index < kControlCount; ++index) sum[index] += scale * shifts[index];
}

}  // namespace

VolumeRig::VolumeRig(const Head& head, const UnitSet& units) : embeddings_(embed_in_volumes(head)) {
  static const std::vector<ControlShifts> fap_shifts = fit_faps();
  for (const DeformationUnit& unit : units) {
    ControlShifts& sum = units_.emplace_back(kControlCount, Vec3::Zero());
    for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
      add_scaled(fap_shifts[number],
                 static_cast<float>(unit.faps[number]) * head.fapus.unit_of(number), sum);
    }
    if (!unit.points.empty()) add_scaled(fit_points(head, embeddings_, unit.points), 1, sum);
    for (const auto& [index, shift] : unit.controls) sum[index] += length_of(shift, head);
  }
}

void VolumeRig::deform(std::span<const float> intensities, std::vector<Vec3>& vertices) const {
  ControlShifts sum(kControlCount, Vec3::Zero());
  for (std::size_t unit = 0; unit < units_.size(); ++unit)
    add_scaled(units_[unit], intensities[unit], sum);
  for (std::size_t vertex = 0; vertex < embeddings_.size(); ++vertex)
    vertices[vertex] += embeddings_[vertex].shift(sum);
}

}  // namespace snhc
