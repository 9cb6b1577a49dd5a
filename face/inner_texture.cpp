#include "face/inner_texture.h"

#include <cmath>
#include <optional>

#include "face/eyeball.h"

namespace snhc {
namespace {

/// Lips that are less far apart show only their own shadow.
constexpr float kOpenMouth = 0.25F;

/// The reference picture, and which part of the head it shows where.
class Reference {
 public:
  Reference(const Head& head, std::span<const DrawnVertex> seen, const Box& skin,
            const Plane<Texel>& atlas)
      : head_(head), seen_(seen), atlas_(atlas) {
    rasterise(seen, head.triangles, bounds_within(seen.first(kFaceVertexCount), skin), visibility_);
  }

  [[nodiscard]] Vec2 place_of(const Triangle& corners, const Vec3& weights) const {
    Vec2 place = Vec2::Zero();
    for (int corner = 0; corner < 3; ++corner) place += weights[corner] * place_of(corners[corner]);
    return place;
  }
  [[nodiscard]] Vec2 place_of(int vertex) const { return {seen_[vertex].x, seen_[vertex].y}; }

  [[nodiscard]] std::optional<Part> part_at(const Vec2& place) const {
    if (!(place.cwiseAbs().sum() < 4 * kMaxPictureSide)) return {};
    const std::int32_t triangle =
        visibility_.triangle_at(static_cast<int>(place.x()), static_cast<int>(place.y()));
    if (triangle == kNoTriangle) return {};
    return head_.parts[head_.triangles[triangle][0]];
  }

  /// Only where part_at() gives a part.
  [[nodiscard]] Colour colour_at(const Vec2& place) const {
    const Box& box = visibility_.box;
    const Vec2 from_centre = place - Vec2::Constant(0.5F);
    const int x = std::clamp(static_cast<int>(from_centre.x()), box.left, box.right() - 1);
    const int y = std::clamp(static_cast<int>(from_centre.y()), box.top, box.bottom() - 1);
    const int right = std::min(x + 1, box.right() - 1);
    const auto row = [&](int at) {
      return mix(colour_of(atlas_.at(x, at)), colour_of(atlas_.at(right, at)),
                 from_centre.x() - static_cast<float>(x));
    };
    return mix(row(y), row(std::min(y + 1, box.bottom() - 1)),
               from_centre.y() - static_cast<float>(y));
  }

 private:
  const Head& head_;
  std::span<const DrawnVertex> seen_;
  const Plane<Texel>& atlas_;
  Visibility visibility_;
};

class MeanColour {
 public:
  void add(const Colour& colour, float weight = 1) {
    sum_ = sum_ + colour * weight;
    weight_ += weight;
  }
  /// `fallback` counts as a faint sample.
  [[nodiscard]] Colour or_else(const Colour& fallback) const {
    constexpr float kFaint = 0.05F;
    return (sum_ + fallback * kFaint) * (1 / (weight_ + kFaint));
  }

