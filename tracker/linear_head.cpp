#include "tracker/linear_head.h"

#include <Eigen/Geometry>
#include <cmath>

#include "face/posing.h"

namespace snhc {
namespace {

constexpr int kWantedColumn = kUnknownCount;
constexpr int kWantedLane = kLightCount;
constexpr int kFirstTurn = fap_unknown(fap("head_pitch"));
constexpr int kFirstShift = scene_unknown(kHeadRight);
static_assert(kMotionUnknowns % kLanes == 0 && kWantedLane < kLanes);

using Row = LinearHead::Row;
using Corners = std::array<LinearHead::Vertex*, 3>;

SNHC_VECTORISED void spread_triangle(const Corners& corners, const TriangleSums& sums,
                                     TriangleSums& light_sums) {
  for (int column = 0; column < kMotionUnknowns; column += kLanes) {
    std::array<FloatLanes, kGainTerm> slopes;
    for (int term = 0; term < kGainTerm; ++term) {
      slopes[term] = load_lanes<FloatLanes>(&corners[term / 2]->slopes[term % 2][column]);
    }
    for (int term = 0; term < kGainTerm; ++term) {
      float* sum = &corners[term / 2]->sums[term % 2][column];
      auto total = load_lanes<FloatLanes>(sum);
      for (int other = 0; other < kGainTerm; ++other) total += sums[term][other] * slopes[other];
      store_lanes(sum, total);
    }
  }
  FloatLanes lights{};
  for (const LinearHead::Vertex* corner : corners)
    lights += load_lanes<FloatLanes>(&corner->lights) / 3;
  FloatLanes wanted{};
  wanted[kWantedLane] = 1;
  for (int term = 0; term < kGainTerm; ++term) {
    float* sum = &corners[term / 2]->sums[term % 2][kMotionUnknowns];
    store_lanes(sum, load_lanes<FloatLanes>(sum) + sums[term][kGainTerm] * lights +
                         sums[term][kWantedTerm] * wanted);
  }
  const FloatLanes gain_row =
      sums[kGainTerm][kGainTerm] * lights + sums[kGainTerm][kWantedTerm] * wanted;
  for (int light = 0; light < kLightCount; ++light) {
    store_lanes(&light_sums[light],
                load_lanes<FloatLanes>(&light_sums[light]) + lights[light] * gain_row);
  }
}

SNHC_VECTORISED void collect_vertex(const LinearHead::Vertex& vertex, std::vector<Row>& normal) {
  const auto collect = [&](int unknown) __attribute__((always_inline)) {
    const float across = vertex.slopes[0][unknown];
    const float down = vertex.slopes[1][unknown];
    // The matrix is symmetric, so the blocks before the diagonal are not needed.
    for (std::size_t column = unknown - unknown % kLanes; column < Row().size(); column += kLanes) {
      float* sum = &normal[unknown][column];
      store_lanes(sum, load_lanes<FloatLanes>(sum) +
                           across * load_lanes<FloatLanes>(&vertex.sums[0][column]) +
                           down * load_lanes<FloatLanes>(&vertex.sums[1][column]));
    }
  };
  for (const LinearHead::Motion& motion : vertex.motions) collect(motion.unknown);
  for (int axis = 0; axis < 3; ++axis) {
    collect(kFirstTurn + axis);
    collect(kFirstShift + axis);
  }
}

}  // namespace

LinearHead::LinearHead(const Head& head) : head_(head), vertices_(head.vertices.size()) {
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    const int unknown = fap_unknown(number);
    if (unknown < 0) continue;
    for (const auto& [vertex, shift] : head.rig.shifts[number])
      vertices_[vertex].motions.push_back({unknown, shift});
  }
  for (const Turn& turn : head.rig.turns) {
    int vertex = turn.first_vertex;
    for (const float weight : turn.weights) {
      const Vec3 tangent = weight * turn.axis.cross(head.vertices[vertex] - turn.centre);
      vertices_[vertex++].motions.push_back({fap_unknown(turn.fap), tangent});
    }
  }
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    const std::array<float, kLightCount> response = light_response(head, vertex);
    std::copy(response.begin(), response.end(), vertices_[vertex].lights.begin());
  }
}

void LinearHead::start(const Pose& pose, const Camera& camera) {
  pose_ = pose;
  camera_ = camera;
  rotation_ = pose.rotation();
  const float yaw = pose.faps[fap("head_yaw")];
  turn_axes_ = {Vec3(std::cos(yaw), 0, -std::sin(yaw)), Vec3::UnitY(), rotation_.col(2)};
  pose_vertices(head_, pose, posed_);
  project_vertices(head_, pose, posed_, camera, drawn_);
  for (Vertex& vertex : vertices_) vertex.is_used = false;
  light_sums_ = {};
}

LinearHead::Vertex& LinearHead::use(int index) {
  Vertex& vertex = vertices_[index];
  if (vertex.is_used) return vertex;
  vertex.is_used = true;
  vertex.sums = {};

  const Vec3& position = posed_[index];
  const float nearness = drawn_[index].nearness;
  const float carried = (1 - head_.anchoring[index].body) * nearness;
  const std::array<Vec3, 2> projection{
      carried * camera_.focal.x() * Vec3(1, 0, position.x() * nearness),
      -carried * camera_.focal.y() * Vec3(0, 1, position.y() * nearness)};
  const Vec3 arm = position - head_.place - pose_.translation();
  for (int axis = 0; axis < 2; ++axis) {
    Row& slopes = vertex.slopes[axis];
    const Vec3 in_head_axes = rotation_.transpose() * projection[axis];
    for (const Motion& motion : vertex.motions)
      slopes[motion.unknown] = in_head_axes.dot(motion.shift);
    const Vec3 moment = arm.cross(projection[axis]);
    for (int rigid = 0; rigid < 3; ++rigid) {
      slopes[kFirstTurn + rigid] = turn_axes_[rigid].dot(moment);
      slopes[kFirstShift + rigid] = projection[axis][rigid];
    }
  }
  return vertex;
}

void LinearHead::add_point(int index, const Vec2& pixel, float weight) {
  const Vec2 miss = pixel - Vec2(drawn_[index].x, drawn_[index].y);
  if (!miss.allFinite()) return;
  Vertex& vertex = use(index);
  for (int axis = 0; axis < 2; ++axis) {
    for (int column = 0; column < kMotionUnknowns; ++column) {
      vertex.sums[axis][column] += weight * vertex.slopes[axis][column];
    }
    vertex.sums[axis][kWantedColumn] += weight * miss[axis];
  }
}

void LinearHead::add_triangle(const Triangle& corners, const TriangleSums& sums) {
  spread_triangle({&use(corners[0]), &use(corners[1]), &use(corners[2])}, sums, light_sums_);
}

Quadratic LinearHead::cost() const {
  std::vector<Row> normal(kUnknownCount);
  for (const Vertex& vertex : vertices_) {
    if (vertex.is_used) collect_vertex(vertex, normal);
  }
  for (int light = 0; light < kLightCount; ++light) {
    std::copy_n(light_sums_[light].begin(), kLanes,
                &normal[kMotionUnknowns + light][kMotionUnknowns]);
  }
  Quadratic cost;
  for (int row = 0; row < kUnknownCount; ++row) {
    for (int column = row; column < kUnknownCount; ++column) {
      cost.curvature(row, column) = cost.curvature(column, row) = normal[row][column];
    }
    cost.pull[row] = normal[row][kWantedColumn];
  }
  cost.pull += cost.curvature * unknowns_of(pose_);
  return cost;
}

}  // namespace snhc
