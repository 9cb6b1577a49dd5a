#include <Eigen/Geometry>
#include <algorithm>

#include "face/formats/model_limits.h"
#include "face/formats/polygons.h"
#include "face/formats/readers.h"
#include "face/formats/vrml_file.h"

namespace snhc {
namespace {

using Eigen::Affine3f;
using Eigen::Vector4f;

/// The steps that each use of a node takes, without the nodes in it.
std::size_t steps_of(const VrmlNode& node) {
  std::size_t steps = node.name.size();
  for (const auto& [name, field] : node.fields) {
    steps += 1 + field.numbers.size();
    for (const std::string& text : field.strings) steps += 1 + text.size();
  }
  return steps;
}

/// The same for a Shape, with the two levels of nodes that describe it.
std::size_t steps_of_shape(const VrmlNode& shape) {
  const VrmlNode& faces = shape.child("geometry");
  const VrmlNode& appearance = shape.child("appearance");
  std::size_t steps = steps_of(faces) + steps_of(appearance);
  for (const char* field : {"coord", "texCoord", "color"}) steps += steps_of(faces.child(field));
  for (const char* field : {"material", "texture", "textureTransform"})
    steps += steps_of(appearance.child(field));
  return steps;
}

template <typename Vector>
std::vector<Vector> vectors_of(const VrmlNode& node, const std::string& field) {
  const std::vector<float>& numbers = node[field].numbers;
  constexpr std::size_t kSize = Vector::SizeAtCompileTime;
  if (numbers.size() % kSize != 0)
    throw DataError(node.type + "'s " + field + " needs " + std::to_string(kSize) +
                    " numbers each");
  check_limit(numbers.size() / kSize, kMaxModelVertices, "vertices");
  std::vector<Vector> vectors;
  for (std::size_t at = 0; at < numbers.size(); at += kSize) vectors.emplace_back(&numbers[at]);
  return vectors;
}

template <typename Vector>
Vector vector_or(const VrmlNode& node, const std::string& field, const Vector& fallback) {
  const std::vector<Vector> vectors = vectors_of<Vector>(node, field);
  return vectors.empty() ? fallback : vectors[0];
}

Mat3 rotation_of(const VrmlNode& node, const std::string& field) {
  const Vector4f turn = vector_or(node, field, Vector4f(0, 0, 1, 0));
  if (turn.head<3>().isZero()) return Mat3::Identity();
  return Eigen::AngleAxisf(turn[3], turn.head<3>().normalized()).matrix();
}

Affine3f transform_of(const VrmlNode& node) {
  const Vec3 centre = vector_or(node, "center", Vec3(0, 0, 0));
  const Mat3 axes = rotation_of(node, "scaleOrientation");
  const Mat3 scale = vector_or(node, "scale", Vec3(1, 1, 1)).asDiagonal();
  Affine3f transform = Affine3f::Identity();
  transform.linear() = rotation_of(node, "rotation") * axes * scale * axes.transpose();
  transform.translation() =
      vector_or(node, "translation", Vec3(0, 0, 0)) + centre - transform.linear() * centre;
  return transform;
}

Rgba rgba_of(const Vec3& colour, float opacity = 1) {
  return {colour_byte(colour[0]), colour_byte(colour[1]), colour_byte(colour[2]),
          colour_byte(opacity)};
}

/// Without coordinates, a texture lies along the two longest sides of the shape's box.
std::vector<Vec2> default_uv(const std::vector<Vec3>& points) {
  Eigen::AlignedBox3f box;
  for (const Vec3& point : points) box.extend(point);
  const Vec3 sizes = box.sizes();
  std::array axes{0, 1, 2};
  std::ranges::stable_sort(axes, std::greater(), [&](int axis) { return sizes[axis]; });
  std::vector<Vec2> uv;
  for (const Vec3& point : points) {
    const Vec3 place = (point - box.min()) / std::max(sizes[axes[0]], 1e-20F);
    uv.emplace_back(place[axes[0]], place[axes[1]]);
  }
  return uv;
}

void transform_uv(const VrmlNode& node, std::vector<Vec2>& uv) {
  const Vec2 centre = vector_or(node, "center", Vec2(0, 0));
  const Vec2 shift = vector_or(node, "translation", Vec2(0, 0)) + centre;
  const Eigen::Matrix2f linear = vector_or(node, "scale", Vec2(1, 1)).asDiagonal() *
                                 Eigen::Rotation2Df(node.number("rotation", 0)).matrix();
  for (Vec2& point : uv) point = linear * (point + shift) - centre;
}

Polygons polygons_of(const VrmlNode& faces, const VertexLists& lists, bool is_reversed) {
  const std::vector<float>& indices = faces["coordIndex"].numbers;
  const std::vector<float>& uv_indices = faces["texCoordIndex"].numbers;
  const std::vector<float>& colour_indices = faces["colorIndex"].numbers;
  const bool has_own_uv = !faces.child("texCoord")["point"].numbers.empty();
  const bool is_by_vertex = faces.number("colorPerVertex", 1) != 0;
  const auto entry = [](const std::vector<float>& list, std::size_t at, double otherwise) {
    if (list.empty()) return otherwise;
    if (at >= list.size()) throw DataError("a texCoordIndex or colorIndex is too short");
    return double{list[at]};
  };
  Polygons polygons;
  std::vector<Corner> corners;
  for (std::size_t at = 0, face = 0; at <= indices.size(); ++at) {
    if (at == indices.size() || indices[at] == -1) {
      if (is_reversed) std::ranges::reverse(corners);
      polygons.add(corners);
      corners.clear();
      ++face;
      continue;
    }
    Corner& corner = corners.emplace_back();
    corner.position = checked_index(indices[at], lists.positions.size(), "points");
    if (!lists.uv.empty()) {
      corner.uv = checked_index(has_own_uv ? entry(uv_indices, at, indices[at]) : indices[at],
                                lists.uv.size(), "texture coordinates");
    }
    if (lists.colours.empty()) continue;
    corner.colour =
        checked_index(is_by_vertex ? entry(colour_indices, at, indices[at])
                                   : entry(colour_indices, face, static_cast<double>(face)),
                      lists.colours.size(), "colours");
  }
  return polygons;
}

class VrmlReader {
 public:
  VrmlReader(ModelFolder& folder, VrmlScene& scene) : folder_(folder), scene_(scene) {}