 private:
  Colour sum_;
  float weight_ = 0;
};

/// The unseen parts get the light and tint of the person's lips and cheeks.
Palette palette_for(const Reference& reference) {
  const auto mean_at = [&](std::initializer_list<int> vertices, const Colour& fallback) {
    MeanColour mean;
    for (const int vertex : vertices) {
      const Vec2 place = reference.place_of(vertex);
      if (reference.part_at(place)) mean.add(reference.colour_at(place));
    }
    return mean.or_else(fallback);
  };
  const Colour skin = mean_at({5, 101, 330, 36, 266, 205, 425, 200, 151, 9}, rgb(190, 150, 130));
  const Colour lip = mean_at({11, 72, 302, 16, 85, 315, 180, 404}, skin);
  const Colour grey{skin.y, kBlack.cb, kBlack.cr};
  const Colour pale = mix(skin, grey, 0.45F);
  return {.iris = mix(kBlack, pale, 0.3F),
          .sclera = pale,
          .teeth = mix(kBlack, pale, 0.72F),  // the lips shade them
          .gum = mix(kBlack, lip, 0.9F),
          .tongue = mix(kBlack, lip, 0.85F),
          .cavity = mix(kBlack, lip, 0.45F)};
}

struct Sighting {
  int x;
  int y;
  Colour colour;
  float trust;  ///< less beside the lids and lips, whose shadow must not travel with the part
};

std::vector<Sighting> sightings_of(Part part, const Head& head, const Reference& reference,
                                   const Box& tile) {
  const float margin = 0.07F * head.texels_per_cm;
  std::vector<Sighting> sightings;
  for_each_texel(head, tile, [&](int x, int y, const Triangle& corners, const Vec3& weights) {
    const Vec2 place = reference.place_of(corners, weights);
    if (reference.part_at(place) != part) return;
    float trust = 0;
    for (const float offset : {-2.0F, -1.0F, 1.0F, 2.0F}) {
      const std::optional<Part> beside = reference.part_at(place + Vec2(0, offset * margin));
      if (beside && is_inner(*beside)) trust += 0.25F;
    }
    sightings.push_back({x, y, reference.colour_at(place), trust * trust});
  });
  return sightings;
}

/// An eye looks the same all round its pupil, so the hidden texels take the mean of their circle.
void complete_eye(Part part, const std::vector<Sighting>& sightings, const AtlasLayout& layout,
                  Plane<Texel>& atlas) {
  constexpr int kCircles = 24;
  constexpr float kCirclesPerCm = 20;
  const auto circle_of = [&](int x, int y) {
    return std::min(kCircles - 1,
                    static_cast<int>(layout.to_chart(part, x, y).norm() * kCirclesPerCm));
  };
  std::array<MeanColour, kCircles> circles;
  for (const Sighting& sighting : sightings) {
    circles[circle_of(sighting.x, sighting.y)].add(sighting.colour, sighting.trust);
  }
  const Box tile = layout.tile(part);
  for (int y = tile.top; y < tile.bottom(); ++y) {
    for (int x = tile.left; x < tile.right(); ++x) {
      atlas.at(x, y) = opaque_texel(circles[circle_of(x, y)].or_else(colour_of(atlas.at(x, y))));
    }
  }
}

/// Repeats the picture's last column and row, for the parts of the head that it cuts off.
void extend_skin(const Box& skin, const AtlasLayout& layout, Plane<Texel>& atlas) {
  for (int y = 0; y < layout.tile(Part::left_eye).top; ++y) {
    if (y >= skin.height) std::copy_n(atlas.row(skin.height - 1), skin.width, atlas.row(y));
    std::fill(atlas.row(y) + skin.width, atlas.row(y) + atlas.width(), atlas.at(skin.width - 1, y));
  }
}

}  // namespace

void texture_inner_parts(const Head& head, std::span<const DrawnVertex> seen, const Box& skin,
                         const AtlasLayout& layout, Plane<Texel>& atlas) {
  extend_skin(skin, layout, atlas);
  const Reference reference(head, seen, skin, atlas);
  paint_inner_parts(layout, palette_for(reference), atlas);
  const float lips_apart =
      -head.rest.faps[fap("lower_t_midlip")] - head.rest.faps[fap("raise_b_midlip")];
  for (int index = 0; index < kInnerPartCount; ++index) {
    const auto part = static_cast<Part>(index);
    const bool is_eye = part == Part::left_eye || part == Part::right_eye;
    if (!is_eye && lips_apart < kOpenMouth) continue;
    const std::vector<Sighting> sightings = sightings_of(part, head, reference, layout.tile(part));
    if (is_eye) complete_eye(part, sightings, layout, atlas);
    for (const auto& [x, y, colour, trust] : sightings) {
      atlas.at(x, y) = opaque_texel(mix(colour_of(atlas.at(x, y)), colour, std::sqrt(trust)));
    }
  }
}

}  // namespace snhc
