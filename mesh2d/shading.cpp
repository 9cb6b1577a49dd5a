#include "mesh2d/shading.h"

#include <bit>
#include <climits>
#include <cmath>
#include <utility>
#include <vector>

#include "mesh2d/lanes.h"

namespace snhc {
namespace {

enum Attribute : std::uint8_t { kU, kV, kGain, kOpacity, kAttributeCount };
/// Where levels are blended there is no gain, and the level takes its place.
constexpr Attribute kLevel = kGain;

struct TriangleRamps {
  float x = 0;  ///< of the first corner, from the centre of the box's first pixel
  float y = 0;
  std::array<Ramp, kAttributeCount> ramps;
};

/// Entry 0 is for pixels without a triangle. Texture coordinates count from the first texel's
/// centre.
std::vector<TriangleRamps> make_ramps(std::span<const DrawnVertex> vertices,
                                      std::span<const Triangle> triangles, const Box& box,
                                      int level) {
  const float scale = 1 / static_cast<float>(1 << level);
  const auto texel = [scale](float coordinate) { return coordinate * scale - 0.5F; };
  std::vector<TriangleRamps> all(triangles.size() + 1);
  for (std::size_t index = 0; index < triangles.size(); ++index) {
    const DrawnVertex& a = vertices[triangles[index][0]];
    const DrawnVertex& b = vertices[triangles[index][1]];
    const DrawnVertex& c = vertices[triangles[index][2]];
    if (!(facing_area(a, b, c) > 0)) continue;
    const RampMaker maker(a, b, c);
    all[index + 1] = {
        a.x - static_cast<float>(box.left) - 0.5F,
        a.y - static_cast<float>(box.top) - 0.5F,
        {maker.through(texel(a.u), texel(b.u), texel(c.u)),
         maker.through(texel(a.v), texel(b.v), texel(c.v)), maker.through(a.gain, b.gain, c.gain),
         maker.through(a.opacity, b.opacity, c.opacity)}};
  }
  return all;
}

/// How many of the next lanes, at least one, show the same triangle as the first.
SNHC_INLINE int run_length(const std::uint8_t* run_ends) {
  constexpr bool kLittle = std::endian::native == std::endian::little;
  const auto ends = load_lanes<std::uint64_t>(run_ends) | (kLittle ? 1ULL << 56 : 1);
  return (kLittle ? std::countr_zero(ends) : std::countl_zero(ends)) / 8 + 1;
}

/// One row's values on their way from triangles to texels. Each stage has a loop of its own: in a
/// single loop the processor would wait on one long chain from coordinate to load to colour.
struct RowStages {
  explicit RowStages(int width)
      : run_ends(width + kLanes),
        attributes(width + kLanes, kAttributeCount),
        places(width + kLanes, 2),
        pairs(2 * (width + kLanes), 2) {}

