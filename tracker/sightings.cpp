#include "tracker/sightings.h"

#include <cmath>

#include "codec/vectorise.h"

namespace snhc {
namespace {

constexpr int kOpaque = 128;  ///< from this alpha on, a pixel is the head's
constexpr std::array kPlanes{&Picture::y, &Picture::cb, &Picture::cr};

std::uint8_t to_byte(int value) {
  return static_cast<std::uint8_t>(std::min(255, std::max(0, value)));
}

/// How much viewers look at each triangle: 1 from the brows to the chin, and more at the mouth.
std::vector<float> face_shares(const HeadPainter& painter) {
  constexpr float kHair = 0.03F;
  constexpr float kForehead = 0.08F;
  constexpr float kMoreAtMouth = 0.35F;
  const Head& head = painter.head();
  const auto share = [&](int vertex) {
    if (head.parts[vertex] == Part::surround) return kHair;
    const Vec3& at = head.vertices[vertex];
    const float from_mouth = (at - head.at(feature("inner_top_midlip"))).head<2>().norm();
    return std::lerp(kForehead, 1.0F, ease(7, 5, at.y())) +
           kMoreAtMouth * ease(4.5F, 2.5F, from_mouth);
  };
  std::vector<float> shares;
  for (const auto& [a, b, c] : painter.painter().triangles())
    shares.push_back((share(a) + share(b) + share(c)) / 3);
  return shares;
}

/// Calls `visit(x, y, triangle)` for each pixel that shows the head.
void for_each_head_pixel(const MeshPainter& painter, auto visit) {
  const Visibility& visibility = painter.visibility();
  const Box& box = visibility.box;
  for (int y = 0; y < box.height; ++y) {
    const std::int32_t* triangles = visibility.triangle.row(y);
    const Texel* texels = painter.layer().row(y);
    for (int x = 0; x < box.width; ++x) {
      if (triangles[x] != kNoTriangle && texels[x] >> 24 >= kOpaque)
        visit(box.left + x, box.top + y, triangles[x]);
    }
  }
}

SNHC_VECTORISED float squared_error(const Plane<std::uint8_t>& a, const Plane<std::uint8_t>& b) {
  std::int64_t sum = 0;
  const int width = a.width();
  for (int y = 0; y < a.height(); ++y) {
    int row = 0;
    for (int x = 0; x < width; ++x) row += (a.at(x, y) - b.at(x, y)) * (a.at(x, y) - b.at(x, y));
    sum += row;
  }
  return static_cast<float>(sum);
}

/// The weight of each pixel of the picture that shows the scene, in the sighting's units.
Plane<std::uint8_t> scene_weights(const PortraitView& view, const Box& bounds,
                                  const std::vector<Area>& other_faces, float face_ratio) {
  Plane<std::uint8_t> weights(bounds.width, bounds.height, 1);
  for (const auto& [left, top, width, height] : other_faces) {
    const auto pixels = [](float share, int side) {
      return static_cast<int>(std::clamp(share, -1.0F, 2.0F) * static_cast<float>(side));
    };
    const Box box = bounds.overlap({pixels(left, bounds.width), pixels(top, bounds.height),
                                    pixels(width, bounds.width), pixels(height, bounds.height)});
    for (int y = box.top; y < box.bottom() && !box.empty(); ++y) {
      std::fill_n(&weights.at(box.left, y), box.width,
                  static_cast<std::uint8_t>(std::min(255.0F, 1.5F + face_ratio)));
    }
  }
  if (const HeadPainter* head = view.head())
    for_each_head_pixel(head->painter(), [&](int x, int y, int) { weights.at(x, y) = 0; });
  return weights;
}

/// Adds to `count` samples of a row the errors of the pixels that show them.
SNHC_VECTORISED void add_errors(const std::uint8_t* source, const std::uint8_t* drawn,
                                const std::uint8_t* weights, std::ptrdiff_t shrink,
                                std::ptrdiff_t count, std::uint8_t* __restrict wanted) {
  const auto add = [&](std::ptrdiff_t x, bool shows) __attribute__((always_inline)) {
    const int error = source[x] - drawn[x];
    wanted[x] = to_byte(wanted[x] + (shows ? error : 0));
  };
  if (shrink == 1) {
    for (std::ptrdiff_t x = 0; x < count; ++x) add(x, weights[x] > 0);
  } else {
    for (std::ptrdiff_t x = 0; x < count; ++x) add(x, weights[2 * x] > 0);
  }
}

}  // namespace

Differences compare(const PortraitView& view, const Picture& drawn, const Picture& source) {
  Differences differences;
  differences.whole = {static_cast<float>(drawn.width() * drawn.height()),
                       squared_error(drawn.y, source.y)};
  const HeadPainter* head = view.head();
  if (head == nullptr) return differences;
  const std::vector<float> shares = face_shares(*head);
  std::int64_t sum = 0;
  int pixels = 0;
  for_each_head_pixel(head->painter(), [&](int x, int y, int triangle) {
    if (shares[triangle] < 0.5F) return;
    const int error = source.y.at(x, y) - drawn.y.at(x, y);
    sum += std::int64_t{error} * error;
    ++pixels;
  });
  differences.face = {static_cast<float>(pixels), static_cast<float>(sum)};
  return differences;
}

void sight_scene(const PortraitView& view, const Picture& drawn, const Picture& source,
                 const std::vector<Area>& other_faces, const PixelWeights& weights,
                 CanvasSighting& sighting) {
  constexpr int kTile = 16;
  const Canvas& canvas = view.canvas(PortraitView::kScene);
  const Box bounds = canvas.bounds();
  const Plane<std::uint8_t> pixel_weights =
      scene_weights(view, {0, 0, source.width(), source.height()}, other_faces,
                    weights.other_face / weights.plain);
  sighting.wanted = canvas.picture();
  sighting.showing.assign(bounds.width, bounds.height);
  sighting.unit = weights.plain;
  const int margin = view.scene_view().left;
  const auto shift_of = [&](int left, int top) {
    const Eigen::Vector2i centre(left + kTile / 2 - margin, top + kTile / 2);
    const Eigen::Vector2i near =
        centre + view.backdrop().shift_at(centre.x(), centre.y()).cast<int>();
    return Eigen::Vector2i(
        view.backdrop().shift_at(near.x(), near.y()).array().round().cast<int>());
  };
  for (int top = 0; top < bounds.height; top += kTile) {
    for (int left = 0, right = 0; left < bounds.width; left = right) {
      const Eigen::Vector2i shift = shift_of(left, top);
      for (right = left + kTile; right < bounds.width && shift_of(right, top) == shift;)
        right += kTile;
      for (const auto plane : kPlanes) {
        const int shrink = plane == &Picture::y ? 1 : 2;
        const Box whole{0, 0, (source.*plane).width(), (source.*plane).height()};
        const int dx = (shift.x() - margin) / shrink;
        const int dy = shift.y() / shrink;
        const Box part = Box{left / shrink, top / shrink, (right - left) / shrink, kTile / shrink}
                             .overlap({0, 0, (sighting.wanted.*plane).width(),
                                       (sighting.wanted.*plane).height()})
                             .overlap({-dx, -dy, whole.width, whole.height});
        for (int y = part.top; y < part.bottom() && !part.empty(); ++y) {
          const int x = part.left + dx;
          const std::uint8_t* shows = &pixel_weights.at(x * shrink, (y + dy) * shrink);
          add_errors(&(source.*plane).at(x, y + dy), &(drawn.*plane).at(x, y + dy), shows, shrink,
                     part.width, &(sighting.wanted.*plane).at(part.left, y));
          if (shrink == 1) std::copy_n(shows, part.width, &sighting.showing.at(part.left, y));
        }
      }
    }
  }
}

void sight_head(const PortraitView& view, const Picture& drawn, const Picture& source,
                const PixelWeights& weights, CanvasSighting& sighting) {
  constexpr float kFacePixel = 40;  // units
  const HeadPainter& head = *view.head();
  const Canvas& canvas = view.canvas(PortraitView::kHead);
  const Box bounds = canvas.bounds();
  sighting.wanted = canvas.picture();
  sighting.showing.assign(bounds.width, bounds.height);
  sighting.unit = (weights.plain + weights.face) / kFacePixel;

  /// From a pixel to the canvas, which has half the texture's size.
  struct Mapping {
    Ramp u;
    Ramp v;
    int weight = 0;
  };
  const std::vector<float> shares = face_shares(head);
  std::vector<Mapping> mappings(shares.size());
  for (std::size_t index = 0; index < shares.size(); ++index) {
    const Triangle& corners = head.painter().triangles()[index];
    const DrawnVertex& a = head.drawn()[corners[0]];
    const DrawnVertex& b = head.drawn()[corners[1]];
    const DrawnVertex& c = head.drawn()[corners[2]];
    if (!is_drawn(a, b, c)) continue;
    const RampMaker maker(a, b, c);
    const auto from_origin = [&](Ramp ramp) {
      ramp.first = ramp.at(0.5F - a.x, 0.5F - a.y);
      return ramp;
    };
    const float weight = (weights.plain + shares[index] * weights.face) / sighting.unit;
    mappings[index] = {from_origin(maker.through(a.u / 2, b.u / 2, c.u / 2)),
                       from_origin(maker.through(a.v / 2, b.v / 2, c.v / 2)),
                       std::max(1, static_cast<int>(std::lround(weight)))};
  }

  const Picture& has = canvas.picture();
  for_each_head_pixel(head.painter(), [&](int x, int y, int triangle) {
    const Mapping& mapping = mappings[triangle];
    const float across = mapping.u.at(static_cast<float>(x), static_cast<float>(y));
    const float down = mapping.v.at(static_cast<float>(x), static_cast<float>(y));
    if (!(across >= 0 && across < static_cast<float>(bounds.width) && down >= 0 &&
          down < static_cast<float>(bounds.height))) {
      return;
    }
    const int u = static_cast<int>(across);
    const int v = static_cast<int>(down);
    // A sample that is stretched over many pixels wants their mean.
    std::uint8_t& showing = sighting.showing.at(u, v);
    std::uint8_t& wanted = sighting.wanted.y.at(u, v);
    const int asked = to_byte(has.y.at(u, v) + source.y.at(x, y) - drawn.y.at(x, y));
    const int total = showing + mapping.weight;
    wanted = to_byte(
        showing == 0 ? asked : (wanted * showing + asked * mapping.weight + total / 2) / total);
    showing = to_byte(total);
    if ((x + y) % 2 == 1) return;
    for (const auto plane : {&Picture::cb, &Picture::cr}) {
      (sighting.wanted.*plane).at(u / 2, v / 2) =
          to_byte((has.*plane).at(u / 2, v / 2) + (source.*plane).at(x / 2, y / 2) -
                  (drawn.*plane).at(x / 2, y / 2));
    }
  });
}

}  // namespace snhc
