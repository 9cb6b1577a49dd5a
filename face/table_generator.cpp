#include "face/table_generator.h"

#include <Eigen/Geometry>
#include <Eigen/SVD>
#include <map>
#include <numeric>

#include "codec/error.h"

namespace snhc {
namespace {

using Field = FaceDefTransform::Field;

/// Less than this share of a pose's largest motion is the rounding of its file.
constexpr float kStillShare = 0.001F;
/// A transform may miss a vertex by this share of its piece's largest motion.
constexpr float kRigidShare = 0.01F;

int position_of(const Model& model, int vertex) {
  return model.file_positions.empty() ? vertex : model.file_positions[vertex];
}

std::pair<int, int> edge_of(const Model& model, const Triangle& triangle, int corner) {
  return std::minmax(
      {position_of(model, triangle[corner]), position_of(model, triangle[(corner + 1) % 3])});
}

/// A polygon may be cut along other diagonals in another pose, but keeps its own edges.
bool has_same_edges(const Model& neutral, const Model& copy) {
  std::vector<std::pair<int, int>> edges;
  for (const Triangle& triangle : neutral.triangles) {
    for (int corner = 0; corner < 3; ++corner) edges.push_back(edge_of(neutral, triangle, corner));
  }
  std::ranges::sort(edges);
  return std::ranges::all_of(copy.triangles, [&](const Triangle& triangle) {
    return std::ranges::any_of(std::array{0, 1, 2}, [&](int corner) {
      return std::ranges::binary_search(edges, edge_of(copy, triangle, corner));
    });
  });
}

/// The vertices of each connected piece.
std::vector<std::vector<int>> pieces_of(const Model& model) {
  std::vector<int> parents(model.vertices.size());
  std::iota(parents.begin(), parents.end(), 0);
  const auto root = [&](int vertex) {
    while (parents[vertex] != vertex) vertex = parents[vertex] = parents[parents[vertex]];
    return vertex;
  };
  const auto join = [&](int one, int other) {
    const int top = root(other);
    parents[root(one)] = top;
  };
  std::map<std::array<float, 3>, int> first_at;
  for (int vertex = 0; const Vec3& at : model.vertices) {
    join(vertex, first_at.try_emplace({at.x(), at.y(), at.z()}, vertex).first->second);
    ++vertex;
  }
  for (const auto& [a, b, c] : model.triangles) {
    join(b, a);
    join(c, a);
  }
  std::vector<std::vector<int>> pieces(parents.size());
  for (int vertex = 0; vertex < std::ssize(parents); ++vertex)
    pieces[root(vertex)].push_back(vertex);
  std::erase_if(pieces, [](const auto& piece) { return piece.empty(); });
  return pieces;
}

Vec3 mean_of(std::span<const Vec3> vertices, std::span<const int> piece) {
  Eigen::Vector3d sum = Eigen::Vector3d::Zero();
  for (const int vertex : piece) sum += vertices[vertex].cast<double>();
  return (sum / static_cast<double>(piece.size())).cast<float>();
}

Vec3 transformed(const FaceDefTransform& transform, float value, const Vec3& point) {
  const Vec3 amount = value * transform.factor;
  const Vec3 arm = point - transform.centre;
  if (transform.field == Field::translation) return point + amount;
  if (transform.field == Field::scale) return point + amount.cwiseProduct(arm);
  return transform.centre + Eigen::AngleAxisf(amount.norm(), amount.normalized()) * arm;
}

/// Makes the tables of one FAP.
class FapGenerator {
 public:
  /// `poses` ascend by value.
  FapGenerator(std::span<const Vec3> neutral, std::vector<const FapPose*> poses)
      : neutral_(neutral), poses_(std::move(poses)), motions_(neutral.size()) {
    for (const FapPose* pose : poses_) {
      for (std::size_t vertex = 0; vertex < neutral.size(); ++vertex) {
        motions_[vertex] =
            std::max(motions_[vertex], (pose->vertices[vertex] - neutral[vertex]).norm());
      }
      mesh_.borders.push_back(pose->value);
    }
    still_ = kStillShare * std::ranges::max(motions_);
    mesh_.fap = poses_[0]->fap;
    mesh_.borders.insert(std::ranges::lower_bound(mesh_.borders, 0.0F), 0);
  }

  void add_piece(const std::vector<int>& piece) {
    const float motion =
        motions_[std::ranges::max(piece, {}, [&](int vertex) { return motions_[vertex]; })];
    if (motion <= still_) return;
    const auto explains = [&](const FaceDefTransform& transform) {
      return reproduces(transform, piece, kRigidShare * motion);
    };
    if (const auto known = std::ranges::find_if(transforms_, explains);
        known != transforms_.end()) {
      known->vertices.insert(known->vertices.end(), piece.begin(), piece.end());
      return;
    }
    for (const FaceDefTransform& transform : candidates(piece)) {
      if (explains(transform)) return transforms_.push_back(transform);
    }
    for (const int vertex : piece) {
      if (motions_[vertex] > still_) add_row(vertex);
    }
  }

  void add_to(FaceDefTables& tables) const {
    if (!mesh_.rows.empty()) tables.meshes.push_back(mesh_);
    tables.transforms.insert(tables.transforms.end(), transforms_.begin(), transforms_.end());
  }

 private:
  [[nodiscard]] bool reproduces(const FaceDefTransform& transform, std::span<const int> piece,
                                float tolerance) const {
    return std::ranges::all_of(poses_, [&](const FapPose* pose) {
      return std::ranges::all_of(piece, [&](int vertex) {
        const Vec3 miss =
            transformed(transform, pose->value, neutral_[vertex]) - pose->vertices[vertex];
        return miss.norm() <= tolerance;
      });
    });
  }