  std::vector<std::uint8_t> run_ends;  ///< 1 where the next pixel shows another triangle
  Plane<float> attributes;
  Plane<std::int32_t> places;  ///< the texel's offset; its fractions across and down, a byte each
  Plane<Texel> pairs;          ///< the texel and the one to its right; the same in the next row
};

/// Each run writes whole lanes, and the next run overwrites what went too far.
SNHC_INLINE void interpolate_row(const std::int32_t* triangles, const std::uint8_t* run_ends,
                                 int begin, int end, int y, const TriangleRamps* all,
                                 PlaneSpan<float> attributes) {
  for (int x = begin; x < end; x += run_length(run_ends + x)) {
    const TriangleRamps& triangle = all[triangles[x] + 1];
    const FloatLanes dx = kLaneOffset + (static_cast<float>(x) - triangle.x);
    const float dy = static_cast<float>(y) - triangle.y;
    for (int attribute = 0; attribute < kAttributeCount; ++attribute) {
      const Ramp& ramp = triangle.ramps[attribute];
      store_lanes(&attributes.at(x, attribute), dx * ramp.per_x + (ramp.first + ramp.per_y * dy));
    }
  }
  store_lanes(&attributes.at(end, kOpacity), FloatLanes{});
}

/// `scale` is the size of `texture` over that of the level whose coordinates the attributes hold.
SNHC_INLINE void locate_row(PlaneSpan<const float> attributes, int begin, int end,
                            PlaneSpan<const Texel> texture, float scale,
                            PlaneSpan<std::int32_t> places) {
  const float step = 256 * scale;
  const float start = 128 * (scale - 1) + 0.5F;
  // In 1/256 texel, and short of the last texel, which has no neighbour.
  const auto last_column = static_cast<float>(texture.width * 256 - 257);
  const auto last_row = static_cast<float>(texture.height * 256 - 257);
  for (int x = begin; x < end; x += kLanes) {
    const IntLanes u = to_ints(
        clamp_lanes(load_lanes<FloatLanes>(&attributes.at(x, kU)) * step + start, 0, last_column));
    const IntLanes v = to_ints(
        clamp_lanes(load_lanes<FloatLanes>(&attributes.at(x, kV)) * step + start, 0, last_row));
    store_lanes(&places.at(x, 0), (v >> 8) * static_cast<int>(texture.stride) + (u >> 8));
    store_lanes(&places.at(x, 1), (u & 255) | (v & 255) << 8);
  }
}

SNHC_INLINE void fetch_row(const std::int32_t* offsets, int begin, int end,
                           PlaneSpan<const Texel> texture, PlaneSpan<Texel> pairs) {
  // The next rows of pixels mostly lie just below in the texture, which is too large for the cache.
  const std::ptrdiff_t last_place = (texture.height - 2) * texture.stride;
  for (int x = begin; x < end; x += 4) {
    const Texel* below = texture.data + std::min(offsets[x] + 4 * texture.stride, last_place);
    __builtin_prefetch(below);
    __builtin_prefetch(below + texture.stride);
  }
  for (int x = begin; x < end; ++x) {
    const Texel* texel = texture.data + offsets[x];
    std::memcpy(&pairs.at(2 * x, 0), texel, 2 * sizeof(Texel));
    std::memcpy(&pairs.at(2 * x, 1), texel + texture.stride, 2 * sizeof(Texel));
  }
}

SNHC_INLINE WordLanes mix_pairs(const Texel* pairs, const WordLanes& share) {
  const auto first = load_lanes<WordLanes>(pairs);
  const auto second = load_lanes<WordLanes>(pairs + kLanes);
  return mix_texels(__builtin_shufflevector(first, second, 0, 2, 4, 6, 8, 10, 12, 14),
                    __builtin_shufflevector(first, second, 1, 3, 5, 7, 9, 11, 13, 15), share);
}

SNHC_INLINE void filter_row(PlaneSpan<const Texel> pairs, const std::int32_t* fractions, int begin,
                            int end, Texel* out) {
  for (int x = begin; x < end; x += kLanes) {
    const auto shares = load_lanes<WordLanes>(fractions + x);
    store_lanes(out + x, mix_texels(mix_pairs(&pairs.at(2 * x, 0), shares & 255),
                                    mix_pairs(&pairs.at(2 * x, 1), shares & 255), shares >> 8));
  }
}

SNHC_INLINE FloatLanes channel(const WordLanes& texels, int shift) {
  return to_floats(__builtin_convertvector((texels >> shift) & 255, IntLanes));
}

SNHC_INLINE WordLanes to_channel(const FloatLanes& value, const FloatLanes& alpha, int shift) {
  const FloatLanes positive = value > 0 ? value : FloatLanes{};
  return __builtin_convertvector(to_ints((positive < alpha ? positive : alpha) + 0.5F), WordLanes)
         << shift;
}

SNHC_INLINE WordLanes light(const WordLanes& texels, const FloatLanes& gain,
                            const FloatLanes& opacity, float black = kBlack.y) {
  const FloatLanes alpha = channel(texels, 24) * opacity;
  const FloatLanes scale = gain * opacity;
  const FloatLanes unlit = (1 - gain) * alpha * (1.0F / 255);
  return to_channel(channel(texels, 0) * scale + unlit * black, alpha, 0) |
         to_channel(channel(texels, 8) * scale + unlit * kBlack.cb, alpha, 8) |
         to_channel(channel(texels, 16) * scale + unlit * kBlack.cr, alpha, 16) |
         to_channel(alpha, alpha, 24);
}

SNHC_INLINE void light_row(PlaneSpan<const float> attributes, int begin, int end, Texel* texels) {
  for (int x = begin; x < end; x += kLanes) {
    store_lanes(
        texels + x,
        light(load_lanes<WordLanes>(texels + x), load_lanes<FloatLanes>(&attributes.at(x, kGain)),
              clamp_lanes(load_lanes<FloatLanes>(&attributes.at(x, kOpacity)), 0, 1)));
  }
}

/// Marks where the runs of a row end. Gives its first pixel that shows a triangle, and the one
/// after the last.
SNHC_INLINE std::pair<int, int> find_runs(const std::int32_t* __restrict triangles, int width,
                                          std::uint8_t* __restrict run_ends) {
  int begin = width;
  int end = 0;
  for (int x = 0; x < width; ++x) {
    run_ends[x] = triangles[x] != triangles[x + 1] ? 1 : 0;
    const int covered = triangles[x] != kNoTriangle ? -1 : 0;
    begin = std::min(begin, x | (~covered & INT_MAX));
    end = std::max(end, (x + 1) & covered);
  }
  return {begin, end};
}

SNHC_INLINE void sample_row(RowStages& stages, int begin, int end, PlaneSpan<const Texel> texture,
                            float scale, Texel* out) {
  locate_row(stages.attributes.view(), begin, end, texture, scale, stages.places.span());
  fetch_row(stages.places.row(0), begin, end, texture, stages.pairs.span());
  filter_row(stages.pairs.view(), stages.places.row(1), begin, end, out);
}

SNHC_VECTORISED void shade_rows(const Visibility& visibility,
                                const std::vector<TriangleRamps>& ramps,
                                PlaneSpan<const Texel> texture, Plane<Texel>& layer) {
  RowStages stages(layer.width());
  for (int y = 0; y < layer.height(); ++y) {
    const std::int32_t* triangles = visibility.triangle.row(y);
    const auto [begin, end] = find_runs(triangles, visibility.box.width, stages.run_ends.data());
    if (begin >= end) continue;
    interpolate_row(triangles, stages.run_ends.data(), begin, end, y, ramps.data(),
                    stages.attributes.span());
    sample_row(stages, begin, end, texture, 1, layer.row(y));
    light_row(stages.attributes.view(), begin, end, layer.row(y));
  }
}

/// The finest and the coarsest level that the covered pixels of a row draw on, in 1/256 level.
SNHC_INLINE std::pair<int, int> level_range(const float* levels, const std::int32_t* triangles,
                                            int begin, int end) {
  constexpr int kNone = 1 << 16;
  int least = kNone;
  int most = 0;
  for (int x = begin; x < end; ++x) {
    const auto level = static_cast<int>(std::min(std::max(0.0F, levels[x]), 32.0F) * 256);
    least = std::min(least, level | (triangles[x] == kNoTriangle ? kNone : 0));
    most = std::max(most, level);
  }
  return {least, most};
}

SNHC_VECTORISED void shade_rows_between_levels(const Visibility& visibility,
                                               const std::vector<TriangleRamps>& ramps,
                                               const Texture& texture, Plane<Texel>& layer) {
  RowStages stages(layer.width());
  std::vector<Texel> coarser(layer.width());
  for (int y = 0; y < layer.height(); ++y) {
    const std::int32_t* triangles = visibility.triangle.row(y);
    const auto [begin, end] = find_runs(triangles, visibility.box.width, stages.run_ends.data());
    if (begin >= end) continue;
    interpolate_row(triangles, stages.run_ends.data(), begin, end, y, ramps.data(),
                    stages.attributes.span());
    const float* levels = stages.attributes.row(kLevel);
    const auto [least, most] = level_range(levels, triangles, begin, end);
    const int last = std::min((most + 255) / 256, texture.last_level());
    const int first = std::min(least / 256, last);
    Texel* out = layer.row(y);
    for (int level = first; level <= last; ++level) {
      sample_row(stages, begin, end, texture.level(level).view(), std::ldexp(1.0F, -level),
                 level == first ? out : coarser.data());
      for (int x = begin; level > first && x < end; x += kLanes) {
        const FloatLanes share =
            clamp_lanes(load_lanes<FloatLanes>(levels + x) - static_cast<float>(level - 1), 0, 1);
        store_lanes(out + x,
                    mix_texels(load_lanes<WordLanes>(out + x), load_lanes<WordLanes>(&coarser[x]),
                               __builtin_convertvector(to_ints(share * 256), WordLanes)));
      }
    }
    for (int x = begin; x < end; x += kLanes) {
      store_lanes(out + x, load_lanes<IntLanes>(triangles + x) != kNoTriangle
                               ? load_lanes<WordLanes>(out + x)
                               : WordLanes{});
    }
  }
}

SNHC_VECTORISED void relight_rows(PlaneSpan<const std::uint8_t> gain,
                                  PlaneSpan<const std::uint8_t> opacity, float black,
                                  PlaneSpan<Texel> layer) {
  const int width = layer.width - kLanes;
  Plane<float> shares(layer.width, 2);
  float* gains = shares.row(0);
  float* opacities = shares.row(1);
  for (int y = 0; y < layer.height; ++y) {
    const std::uint8_t* gain_row = gain.row(y);
    const std::uint8_t* opacity_row = opacity.row(y);
    for (int x = 0; x < width; ++x) gains[x] = static_cast<float>(gain_row[x]) / kUnitGain;
    for (int x = 0; x < width; ++x)
      opacities[x] = static_cast<float>(opacity_row[x]) * (1.0F / 255);
    Texel* texels = layer.row(y);
    for (int x = 0; x < width; x += kLanes) {
      store_lanes(texels + x,
                  light(load_lanes<WordLanes>(texels + x), load_lanes<FloatLanes>(gains + x),
                        load_lanes<FloatLanes>(opacities + x), black));
    }
  }
}

}  // namespace

void shade(std::span<const DrawnVertex> vertices, std::span<const Triangle> triangles,
           const Visibility& visibility, const Texture& texture, int level, Plane<Texel>& layer) {
  layer.assign(visibility.triangle.width(), visibility.triangle.height());
  shade_rows(visibility, make_ramps(vertices, triangles, visibility.box, level),
             texture.level(level).view(), layer);
}

void shade_between_levels(std::span<const DrawnVertex> vertices, std::span<const float> levels,
                          std::span<const Triangle> triangles, const Visibility& visibility,
                          const Texture& texture, Plane<Texel>& layer) {
  std::vector levelled(vertices.begin(), vertices.end());
  for (std::size_t index = 0; index < levelled.size(); ++index)
    levelled[index].gain = levels[index];
  layer.assign(visibility.triangle.width(), visibility.triangle.height());
  shade_rows_between_levels(visibility, make_ramps(levelled, triangles, visibility.box, 0), texture,
                            layer);
}

void relight(PlaneSpan<const std::uint8_t> gain, PlaneSpan<const std::uint8_t> opacity, float black,
             Plane<Texel>& layer) {
  relight_rows(gain, opacity, black, layer.span());
}

}  // namespace snhc
