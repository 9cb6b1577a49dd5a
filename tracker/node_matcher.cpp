#include "tracker/node_matcher.h"

#include <cmath>

namespace snhc {
namespace {

constexpr float kNodeSpacing = 2.2F;  // pixels
/// A node counts for nothing at the first correlation, and in full at the second.
constexpr float kPoorMatch = 0.4F;
constexpr float kGoodNodeMatch = 0.9F;
/// A hand matches its own previous picture well, so an even node must also look this much like the
/// first frame.
constexpr float kUnlikeFace = 0.3F;
constexpr float kLikeFace = 0.7F;
/// The mean correlation round a node where the face is covered, and where it is not.
constexpr float kCoveredRegion = 0.6F;
constexpr float kClearRegion = 0.9F;

/// The vertices that may be nodes, those on the face's lines first.
std::vector<int> candidates(const Head& head) {
  std::vector<int> all;
  const auto add = [&](const auto& line) { all.insert(all.end(), line.begin(), line.end()); };
  for (const Side side : kSides) {
    all.push_back(kUpperLid[side][kLidMiddle]);
    all.push_back(head.vertex_of(side == kLeft ? feature("left_pupil") : feature("right_pupil")));
    add(kUpperLid[side]);
    add(kLowerLid[side]);
    add(kUpperBrow[side]);
  }
  for (const LipLine& lip : {kOuterLowerLip, kOuterUpperLip, kInnerLowerLip, kInnerUpperLip})
    add(lip);
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) all.push_back(vertex);
  return all;
}

/// A pixel of a level, and a point's offset from its centre.
struct Spot {
  int x;
  int y;
  Vec2 offset;
};

std::optional<Spot> spot_of(const Vec2& point, const Box& box) {
  const Vec2 inside = point - Vec2(static_cast<float>(box.left), static_cast<float>(box.top));
  if (!(inside.x() >= 0 && inside.x() < static_cast<float>(box.width) && inside.y() >= 0 &&
        inside.y() < static_cast<float>(box.height))) {
    return std::nullopt;
  }
  const Vec2 corner = inside.array().floor();
  return Spot{static_cast<int>(corner.x()), static_cast<int>(corner.y()),
              inside - corner - Vec2(0.5F, 0.5F)};
}

/// Whether the head covers all of a node's template, and no other part of it hides the node.
bool is_in_view(const MeshPainter& painter, const Spot& spot, float nearness) {
  constexpr float kHiddenDepth = 1;  // centimetres
  for (const int dy : {-Template::kCentre, Template::kCentre}) {
    for (const int dx : {-Template::kCentre, Template::kCentre}) {
      if (painter.layer().at(spot.x + dx, spot.y + dy) >> 24 != 255) return false;
    }
  }
  const float front = painter.visibility().nearness.at(spot.x, spot.y);
  return front > 0 && 1 / nearness - 1 / front < kHiddenDepth;
}

std::optional<TemplateMatch> match_previous(const LumaLevel& before, const DrawnVertex& was,
                                            const SearchWindow& window, const Spot& now) {
  const std::optional<Spot> spot =
      spot_of(Vec2(was.x, was.y) / static_cast<float>(before.shrink), before.box);
  if (!spot) return std::nullopt;
  const std::optional<Template> pattern = Template::cut(before.luma, spot->x, spot->y);
  if (!pattern) return std::nullopt;
  TemplateMatch match = match_template(*pattern, window);
  match.motion += spot->offset - now.offset;
  return match;
}

/// How one node's place compares with the first frame.
struct Comparison {
  Vec2 pixel;
  float correlation;
  float weight;
};

/// What covers the face matches a template here and there by chance, but not its neighbours too.
float trust_near(const Vec2& pixel, const std::vector<Comparison>& comparisons) {
  constexpr float kNeighbourhood = 8;  // pixels
  float sum = 0;
  float weights = 0;
  for (const Comparison& other : comparisons) {
    if ((other.pixel - pixel).squaredNorm() > kNeighbourhood * kNeighbourhood) continue;
    sum += other.weight * other.correlation;
    weights += other.weight;
  }
  return weights > 0 ? ease(kCoveredRegion, kClearRegion, sum / weights) : 0;
}

}  // namespace

NodeMatcher::NodeMatcher(const Head& head) : head_(head), painter_(head.triangles) {}

const std::vector<int>& NodeMatcher::nodes_at(float pixels_per_cm) {
  const auto step = static_cast<int>(std::lround(2 * std::log2(pixels_per_cm)));
  std::vector<int>& nodes = nodes_[step];
  if (!nodes.empty()) return nodes;
  const float spacing = kNodeSpacing / std::exp2(share_of(step, 2));
  for (const int vertex : candidates(head_)) {
    const auto is_near = [&](int node) {
      return (head_.vertices[node] - head_.vertices[vertex]).head<2>().norm() < spacing;
    };
    if (std::ranges::none_of(nodes, is_near)) nodes.push_back(vertex);
  }
  return nodes;
}

void NodeMatcher::draw_first_frame(const Box& box, const std::vector<DrawnVertex>& drawn,
                                   float pixels_per_cm) {
  painter_.paint(drawn, head_.texture, head_.texels_per_cm / pixels_per_cm, box);
  first_frame_.assign(box.width, box.height);
  for (int y = 0; y < box.height; ++y) {
    const Texel* texels = painter_.layer().row(y);
    float* luma = first_frame_.row(y);
    for (int x = 0; x < box.width; ++x) luma[x] = static_cast<float>(texels[x] & 255);
  }
}

NodeMotions NodeMatcher::match(const LumaLevel& level, const std::vector<DrawnVertex>& drawn,
                               float pixels_per_cm, const TrackedPicture& previous) {
  NodeMotions motions;
  if (level.box.empty()) return motions;
  draw_first_frame(level.box, drawn, pixels_per_cm);
  const auto before = std::ranges::find(previous.levels, level.shrink, &LumaLevel::shrink);
  const std::vector<int>& nodes = nodes_at(pixels_per_cm);
  std::vector<Comparison> comparisons;
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    const int vertex = nodes[node];
    const std::optional<Spot> spot = spot_of({drawn[vertex].x, drawn[vertex].y}, level.box);
    if (!spot) continue;
    const std::optional<SearchWindow> window = SearchWindow::cut(level.luma, spot->x, spot->y);
    const std::optional<Template> first = Template::cut(first_frame_, spot->x, spot->y);
    if (!window || !first || !is_in_view(painter_, *spot, drawn[vertex].nearness)) continue;

    TemplateMatch match = match_template(*first, *window);
    motions.likeness += std::max(match.correlation, 0.0F) / static_cast<float>(nodes.size());
    comparisons.push_back({{drawn[vertex].x, drawn[vertex].y}, match.correlation, match.clarity});
    float trust = 1;
    if (node % 2 == 0 && before != previous.levels.end()) {
      if (const auto recent = match_previous(*before, previous.drawn[vertex], *window, *spot)) {
        trust = ease(kUnlikeFace, kLikeFace, match.correlation);
        match = *recent;
      }
    }
    trust *= ease(kPoorMatch, kGoodNodeMatch, match.correlation);
    if (trust > 0) motions.nodes.push_back({vertex, match.motion, trust * match.precision});
  }
  for (NodeMotion& node : motions.nodes)
    node.precision *= trust_near({drawn[node.vertex].x, drawn[node.vertex].y}, comparisons);
  return motions;
}

}  // namespace snhc
