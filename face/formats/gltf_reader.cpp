#include <Eigen/Geometry>
#include <numeric>

#include "face/formats/gltf_file.h"
#include "face/formats/gltf_format.h"
#include "face/formats/model_limits.h"
#include "face/formats/polygons.h"
#include "face/formats/readers.h"

namespace snhc {
namespace {

using Mat4 = Eigen::Matrix4f;
using Vec4 = Eigen::Vector4f;

enum Mode : std::uint8_t { kTriangles = 4, kStrip = 5, kFan = 6 };

template <typename Numbers>
Numbers numbers_or(const JsonField& field, Numbers values) {
  field.numbers({values.data(), static_cast<std::size_t>(values.size())});
  return values;
}

Mat4 own_transform(const JsonField& node) {
  if (node["matrix"]) return numbers_or<Mat4>(node["matrix"], Mat4::Identity());
  const Eigen::Quaternionf turn(numbers_or(node["rotation"], Vec4(0, 0, 0, 1)));
  Mat4 transform = Mat4::Identity();
  transform.topLeftCorner<3, 3>() =
      turn.normalized().matrix() * numbers_or(node["scale"], Vec3(1, 1, 1)).asDiagonal();
  transform.topRightCorner<3, 1>() = numbers_or(node["translation"], Vec3(0, 0, 0));
  return transform;
}

Rgba rgba_of(const Vec4& light) {
  return {colour_byte(srgb_of(light[0])), colour_byte(srgb_of(light[1])),
          colour_byte(srgb_of(light[2])), colour_byte(light[3])};
}

/// The colour, or the texture, of a material in either of the two ways to describe one.
JsonField base_of(const JsonField& material, const std::string& what) {
  const JsonField older = material["extensions"]["KHR_materials_pbrSpecularGlossiness"];
  return older ? older["diffuse" + what] : material["pbrMetallicRoughness"]["baseColor" + what];
}

class GltfReader {
 public:
  GltfReader(ByteSpan bytes, ModelFolder& folder) : file_(bytes, folder) {}

  Model read() {
    for (const int node : place_nodes()) {
      if (file_["nodes"].item(node)["mesh"]) add_mesh(node);
    }
    model_.file_positions.resize(model_.vertices.size());
    std::iota(model_.file_positions.begin(), model_.file_positions.end(), 0);
    read_gltf_extras(file_["extras"].find("snhc"), model_, file_.budget());
    return std::move(model_);
  }

 private:
  /// Finds where every node is, and returns those of the scene.
  std::vector<int> place_nodes() {
    const std::vector<JsonField> nodes = file_["nodes"].items();
    std::vector<bool> has_parent(nodes.size());
    for (const JsonField& node : nodes) {
      for (const JsonField& child : node["children"].items()) {
        if (has_parent[child.index(nodes.size())]) child.fail("has another parent");
        has_parent[child.whole()] = true;
      }
    }
    places_.resize(nodes.size());
    std::vector<int> order;
    for (int node = 0; node < std::ssize(nodes); ++node) {
      if (!has_parent[node]) place(node, Mat4::Identity(), order);
    }
    if (order.size() < nodes.size()) throw DataError("its nodes form a loop");
    if (file_["scenes"].size() == 0) return order;

    const JsonField scene =
        file_["scene"] ? file_["scenes"].at(file_["scene"]) : file_["scenes"].item(0);
    std::vector<bool> is_shown(nodes.size());
    for (const JsonField& root : scene["nodes"].items()) is_shown[root.index(nodes.size())] = true;
    for (const int node : order) {
      if (!is_shown[node]) continue;
      for (const JsonField& child : nodes[node]["children"].items()) is_shown[child.whole()] = true;
    }
    std::erase_if(order, [&](int node) { return !is_shown[node]; });
    return order;
  }

  /// Adds a tree to `order`, parents first.
  void place(int root, const Mat4& above, std::vector<int>& order) {
    places_[root] = above;
    order.push_back(root);
    for (std::size_t next = order.size() - 1; next < order.size(); ++next) {
      const JsonField node = file_["nodes"].item(order[next]);
      Mat4& transform = places_[order[next]];
      transform = transform * own_transform(node);
      for (const JsonField& child : node["children"].items()) {
        places_[child.whole()] = transform;
        order.push_back(static_cast<int>(child.whole()));
      }
    }
  }

  std::vector<Mat4> joints_of(const JsonField& node) {
    std::vector<Mat4> joints;
    if (!node["skin"]) return joints;
    const JsonField skin = file_["skins"].at(node["skin"]);
    file_.budget().spend(16 * skin["joints"].size());
    for (const JsonField& joint : skin["joints"].items())
      joints.push_back(places_[joint.index(places_.size())]);
    if (const JsonField index = skin["inverseBindMatrices"]) {
      const GltfArray inverses = file_.array(index, 16, 16);
      if (inverses.cols() < std::ssize(joints)) index.fail("are fewer than the joints");
      for (int joint = 0; joint < std::ssize(joints); ++joint)
        joints[joint] *= Mat4(inverses.col(joint).cast<float>().reshaped(4, 4));
    }
    return joints;
  }