  // NOLINTBEGIN(misc-no-recursion): the depth is checked
  void visit(const VrmlNode& node, Affine3f place, std::string name, std::size_t depth) {
    check_limit(depth, kMaxModelNesting, "levels of nodes");
    check_limit(++visits_, kMaxModelNodes, "nodes");
    folder_.budget().spend(1 + name.size() / 4 + steps_of(node));
    if (!node.name.empty()) name = node.name;
    if (node.type == "Shape") add_shape(node, place, name);
    if (node.type == "Transform") place = place * transform_of(node);
    if (node.type == "Inline" && !node["url"].strings.empty()) {
      const std::string file = url_of(node);
      const Bytes bytes = folder_.read(file, "the inlined file");
      visit(naming_errors(file, [&] { return parse_vrml(bytes, folder_.budget()); })[0], place,
            name, depth + 1);
    }
    for (const VrmlNode* child : shown_children(node)) visit(*child, place, name, depth + 1);
  }
  // NOLINTEND(misc-no-recursion)

 private:
  static std::span<const VrmlNode* const> shown_children(const VrmlNode& node) {
    for (const char* type : {"Group", "Transform", "Anchor", "Billboard", "Collision"}) {
      if (node.type == type) return node["children"].nodes;
    }
    if (node.type != "LOD" && node.type != "Switch") return {};
    const std::span choices(node[node.type == "LOD" ? "level" : "choice"].nodes);
    const float choice = node.type == "LOD" ? 0 : node.number("whichChoice", -1);
    if (choice < 0 || choice >= static_cast<float>(choices.size())) return {};
    return choices.subspan(static_cast<std::size_t>(choice), 1);
  }

