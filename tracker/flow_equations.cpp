#include "tracker/flow_equations.h"

#include <cmath>

#include "face/posing.h"

namespace snhc {
namespace {

/// The camera's noise and the texture's coding leave at least this squared error.
constexpr float kLeastMeanSquare = 3;
/// Slopes from both pictures hold for a longer step than the drawing's alone.
constexpr float kSeenSlopeShare = 0.4F;

/// Hair and neck help to fix the pose, but the model fits them loosely.
float vertex_weight(const Head& head, int vertex) {
  constexpr float kAboveBrows = 6;
  constexpr float kForeheadWeight = 0.3F;
  constexpr float kSurroundWeight = 0.15F;
  const Anchoring& anchoring = head.anchoring[vertex];
  if (anchoring.outline + anchoring.body > 0.25F) return 0;
  if (head.parts[vertex] == Part::surround) return kSurroundWeight;
  return head.vertices[vertex].y() > kAboveBrows ? kForeheadWeight : 1;
}

float triangle_weight(const Head& head, const Triangle& corners) {
  return std::min({vertex_weight(head, corners[0]), vertex_weight(head, corners[1]),
                   vertex_weight(head, corners[2])});
}

std::vector<Triangle> compared_triangles(const Head& head) {
  std::vector<Triangle> triangles = head.triangles;
  std::erase_if(triangles,
                [&](const Triangle& corners) { return triangle_weight(head, corners) == 0; });
  return triangles;
}

/// The weights of a triangle's corners at a pixel, as ramps from the box's first pixel. They are
/// laid out as an equation's terms, and so are 1 for the last two.
struct CornerRamps {
  std::array<float, kLanes> first;
  std::array<float, kLanes> per_x;
  std::array<float, kLanes> per_y;
  float weight = 0;
  float inverse_gain = 1;
};

std::vector<CornerRamps> corner_ramps(const std::vector<DrawnVertex>& drawn,
                                      const std::vector<Triangle>& triangles,
                                      const std::vector<float>& weights, const Box& box) {
  std::vector<CornerRamps> all(triangles.size());
  for (std::size_t index = 0; index < triangles.size(); ++index) {
    const DrawnVertex& a = drawn[triangles[index][0]];
    const DrawnVertex& b = drawn[triangles[index][1]];
    const DrawnVertex& c = drawn[triangles[index][2]];
    if (!is_drawn(a, b, c)) continue;
    const RampMaker maker(a, b, c);
    const Ramp p = maker.through(1, 0, 0);
    const Ramp q = maker.through(0, 1, 0);
    const Ramp r = maker.through(0, 0, 1);
    const float dx = static_cast<float>(box.left) + 0.5F - a.x;
    const float dy = static_cast<float>(box.top) + 0.5F - a.y;
    all[index] = {
        {p.at(dx, dy), p.at(dx, dy), q.at(dx, dy), q.at(dx, dy), r.at(dx, dy), r.at(dx, dy), 1, 1},
        {p.per_x, p.per_x, q.per_x, q.per_x, r.per_x, r.per_x, 0, 0},
        {p.per_y, p.per_y, q.per_y, q.per_y, r.per_y, r.per_y, 0, 0},
        weights[index],
        3 / std::max(a.gain + b.gain + c.gain, 0.3F)};
  }
  return all;
}

/// One row's terms of the flow equation, before they are shared among a triangle's corners.
struct RowTerms {
  explicit RowTerms(int width)
      : across(width), down(width), light(width), wanted(width), trust(width) {}