  /// The transform of each vertex; empty if no joints move them.
  std::vector<Mat4> skinned(const JsonField& attributes, const std::vector<Mat4>& joints,
                            std::size_t count) {
    std::vector<Mat4> transforms;
    for (int set = 0; !joints.empty(); ++set) {
      const JsonField field = attributes["JOINTS_" + std::to_string(set)];
      if (!field) break;
      const GltfArray numbers = file_.array_of(count, field, 4, 4);
      const GltfArray weights =
          file_.array_of(count, attributes["WEIGHTS_" + std::to_string(set)], 4, 4);
      transforms.resize(count, Mat4::Zero());
      for (Eigen::Index at = 0; at < numbers.size(); ++at) {
        if (weights(at) == 0) continue;
        const int joint = checked_index(numbers(at), joints.size(), "joints");
        transforms[at / 4] += static_cast<float>(weights(at)) * joints[joint];
      }
    }
    for (Mat4& transform : transforms)
      transform = transform(3, 3) > 0 ? Mat4(transform / transform(3, 3)) : joints[0];
    return transforms;
  }

  void add_mesh(int number) {
    const JsonField node = file_["nodes"].item(number);
    const JsonField mesh = file_["meshes"].at(node["mesh"]);
    const std::vector<Mat4> joints = joints_of(node);
    for (const JsonField& primitive : mesh["primitives"].items()) {
      check_limit(++primitive_count_, kMaxModelNodes, "primitives");
      file_.budget().spend(WorkBudget::kStepsOfPart);
      const JsonField attributes = primitive["attributes"];
      if (primitive["mode"].whole(kTriangles) < kTriangles || !attributes["POSITION"]) continue;
      const GltfArray positions = file_.array(attributes["POSITION"], 3, 3);
      const std::size_t count = positions.cols();
      if (count == 0) continue;
      check_limit(model_.vertices.size() + count, kMaxModelVertices, "vertices");
      first_ = static_cast<int>(model_.vertices.size());
      transforms_ = skinned(attributes, joints, count);
      if (transforms_.empty()) transforms_ = {places_[number]};
      for (int vertex = 0; vertex < positions.cols(); ++vertex) {
        const Vec3 position = positions.col(vertex).cast<float>();
        model_.vertices.emplace_back((transform_of(vertex) * position.homogeneous()).head<3>());
      }
      add_triangles(primitive, count);
      add_uv(primitive, count);
      add_colours(attributes["COLOR_0"], count);
      add_targets(node, primitive, count);
      std::string name = (node["name"] ? node : mesh)["name"].text();
      file_.budget().spend(name.size());
      close_part(model_, std::move(name), material_of(primitive));
    }
  }

  [[nodiscard]] const Mat4& transform_of(int vertex) const {
    return transforms_[transforms_.size() > 1 ? vertex : 0];
  }

  void add_triangles(const JsonField& primitive, std::size_t count) {
    const bool is_indexed = static_cast<bool>(primitive["indices"]);
    const GltfArray indices = is_indexed ? file_.array(primitive["indices"], 1, 1) : GltfArray();
    const int size = static_cast<int>(is_indexed ? indices.cols() : count);
    const auto vertex = [&](int at) {
      return first_ + (is_indexed ? checked_index(indices(at), count, "vertices") : at);
    };
    const int mode = primitive["mode"] ? primitive["mode"].index(kFan + 1) : kTriangles;
    if (mode == kTriangles && size % 3 != 0) primitive.fail("ends within a triangle");
    const bool is_mirrored = transform_of(0).topLeftCorner<3, 3>().determinant() < 0;
    for (int at = 0; at + 2 < size; at += mode == kTriangles ? 3 : 1) {
      Triangle triangle{vertex(mode == kFan ? 0 : at), vertex(at + 1), vertex(at + 2)};
      auto& [a, b, c] = triangle;
      if (mode == kStrip && (a == b || b == c || a == c)) continue;
      if (is_mirrored != (mode == kStrip && at % 2 == 1)) std::swap(b, c);
      check_limit(model_.triangles.size() + 1, kMaxModelTriangles, "triangles");
      model_.triangles.push_back(triangle);
    }
  }

  /// Missing if it has none.
  [[nodiscard]] JsonField material_field(const JsonField& primitive) const {
    const JsonField index = primitive["material"];
    return index ? file_["materials"].at(index) : index;
  }

