#include "tracker/definition_file.h"

#include <cmath>

#include "codec/text_lines.h"
#include "face/formats/model_folder.h"
#include "face/formats/model_limits.h"
#include "face/texel_code.h"
#include "tracker/face_lifting.h"

namespace snhc {
namespace {

/// Real faces lie within about a third of this of the mean one, in centimetres.
constexpr float kMostPointMisfit = 1.8F;

struct DefinitionText {
  PointDefinition definition;  ///< its points only, in the file's axes
  std::string texture;
  std::string mesh;
};

int point_named(const TextLine& line, const std::string& name) {
  for (int index = 0; const FeaturePointSpec& spec : kFeaturePoints) {
    if (name == spec.name ||
        name == std::to_string(spec.point.group) + '.' + std::to_string(spec.point.index)) {
      return index;
    }
    ++index;
  }
  line.fail(quoted_text(name) +
            " is not \"texture\", \"mesh\" or a feature point's number or name");
}

DefinedPoint read_point(const TextLine& line, std::span<const std::string_view> words) {
  if (words.size() != 3 && words.size() != 5)
    line.fail("a feature point needs x, y and z, and may have u and v, with spaces between");
  std::array<float, 5> numbers{};
  for (std::size_t at = 0; at < words.size(); ++at) {
    const double number = read_number(line, words[at]);
    if (at >= 3 && (number < 0 || number > 1))
      line.fail("the texture coordinate " + quoted_text(words[at]) + " is outside 0 to 1");
    if (std::abs(number) > 1e12) line.fail(quoted_text(words[at]) + " is too large");
    numbers[at] = static_cast<float>(number);
  }
  DefinedPoint point{{numbers[0], numbers[1], numbers[2]}, {}};
  if (words.size() == 5) point.uv = Vec2(numbers[3], numbers[4]);
  return point;
}

/// The rest of the line, so that it may hold spaces and a #.
void read_name(const TextLine& line, const std::string& key, std::string& name) {
  if (!name.empty()) line.fail("there is a " + key + " already");
  std::string_view rest = trimmed(trimmed(line.text).substr(key.size()));
  if (rest.size() > 1 && rest.starts_with('"') && rest.ends_with('"'))
    rest = rest.substr(1, rest.size() - 2);
  if (rest.empty()) line.fail("the " + key + " needs a file's name");
  name = rest;
}

DefinitionText read_text(ByteSpan bytes) {
  DefinitionText text;
  for (const TextLine& line : text_lines(bytes)) {
    const auto words = split_words(std::string_view(line.text).substr(0, line.text.find('#')));
    if (words.empty()) continue;
    const std::string key = lower_case(words[0]);
    if (key == "texture" || key == "mesh") {
      read_name(line, key, key == "mesh" ? text.mesh : text.texture);
      continue;
    }
    std::optional<DefinedPoint>& point = text.definition.points[point_named(line, key)];
    if (point) line.fail("the feature point " + key + " is given twice");
    point = read_point(line, std::span(words).subspan(1));
  }
  return text;
}

Eigen::Affine3f to_head_axes(const PointDefinition& definition) {
  std::vector<Vec3> given;
  std::vector<Vec3> usual;
  for (int index = 0; const std::optional<DefinedPoint>& point : definition.points) {
    const int landmark = kFeaturePoints[index++].landmark;
    if (!point || landmark == kNoLandmark) continue;
    given.push_back(point->place);
    usual.push_back(canonical_shape()[landmark]);
  }
  if (given.size() < 4) {
    throw DataError("it gives " + std::to_string(given.size()) +
                    " feature points on the face, and 4 are needed");
  }
  Eigen::Affine3f to_head = fit_similarity(given, usual);
  float squares = 0;
  for (std::size_t at = 0; at < given.size(); ++at)
    squares += (to_head * given[at] - usual[at]).squaredNorm();
  if (!(squares < kMostPointMisfit * kMostPointMisfit * static_cast<float>(given.size()))) {
    throw DataError(
        "its feature points do not lie as a face's do; left and right are the subject's, and the "
        "axes must be right-handed");
  }
  return to_head;
}

Plane<Texel> texels_of(const Plane<Rgba>& picture) {
  if (std::min(picture.width(), picture.height()) < 2)
    throw DataError("the texture is smaller than 2x2");
  Plane<Texel> texels(picture.width(), picture.height());
  for (int y = 0; y < picture.height(); ++y) {
    std::transform(picture.row(y), picture.row(y) + picture.width(), texels.row(y),
                   [](const Rgba& colour) { return texel_of(colour, {}); });
  }
  const Texture texture(std::move(texels), 1);
  return texture.level(halvings_for_stream(texture));
}

void add_mesh(const Model& mesh, const Eigen::Affine3f& to_head, PointDefinition& definition) {
  // A body or a room round the head would only cost bytes, as would the seams of a texture.
  constexpr float kHeadReach = 30;
  std::map<std::array<float, 3>, int> numbers;
  for (Triangle corners : mesh.triangles) {
    const auto is_near = [&](int at) { return (to_head * mesh.vertices[at]).norm() < kHeadReach; };
    if (!std::ranges::all_of(corners, is_near)) continue;
    for (int& corner : corners) {
      const Vec3& at = mesh.vertices[corner];
      const auto [entry, is_new] = numbers.try_emplace({at.x(), at.y(), at.z()}, numbers.size());
      if (is_new) definition.vertices.emplace_back(to_head * at);
      corner = entry->second;
    }
    definition.triangles.push_back(corners);
  }
  if (definition.triangles.empty())
    throw DataError("the mesh is not near the feature points, whose unit and axes it must share");
}

}  // namespace

bool is_definition_file(const std::string& path) { return lower_case(path).ends_with(".face"); }

PointDefinition read_definition_file(const std::string& path, const ModelAccess& access) {
  return naming_errors(path, [&] {
    ModelFolder folder(path, access);
    auto [definition, texture, mesh] = read_text(folder.read_chosen(path));
    const Eigen::Affine3f to_head = to_head_axes(definition);
    for (std::optional<DefinedPoint>& point : definition.points) {
      if (!point) continue;
      point->place = to_head * point->place;
      if (point->uv && access.flips_texture) point->uv->y() = 1 - point->uv->y();
    }
    SharedPicture picture = texture.empty() ? nullptr : folder.picture(texture);
    if (!picture && !access.texture.empty()) {
      picture = folder.decode(
          naming_errors(access.texture, [&] { return folder.read_chosen(access.texture); }),
          access.texture);
    }
    if (picture) definition.texture = texels_of(*picture);
    if (!mesh.empty()) {
      ModelAccess shape_only;
      shape_only.leaves_folder = access.leaves_folder;
      add_mesh(read_model(folder.locate(mesh, "the mesh"), shape_only), to_head, definition);
    }
    return std::move(definition);
  });
}

}  // namespace snhc