  std::vector<float> across;  ///< the change of luma for a motion of one pixel
  std::vector<float> down;
  std::vector<float> light;
  std::vector<float> wanted;
  std::vector<float> trust;  ///< 0 for an outlier, or where the head does not cover all neighbours
};

struct OutlierRule {
  float farthest_flow;
  float noise;
};

SNHC_INLINE FloatLanes luma_at(const Plane<Texel>& layer, int x, int y) {
  return to_floats(load_lanes<IntLanes>(&layer.at(x, y)) & 255);
}

/// `seen` has the shape of `layer`, whose rows have room for whole lanes.
SNHC_INLINE void find_terms(const Plane<Texel>& layer, const Plane<float>& seen, int y, int width,
                            const OutlierRule& rule, RowTerms& terms) {
  for (int x = 1; x < width - 1; x += kLanes) {
    const auto texels_at = [&](int dx, int dy) __attribute__((always_inline)) {
      return load_lanes<WordLanes>(&layer.at(x + dx, y + dy));
    };
    const auto mixed_at = [&](int dx, int dy) __attribute__((always_inline)) {
      return (1 - kSeenSlopeShare) * luma_at(layer, x + dx, y + dy) +
             kSeenSlopeShare * load_lanes<FloatLanes>(&seen.at(x + dx, y + dy));
    };
    const FloatLanes across = (mixed_at(-1, 0) - mixed_at(1, 0)) / 2;
    const FloatLanes down = (mixed_at(0, -1) - mixed_at(0, 1)) / 2;
    const FloatLanes wanted = load_lanes<FloatLanes>(&seen.at(x, y)) - luma_at(layer, x, y);
    const FloatLanes explicable =
        rule.farthest_flow * rule.farthest_flow * (across * across + down * down) +
        rule.noise * rule.noise;
    // Tukey's weight lets a pixel fade out, where a hard threshold would make the estimate flicker.
    const FloatLanes fit = clamp_lanes(1 - wanted * wanted / explicable, 0, 1);
    const IntLanes covered =
        (texels_at(-1, 0) & texels_at(1, 0) & texels_at(0, -1) & texels_at(0, 1)) >> 24 == 255;
    store_lanes(&terms.across[x], across);
    store_lanes(&terms.down[x], down);
    store_lanes(&terms.light[x], luma_at(layer, x, y) - kBlack.y);
    store_lanes(&terms.wanted[x], wanted);
    store_lanes(&terms.trust[x], covered ? fit * fit : FloatLanes{});
  }
}

/// Returns the pixels' total weight.
SNHC_VECTORISED float sum_equations(const Plane<Texel>& layer, const Plane<float>& seen,
                                    const Plane<std::int32_t>& owners,
                                    const std::vector<CornerRamps>& ramps, const OutlierRule& rule,
                                    std::vector<TriangleSums>& sums) {
  const int width = layer.width() - kLanes;
  RowTerms terms(layer.width());
  float pixels = 0;
  for (int y = 1; y < layer.height() - 1; ++y) {
    find_terms(layer, seen, y, width, rule, terms);
    const std::int32_t* owner = owners.row(y);
    for (int x = 1; x < width - 1; ++x) {
      if (owner[x] == kNoTriangle || terms.trust[x] == 0) continue;
      const CornerRamps& triangle = ramps[owner[x]];
      const FloatLanes shares = load_lanes<FloatLanes>(&triangle.first) +
                                static_cast<float>(x) * load_lanes<FloatLanes>(&triangle.per_x) +
                                static_cast<float>(y) * load_lanes<FloatLanes>(&triangle.per_y);
      const float across = terms.across[x];
      const float down = terms.down[x];
      const FloatLanes within = clamp_lanes(shares, 0, 1);
      const FloatLanes equation = within * FloatLanes{across,
                                                      down,
                                                      across,
                                                      down,
                                                      across,
                                                      down,
                                                      terms.light[x] * triangle.inverse_gain,
                                                      terms.wanted[x]};
      const float weight = triangle.weight * terms.trust[x];
      const FloatLanes weighted = weight * equation;
      TriangleSums& sum = sums[owner[x]];
      for (int term = 0; term < kLanes; ++term) {
        store_lanes(&sum[term], load_lanes<FloatLanes>(&sum[term]) + equation[term] * weighted);
      }
      pixels += weight;
    }
  }
  return pixels;
}

/// Returns the blurred layer. Where that is clear the picture stands in, and so shows no
/// difference.
Plane<Texel> blur_both(Plane<Texel> layer, Plane<float>& seen, int blurs) {
  const int width = seen.width() - kLanes;
  Plane<float> drawn = seen;
  for (int y = 0; y < seen.height(); ++y) {
    for (int x = 0; x < width; ++x) {
      const Texel texel = layer.at(x, y);
      drawn.at(x, y) = static_cast<float>(texel & 255) +
                       seen.at(x, y) * share_of(255 - static_cast<int>(texel >> 24), 255);
    }
  }
  for (int count = 0; count < blurs; ++count) {
    blur(drawn.span().crop(0, 0, width, seen.height()));
    blur(seen.span().crop(0, 0, width, seen.height()));
  }
  for (int y = 0; y < seen.height(); ++y) {
    for (int x = 0; x < width; ++x) {
      const auto luma = static_cast<Texel>(std::min(255L, std::lround(drawn.at(x, y))));
      layer.at(x, y) = (layer.at(x, y) & ~Texel{255}) | luma;
    }
  }
  return layer;
}

}  // namespace

FlowEquations::FlowEquations(const Head& head, const Camera& camera)
    : head_(head), camera_(camera), linear_(head), painter_(compared_triangles(head)) {
  for (const Triangle& corners : painter_.triangles())
    triangle_weights_.push_back(triangle_weight(head, corners));
}

void FlowEquations::set_trust(std::span<const float> trust) {
  std::ranges::transform(
      painter_.triangles(), triangle_weights_.begin(), [&](const Triangle& corners) {
        return triangle_weight(head_, corners) *
               std::min({trust[corners[0]], trust[corners[1]], trust[corners[2]]});
      });
}

PictureFit FlowEquations::compare(const LumaLevel& level, const Pose& pose, float farthest_flow,
                                  float noise, int blurs) {
  const Camera camera = camera_.scaled(Vec2::Constant(share_of(1, level.shrink)));
  linear_.start(pose, camera);
  painter_.paint(linear_.drawn(), head_.texture, texels_per_pixel(head_, pose, camera), level.box);

  // The step of luma at a silhouette moves with the surface in front, on both of its sides.
  owners_ = painter_.visibility().triangle;
  for (const SilhouetteCrossing& crossing : painter_.crossings())
    owners_.row(0)[crossing.outside] = crossing.triangle;
  Plane<float> seen(owners_.width(), owners_.height());
  for (int y = 0; y < seen.height(); ++y)
    std::copy_n(level.luma.row(y), level.box.width, seen.row(y));

  Plane<Texel> blurred;
  if (blurs > 0) blurred = blur_both(painter_.layer(), seen, blurs);

  const std::vector<Triangle>& triangles = painter_.triangles();
  sums_.assign(triangles.size(), {});
  const float pixels =
      sum_equations(blurs > 0 ? blurred : painter_.layer(), seen, owners_,
                    corner_ramps(linear_.drawn(), triangles, triangle_weights_, level.box),
                    {farthest_flow, noise}, sums_);
  PictureFit fit;
  if (pixels == 0) return fit;
  float squares = 0;
  for (std::size_t index = 0; index < triangles.size(); ++index) {
    if (sums_[index][kGainTerm][kGainTerm] == 0) continue;
    linear_.add_triangle(triangles[index], sums_[index]);
    squares += sums_[index][kWantedTerm][kWantedTerm];
  }
  fit.mean_square = squares / pixels + kLeastMeanSquare;
  fit.relative_error.add(linear_.cost(), 1 / (pixels * fit.mean_square));
  return fit;
}

}  // namespace snhc