  void add_uv(const JsonField& primitive, std::size_t count) {
    const JsonField texture = base_of(material_field(primitive), "Texture");
    const JsonField change = texture["extensions"]["KHR_texture_transform"];
    const std::size_t set = change["texCoord"].whole(texture["texCoord"].whole(0));
    const JsonField index = primitive["attributes"]["TEXCOORD_" + std::to_string(set)];
    if (!index) return;
    const Eigen::Matrix2f linear = Eigen::Rotation2Df(-change["rotation"].number(0)).matrix() *
                                   numbers_or(change["scale"], Vec2(1, 1)).asDiagonal();
    const Vec2 offset = numbers_or(change["offset"], Vec2(0, 0));
    const GltfArray uv = file_.array_of(count, index, 2, 2);
    model_.uv.resize(first_, Vec2::Zero());
    for (const auto& point : uv.colwise())
      model_.uv.emplace_back(linear * Vec2(point.cast<float>()) + offset);
  }

  void add_colours(const JsonField& index, std::size_t count) {
    if (!index) return;
    const GltfArray colours = file_.array_of(count, index, 3, 4);
    model_.colours.resize(first_, kWhite);
    for (const auto& colour : colours.colwise()) {
      Vec4 light = Vec4::Ones();
      for (int channel = 0; channel < colour.size(); ++channel)
        light[channel] = static_cast<float>(colour[channel]);
      model_.colours.push_back(rgba_of(light));
    }
  }

  /// Targets of one name are one target, as a jaw that moves both skin and teeth. A target that
  /// the file has turned on is part of the model at rest.
  void add_targets(const JsonField& node, const JsonField& primitive, std::size_t count) {
    const JsonField mesh = file_["meshes"].at(node["mesh"]);
    const JsonField own_names = primitive["extras"].find("targetNames");
    const JsonField names = own_names ? own_names : mesh["extras"].find("targetNames");
    const JsonField weights = (node["weights"] ? node : mesh)["weights"];
    for (std::size_t number = 0; number < primitive["targets"].size(); ++number) {
      std::string name = names.item(number).text();
      file_.budget().spend(WorkBudget::kStepsOfPart / 4 + name.size());
      if (name.empty())
        name = "mesh" + std::to_string(node["mesh"].whole()) + ".target" + std::to_string(number);
      const auto [entry, is_new] = targets_.emplace(name, targets_.size());
      if (is_new) model_.targets.push_back({name, {}});
      const JsonField index = primitive["targets"].item(number)["POSITION"];
      if (!index) continue;
      const GltfArray shifts = file_.array_of(count, index, 3, 3);
      const float weight = weights.item(number).number(0);
      for (int vertex = 0; vertex < shifts.cols(); ++vertex) {
        const Vec3 own = shifts.col(vertex).cast<float>();
        if (own == Vec3::Zero()) continue;
        check_limit(++shift_count_, kMaxModelShifts, "moved vertices in its morph targets");
        const Vec3 shift = transform_of(vertex).topLeftCorner<3, 3>() * own;
        model_.vertices[first_ + vertex] += weight * shift;
        model_.targets[entry->second].shifts.push_back({first_ + vertex, (1 - weight) * shift});
      }
    }
  }

  int material_of(const JsonField& primitive) {
    const auto [entry, is_new] =
        materials_.emplace(primitive["material"].whole(SIZE_MAX), materials_.size());
    if (!is_new) return entry->second;
    const JsonField field = material_field(primitive);
    Material& material = model_.materials.emplace_back();
    material.name = field["name"].text();
    if (field || primitive["attributes"]["COLOR_0"])
      material.colour = rgba_of(numbers_or(base_of(field, "Factor"), Vec4(1, 1, 1, 1)));
    material.uses_alpha = field["alphaMode"] && field["alphaMode"].text() != "OPAQUE";
    if (!material.uses_alpha) material.colour[3] = UINT8_MAX;
    material.is_double_sided = field["doubleSided"].flag();
    if (const JsonField use = base_of(field, "Texture")) {
      const JsonField texture = file_["textures"].at(use["index"]);
      material.picture = file_.picture(
          (texture["source"] ? texture : texture["extensions"]["EXT_texture_webp"])["source"]);
    }
    return entry->second;
  }

  GltfFile file_;
  Model model_;
  std::vector<Mat4> places_;  ///< of the nodes, in the scene
  std::map<std::size_t, int> materials_;
  std::map<std::string, std::size_t> targets_;
  std::size_t primitive_count_ = 0;
  std::size_t shift_count_ = 0;

  int first_ = 0;                 ///< the first vertex of the primitive in hand
  std::vector<Mat4> transforms_;  ///< one for each of its vertices, or one for all
};

}  // namespace

Model read_gltf(ByteSpan bytes, ModelFolder& folder) { return GltfReader(bytes, folder).read(); }

}  // namespace snhc
