#include "tracker/model_head.h"

#include <map>

#include "face/bare_face.h"
#include "face/figure_atlas.h"
#include "face/figure_pieces.h"
#include "face/own_rig.h"
#include "tracker/face_lifting.h"

namespace snhc {
namespace {

/// As the built-in head's, so that one camera frames both.
constexpr float kDistance = 90;

Figure figure_of(const Model& model, const Eigen::Affine3f& to_head) {
  Figure figure;
  for (const Vec3& vertex : model.vertices) figure.head.add_vertex(to_head * vertex, Part::skin);
  figure.head.triangles = model.triangles;
  figure.materials = triangle_materials(model);
  return figure;
}

/// Lashes and films often start on the skin's own vertices, but are no part of it.
void lift_sheer_parts(const Model& model, const std::vector<bool>& is_sheer, Figure& figure) {
  constexpr float kHair = 1e-3F;
  for (const ModelPart& part : model.parts) {
    for (int index = 0; is_sheer[part.material] && index < part.vertex_count; ++index) {
      figure.head.vertices[part.first_vertex + index].z() += kHair;
    }
  }
  figure.drop_triangles([&](int index) {
    const Material& material = model.materials[figure.materials[index]];
    return material.uses_alpha && material.colour[3] == 0;
  });
}

FrontLook front_look(const Model& model, const Eigen::Affine3f& to_head) {
  constexpr int kPixels = 800;
  const ModelStudio studio(model);
  return [picture =
              studio.picture(studio.view(face_framing() * to_head, kPixels))](const Vec2& place) {
    const Vec3 seen = face_framing() * Vec3(place.x(), -place.y(), 0);
    const Eigen::Array2i pixel =
        ((seen.head<2>().array() + 1) * (kPixels / 2)).max(0.0F).min(kPixels - 1.0F).cast<int>();
    return Colour{static_cast<float>(picture.y.at(pixel.x(), pixel.y())),
                  static_cast<float>(picture.cb.at(pixel.x() / 2, pixel.y() / 2)),
                  static_cast<float>(picture.cr.at(pixel.x() / 2, pixel.y() / 2))};
  };
}

/// A photograph of a face has its own shadows, and a fine grain that painted colour lacks.
bool is_photographic(const Model& model, const ModelFace& face) {
  constexpr int kPixels = 256;
  constexpr float kLeastGrain = 0.008F;
  constexpr float kLightestShadow = 0.72F;
  const ModelStudio studio(model);
  const DepthView view = studio.view(face_framing() * face.to_head, kPixels);
  const Eigen::Affine3f to_model = face.to_head.cast<double>().inverse().cast<float>();
  std::vector<float> grains;
  std::vector<float> reds;  // which lips and blush change least
  for (const Vec3& landmark : face.shape) {
    const Eigen::Vector3i at = view.to_pixels(to_model * landmark).cast<int>();
    const auto red = [&](int step) {
      return view.height_at(at.x() + step, at.y()) ? studio.paint_at(view, at.x() + step, at.y())[0]
                                                   : 0;
    };
    reds.push_back(red(0));
    grains.push_back(std::abs(red(-1) + red(1) - 2 * red(0)) / (red(0) + 20));
  }
  std::ranges::sort(grains);
  std::ranges::sort(reds);
  return grains[grains.size() / 3] > kLeastGrain &&
         reds[reds.size() / 4] < kLightestShadow * reds[reds.size() * 9 / 10];
}

/// Colours for the parts that are added, in the light of the model's texture.
Palette palette_for(const FaceShape& shape, const FrontLook& look, bool is_photograph) {
  Palette palette{.iris = rgb(96, 104, 100),
                  .sclera = rgb(232, 224, 218),
                  .teeth = rgb(236, 228, 212),
                  .gum = rgb(190, 106, 106),
                  .tongue = rgb(180, 88, 92),
                  .cavity = rgb(40, 14, 16)};
  if (!is_photograph) return palette;
  Colour skin;
  for (const Vec3& landmark : shape)
    skin = skin + look(landmark.head<2>()) * share_of(1, kFaceVertexCount);
  for (Colour* colour : {&palette.sclera, &palette.teeth, &palette.gum, &palette.tongue}) {
    *colour = mix(mix(kBlack, *colour, std::clamp(skin.y / 150, 0.7F, 0.9F)), skin, 0.25F);
  }
  if (std::min(eye_opening(shape, kLeft), eye_opening(shape, kRight)) < kShutGap) return palette;
  palette.iris = {};
  for (const Side side : kSides) {
    for (const float x : {-0.3F, -0.15F, 0.15F, 0.3F}) {
      palette.iris =
          palette.iris + look(Rims(shape, side).centre().head<2>() + Vec2(x, -0.15F)) * 0.125F;
    }
  }
  return palette;
}

/// Below a plane under the jaw and the nape, and far from the skull, the body takes over.
void anchor_body(Head& head) {
  constexpr float kShortestBust = -13;
  if (std::ranges::none_of(head.vertices,
                           [](const Vec3& point) { return point.y() < kShortestBust; }))
    return;
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    const Vec3& point = head.vertices[vertex];
    if (is_inner(head.parts[vertex]) || head.parts[vertex] == Part::marker) continue;
    head.anchoring[vertex].body =
        std::max(ease(-10.3F, -16, point.y() + 0.45F * std::min(point.z() - 4, 0.0F)),
                 ease(22, 28, (point - kSkullCentre).norm()));
  }
}

/// The back has vertices of its own, or its light would cancel the front's. Skin and eyeballs are
/// never seen from inside, and are most of a head's triangles.
void add_back_sides(const Model& model, Figure& figure) {
  Head& head = figure.head;
  const int first_new = head.vertex_count();
  std::map<int, int> backs;
  const auto back_of = [&](int vertex) {
    const auto [entry, is_new] = backs.try_emplace(vertex);
    if (is_new) entry->second = figure.add_copy(vertex);
    return entry->second;
  };
  const int count = figure.triangle_count();
  for (int index = 0; index < count; ++index) {
    const int material = figure.materials[index];
    const auto [a, b, c] = head.triangles[index];
    if (material == kNoMaterial || !model.materials[material].is_double_sided ||
        head.parts[a] == Part::skin || head.parts[a] <= Part::right_eye) {
      continue;
    }
    figure.add_triangle({back_of(a), back_of(c), back_of(b)}, material);
  }
  figure.hand_down(head.rig, first_new);
  const std::span<const Vec3> all = head.vertices;
  head.welds = welds_of(all.first(first_new));
  for (const int weld : welds_of(all.subspan(first_new))) head.welds.push_back(first_new + weld);
}

/// Skin stays solid even if its picture has an alpha channel.
void put_sheer_last(const std::vector<bool>& is_sheer, Figure& figure) {
  Head& head = figure.head;
  std::vector<Triangle> sheer;
  figure.drop_triangles([&](int index) {
    const int material = figure.materials[index];
    if (material == kNoMaterial || !is_sheer[material] ||
        head.parts[head.triangles[index][0]] == Part::skin)
      return false;
    sheer.push_back(head.triangles[index]);
    return true;
  });
  head.triangles.insert(head.triangles.end(), sheer.begin(), sheer.end());
  head.sheer_triangles = static_cast<int>(sheer.size());
}

}  // namespace

Head head_of_model(const Model& model) {
  const ModelFace face = find_model_face(model);
  const FrontLook look = front_look(model, face.to_head);
  Figure figure = figure_of(model, face.to_head);
  Head& head = figure.head;
  part_touching_flaps(face.shape, figure);
  FigureAtlas atlas = make_atlas(model, figure);
  lift_sheer_parts(model, atlas.is_sheer, figure);
  mend_winding(head);
  name_pieces(face.shape, figure);
  for (const int vertex :
       rig_automatically(model, face.shape, look, openings_worked_by(model), figure)) {
    head.uv[vertex] = atlas.layout.to_texel(head.parts[vertex], head.uv[vertex]);
  }
  take_own_rig(model, face.to_head, figure);
  anchor_body(head);
  add_back_sides(model, figure);
  put_sheer_last(atlas.is_sheer, figure);

  head.needs_lamp = !is_photographic(model, face);
  paint_inner_parts(atlas.layout, palette_for(face.shape, look, !head.needs_lamp), atlas.texels);
  head.texture = Texture(std::move(atlas.texels), 1);
  head.is_canonical = false;
  head.place = {0, kSpineTop.y(), -kDistance};
  return std::move(head);
}

}  // namespace snhc
