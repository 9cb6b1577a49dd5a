#include <algorithm>
#include <map>

#include "face/formats/polygons.h"
#include "face/model_writer.h"

namespace snhc {
namespace {

/// In the order of Part. The last two are all that is not inner.
constexpr std::array kPartNames{"left_eye", "right_eye", "upper_teeth", "lower_teeth",
                                "tongue",   "cavity",    "skin",        "sheer"};
static_assert(kPartNames.size() == kInnerPartCount + 2);
constexpr int kSheer = kInnerPartCount + 1;

/// For each of the head's vertices, those of the model.
using Copies = std::vector<std::vector<int>>;

Rgba rgba_of(Texel texel, const SampleFormat& format) {
  const auto alpha = static_cast<std::uint8_t>(texel >> 24);
  if (alpha == 0) return {};
  const auto sample = [&](int shift) {
    return static_cast<float>(texel >> shift & 0xFF) * 255 / static_cast<float>(alpha);
  };
  const float luma = format.full_range ? sample(0) / 255 : (sample(0) - kBlack.y) / 219;
  const float half_range = format.full_range ? 127.5F : 112;
  const float blue = luma + (sample(8) - kBlack.cb) / half_range * (1 - format.blue_weight);
  const float red = luma + (sample(16) - kBlack.cr) / half_range * (1 - format.red_weight);
  const float green = (luma - format.red_weight * red - format.blue_weight * blue) /
                      (1 - format.red_weight - format.blue_weight);
  return {colour_byte(red), colour_byte(green), colour_byte(blue), alpha};
}

std::shared_ptr<const Plane<Rgba>> picture_of(const Texture& texture, const SampleFormat& format) {
  if (texture.last_level() < 0) return nullptr;
  const Plane<Texel>& texels = texture.level(0);
  auto picture = std::make_shared<Plane<Rgba>>(texels.width(), texels.height());
  std::transform(texels.row(0), texels.row(texels.height()), picture->row(0),
                 [&](Texel texel) { return rgba_of(texel, format); });
  return picture;
}

std::array<std::vector<Triangle>, kPartNames.size()> triangles_by_part(const Head& head) {
  std::array<std::vector<Triangle>, kPartNames.size()> parts;
  auto opaque_left = std::ssize(head.triangles) - head.sheer_triangles;
  for (const Triangle& triangle : head.triangles) {
    const bool is_sheer = opaque_left-- <= 0 || std::ranges::any_of(triangle, [&](int vertex) {
                            return head.opacity[vertex] < 1;
                          });
    const int part = std::min(static_cast<int>(head.parts[triangle[0]]), kInnerPartCount);
    parts[is_sheer ? kSheer : part].push_back(triangle);
  }
  return parts;
}

void add_triangles(const Head& head, const std::vector<Triangle>& triangles, Model& model,
                   Copies& copies) {
  const auto& picture = model.materials[0].picture;
  const bool fades = std::ranges::any_of(head.opacity, [](float share) { return share < 1; });
  std::vector<bool> is_used(head.vertices.size());
  for (const Triangle& triangle : triangles) {
    for (const int vertex : triangle) is_used[vertex] = true;
  }
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    if (!is_used[vertex]) continue;
    copies[vertex].push_back(static_cast<int>(model.vertices.size()));
    model.vertices.push_back(head.vertices[vertex]);
    model.file_positions.push_back(vertex);
    if (picture)
      model.uv.emplace_back(
          head.uv[vertex].cwiseQuotient(Vec2(picture->width(), picture->height())));
    if (fades) model.colours.push_back({255, 255, 255, colour_byte(head.opacity[vertex])});
  }
  for (const auto& [a, b, c] : triangles)
    model.triangles.push_back({copies[a].back(), copies[b].back(), copies[c].back()});
}

std::vector<VertexShift> copied(const std::vector<VertexShift>& shifts, float scale,
                                const Copies& copies) {
  std::vector<VertexShift> result;
  for (const auto& [vertex, shift] : shifts) {
    for (const int copy : copies[vertex]) result.push_back({copy, scale * shift});
  }
  return result;
}

Turn copied(const Turn& turn, float scale, const Copies& copies) {
  std::map<int, float> weights;
  int vertex = turn.first_vertex;
  for (const float weight : turn.weights) {
    for (const int copy : copies[vertex++]) weights[copy] = weight;
  }
  Turn result{
      turn.fap, turn.centre, scale * turn.axis, weights.empty() ? 0 : weights.begin()->first, {}};
  for (const auto& [copy, weight] : weights) {
    result.weights.resize(copy - result.first_vertex);
    result.weights.push_back(weight);
  }
  return result;
}

Rig tables_of(const Head& head, const Copies& copies) {
  Rig tables;
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number)
    tables.shifts[number] = copied(head.rig.shifts[number], head.fapus.unit_of(number), copies);
  for (Morph morph : head.rig.morphs) {
    for (auto& [number, factor] : morph.terms) factor *= head.fapus.unit_of(number);
    morph.shifts = copied(morph.shifts, 1, copies);
    tables.morphs.push_back(std::move(morph));
  }
  for (const Turn& turn : head.rig.turns)
    tables.turns.push_back(copied(turn, head.fapus.unit_of(turn.fap), copies));
  return tables;
}

}  // namespace

Model model_of(const Head& head, const SampleFormat& format) {
  Model model;
  model.source = "the head";
  model.materials.push_back({"head", kWhite, picture_of(head.texture, format)});
  Copies copies(head.vertices.size());
  const auto parts = triangles_by_part(head);
  for (int part = 0; part < std::ssize(parts); ++part) {
    if (parts[part].empty()) continue;
    if (part == kSheer)
      model.materials.push_back({"sheer", kWhite, model.materials[0].picture, true, true});
    add_triangles(head, parts[part], model, copies);
    close_part(model, kPartNames[part], part == kSheer ? 1 : 0);
  }
  for (int index = 0; index < kFeaturePointCount; ++index)
    model.feature_points[index] = head.vertices[head.feature_vertices[index]];
  model.tables = tables_of(head, copies);
  return model;
}

}  // namespace snhc