  /// The first of the node's addresses that is at hand, or else the first.
  [[nodiscard]] std::string url_of(const VrmlNode& node) const {
    for (const std::string& url : node["url"].strings) {
      for (const std::string& name : {url, percent_decoded(url)}) {
        if (folder_.has(name)) return name;
      }
    }
    return node["url"].strings[0];
  }

  Material material_of(const VrmlNode& appearance) {
    const VrmlNode& surface = appearance.child("material");
    const VrmlNode& texture = appearance.child("texture");
    Material material;
    material.name = appearance.name.empty() ? surface.name : appearance.name;
    if (texture.type == "ImageTexture" && !texture["url"].strings.empty())
      material.picture = folder_.picture(url_of(texture));
    // A colour picture takes the place of the diffuse colour.
    material.colour =
        rgba_of(material.picture ? Vec3(1, 1, 1)
                                 : vector_or(surface, "diffuseColor", Vec3(0.8F, 0.8F, 0.8F)),
                1 - surface.number("transparency", 0));
    material.uses_alpha = material.colour[3] < UINT8_MAX || folder_.has_alpha(material.picture);
    return material;
  }

  void add_shape(const VrmlNode& shape, const Affine3f& place, const std::string& name) {
    const VrmlNode& faces = shape.child("geometry");
    if (faces.type != "IndexedFaceSet") return;
    folder_.budget().spend(steps_of_shape(shape));
    const VrmlNode& appearance = shape.child("appearance");
    Material material = material_of(appearance);
    material.is_double_sided = faces.number("solid", 1) == 0;
    VertexLists lists{vectors_of<Vec3>(faces.child("coord"), "point"),
                      vectors_of<Vec2>(faces.child("texCoord"), "point"),
                      {},
                      scene_.position_count};
    if (material.picture && lists.uv.empty()) lists.uv = default_uv(lists.positions);
    transform_uv(appearance.child("textureTransform"), lists.uv);
    for (Vec3& position : lists.positions) position = place * position;
    if (!material.picture) {
      for (const Vec3& colour : vectors_of<Vec3>(faces.child("color"), "color"))
        lists.colours.push_back(rgba_of(colour));
    }
    if (!lists.colours.empty()) std::fill_n(material.colour.begin(), 3, UINT8_MAX);

    const bool is_reversed = (faces.number("ccw", 1) == 0) != (place.linear().determinant() < 0);
    const Polygons polygons = polygons_of(faces, lists, is_reversed);
    if (polygons.empty()) return;
    Model& model = scene_.model;
    for (const std::string& key : {faces.name, name})
      scene_.shapes.emplace(
          key, VrmlShape{model.parts.size(), lists.first_position, lists.positions.size()});
    polygons.add_part_to(model, lists, name.empty() ? faces.name : name,
                         static_cast<int>(model.materials.size()), folder_.budget());
    model.materials.push_back(std::move(material));
    scene_.position_count += static_cast<int>(lists.positions.size());
  }

  ModelFolder& folder_;
  VrmlScene& scene_;
  std::size_t visits_ = 0;
};

}  // namespace

void add_vrml(ByteSpan bytes, ModelFolder& folder, VrmlScene& scene) {
  VrmlReader(folder, scene)
      .visit(parse_vrml(bytes, folder.budget())[0], Affine3f::Identity(), "", 0);
}

Model read_vrml(ByteSpan bytes, ModelFolder& folder) {
  VrmlScene scene;
  add_vrml(bytes, folder, scene);
  return std::move(scene.model);
}

}  // namespace snhc