  /// The transform of each kind that comes nearest to the farthest pose.
  [[nodiscard]] std::array<FaceDefTransform, 3> candidates(const std::vector<int>& piece) const {
    const FapPose& pose =
        *std::ranges::max(poses_, {}, [](const FapPose* each) { return std::abs(each->value); });
    const Vec3 from = mean_of(neutral_, piece);
    const Vec3 way = mean_of(pose.vertices, piece) - from;
    Mat3 covariance = Mat3::Zero();
    Vec3 spread = Vec3::Constant(std::numeric_limits<float>::min());
    for (const int vertex : piece) {
      const Vec3 arm = neutral_[vertex] - from;
      covariance += (pose.vertices[vertex] - from - way) * arm.transpose();
      spread += arm.cwiseAbs2();
    }
    const Eigen::JacobiSVD<Mat3> svd(covariance, Eigen::ComputeFullU | Eigen::ComputeFullV);
    const Vec3 unmirror(1, 1, (svd.matrixU() * svd.matrixV()).determinant());
    const Eigen::AngleAxisf turn(
        Mat3(svd.matrixU() * unmirror.asDiagonal() * svd.matrixV().transpose()));
    // The axis crosses the bisector of the chord that the piece's middle travels.
    const Vec3 pivot = from + way / 2 + turn.axis().cross(way) / (2 * std::tan(turn.angle() / 2));

    Vec3 growth = Vec3::Zero();
    Vec3 fixed = from;
    for (int axis = 0; axis < 3; ++axis) {
      const float change = covariance(axis, axis) / spread[axis] - 1;
      if (std::abs(change) < kStillShare) continue;
      growth[axis] = change;
      fixed[axis] -= way[axis] / change;
    }
    return {{{pose.fap, Field::translation, piece, from, way / pose.value},
             {pose.fap, Field::rotation, piece, pivot, turn.axis() * turn.angle() / pose.value},
             {pose.fap, Field::scale, piece, fixed, growth / pose.value}}};
  }

  void add_row(int vertex) {
    const auto at = [&](float value) {
      const auto pose = std::ranges::find(poses_, value, &FapPose::value);
      return pose == poses_.end() ? neutral_[vertex] : (*pose)->vertices[vertex];
    };
    FaceDefMesh::Row& row = mesh_.rows.emplace_back(FaceDefMesh::Row{vertex, {}});
    for (std::size_t interval = 0; interval + 1 < mesh_.borders.size(); ++interval) {
      const float start = mesh_.borders[interval];
      const float end = mesh_.borders[interval + 1];
      const float sign = start < 0 && poses_.size() > 1 ? -1 : 1;
      row.displacements.emplace_back(sign * (at(end) - at(start)) / (end - start));
    }
  }

  std::span<const Vec3> neutral_;
  std::vector<const FapPose*> poses_;
  std::vector<float> motions_;  ///< the farthest that a pose takes each vertex
  float still_ = 0;
  FaceDefMesh mesh_;
  std::vector<FaceDefTransform> transforms_;
};

}  // namespace

std::vector<Vec3> posed_vertices(const Model& neutral, const Model& copy) {
  const auto fail = [&](const std::string& fault) {
    throw DataError("is no posed copy of " + neutral.source + ": " + fault);
  };
  if (copy.triangles.size() != neutral.triangles.size()) {
    fail("it has " + std::to_string(copy.triangles.size()) + " triangles, not " +
         std::to_string(neutral.triangles.size()));
  }
  if (!has_same_edges(neutral, copy)) fail("its faces join other vertices");
  std::map<int, Vec3> places;
  for (int vertex = 0; const Vec3& at : copy.vertices) places[position_of(copy, vertex++)] = at;
  std::vector<Vec3> vertices;
  for (int vertex = 0; vertex < std::ssize(neutral.vertices); ++vertex) {
    const auto place = places.find(position_of(neutral, vertex));
    if (place == places.end()) fail("it lacks some of the vertices");
    vertices.push_back(place->second);
  }
  if (vertices == neutral.vertices) fail("no vertex has moved");
  return vertices;
}

FaceDefTables generate_tables(const Model& neutral, std::span<const FapPose> poses) {
  std::map<int, std::map<float, const FapPose*>> by_fap;
  for (const FapPose& pose : poses) {
    const std::string name = "FAP " + std::to_string(pose.fap);
    if (!has_table(pose.fap)) throw DataError(name + " deforms no model, so it has no table");
    if (!std::isnormal(pose.value)) throw DataError("a pose of " + name + " needs a value, not 0");
    if (pose.vertices.size() != neutral.vertices.size()) {
      throw DataError("a pose of " + name + " has another number of vertices than the model");
    }
    if (!by_fap[pose.fap].try_emplace(pose.value, &pose).second) {
      throw DataError("two poses of " + name + " have the same value");
    }
  }
  const std::vector<std::vector<int>> pieces = pieces_of(neutral);
  FaceDefTables tables;
  for (const auto& [number, by_value] : by_fap) {
    std::vector<const FapPose*> ascending;
    for (const auto& [value, pose] : by_value) ascending.push_back(pose);
    FapGenerator generator(neutral.vertices, std::move(ascending));
    for (const std::vector<int>& piece : pieces) generator.add_piece(piece);
    generator.add_to(tables);
  }
  return tables;
}

}  // namespace snhc
