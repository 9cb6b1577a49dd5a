#include "face/figure_openings.h"

#include <map>
#include <queue>

#include "face/model_view.h"

namespace snhc {
namespace {

constexpr float kRimDepth = 1.1F;

DepthView front_of_skin(const Head& head, const Vec3& centre) {
  constexpr float kHalfView = 5;
  std::vector<Triangle> skin = head.triangles;
  std::erase_if(skin,
                [&](const Triangle& corners) { return head.parts[corners[0]] != Part::skin; });
  return {head.vertices, skin, Eigen::Scaling(1 / kHalfView) * Eigen::Translation3f(-centre), 400};
}

/// The skin just below and just above what shows of an eyeball in one column.
std::optional<std::array<Vec3, 2>> ends_at_eyeball(const DepthView& front,
                                                   const std::vector<Triangle>& triangles,
                                                   const Head& head, const Vec3& place) {
  constexpr float kClearOfLid = 0.03F;
  const Vec3 pixel = front.to_pixels(place);
  Eigen::AlignedBox3f shown;
  for (int y = 0; y < front.pixels(); ++y) {
    const int index = front.triangle_at(static_cast<int>(pixel.x()), y);
    if (index != kNoTriangle && head.parts[triangles[index][0]] != Part::skin)
      shown.extend(front.from_pixels({pixel.x(), static_cast<float>(y) + 0.5F, pixel.z()}));
  }
  if (shown.isEmpty()) return std::nullopt;
  const auto lower = front.surface_at(shown.min() - Vec3(0, kClearOfLid, 0));
  const auto upper = front.surface_at(shown.max() + Vec3(0, kClearOfLid, 0));
  if (!lower || !upper) return std::nullopt;
  return {{*lower, *upper}};
}

/// A landmark that is seen through the slit between two lips lands on the teeth or the lining.
/// Lips arch forward, so one that is well behind the line between two others is put on that line.
void raise_sunken(const std::vector<int>& line, FaceShape& shape) {
  constexpr float kDeepestDent = 0.3F;
  for (std::size_t place = 1; place + 1 < line.size(); ++place) {
    Vec3& point = shape[line[place]];
    float arch = point.z();
    for (std::size_t first = 0; first < place; ++first) {
      for (std::size_t last = place + 1; last < line.size(); ++last) {
        const Vec3& from = shape[line[first]];
        const Vec3 step = shape[line[last]] - from;
        const float share = (point.x() - from.x()) / std::max(step.x(), 1e-4F);
        arch = std::max(arch, from.z() + std::clamp(share, 0.0F, 1.0F) * step.z());
      }
    }
    if (arch > point.z() + kDeepestDent) point.z() = arch;
  }
}

}  // namespace

Rims::Rims(const FaceShape& shape, int opening) : shape_(shape), opening_(opening) {
  if (opening == kMouth) {
    upper_.assign(kInnerUpperLip.begin(), kInnerUpperLip.end());
    lower_.assign(kInnerLowerLip.begin(), kInnerLowerLip.end());
  } else {
    upper_.assign(kUpperLid[opening].begin(), kUpperLid[opening].end());
    lower_.assign(kLowerLid[opening].begin(), kLowerLid[opening].end());
  }
  if (opening != kRight) return;
  std::ranges::reverse(upper_);
  std::ranges::reverse(lower_);
}

Vec3 Rims::at(float x, bool is_upper) const {
  const std::vector<int>& points = line(is_upper);
  std::size_t next = 1;
  while (next + 1 < points.size() && shape_[points[next]].x() < x) ++next;
  const Vec3& from = shape_[points[next - 1]];
  const Vec3 step = shape_[points[next]] - from;
  return from + std::clamp((x - from.x()) / std::max(step.x(), 1e-4F), 0.0F, 1.0F) * step;
}

bool Rims::is_near(const Vec3& point, float margin) const {
  return inset(point.x()) > -margin && point.y() < at(point.x(), true).y() + margin &&
         point.y() > at(point.x(), false).y() - margin &&
         std::abs(point.z() - middle_at(point.x()).z()) < kRimDepth;
}

Flap Rims::flap_at(const Vec3& point) const {
  const float reach = opening_ == kMouth ? 2.4F : 1.9F;
  if (inset(point.x()) < 0) return {};
  const Vec3 offset = point - middle_at(point.x());
  if (std::abs(offset.y()) > reach || offset.z() < -3.5F * reach) return {};
  return {static_cast<std::int8_t>(opening_), offset.y() > 0};
}

void part_touching_flaps(const FaceShape& shape, Figure& figure) {
  constexpr float kHair = 1e-3F;
  std::vector<Vec3>& vertices = figure.head.vertices;
  for (int opening = 0; opening < kOpeningCount; ++opening) {
    const Rims rims(shape, opening);
    if (rims.gap_at(rims.centre().x()) > 0.4F) continue;
    std::map<std::pair<int, int>, std::vector<int>> opposite;
    for (const Triangle& corners : figure.head.triangles) {
      for (int corner = 0; corner < 3; ++corner) {
        const auto [a, b] = std::minmax(corners[corner], corners[(corner + 1) % 3]);
        if (rims.is_near(vertices[a], 0.3F) && rims.is_near(vertices[b], 0.3F))
          opposite[{a, b}].push_back(corners[(corner + 2) % 3]);
      }
    }
    std::map<int, float> nudges;
    for (const auto& [edge, others] : opposite) {
      const Vec3 along = vertices[edge.second] - vertices[edge.first];
      if (others.size() != 1 || std::abs(along.y()) > std::abs(along.x())) continue;
      const Vec3 inward = vertices[others[0]] - vertices[edge.first];
      const float side = (along.x() * inward.y() - along.y() * inward.x()) * along.x();
      for (const int vertex : {edge.first, edge.second}) nudges[vertex] += side > 0 ? 1 : -1;
    }
    for (const auto& [vertex, nudge] : nudges) {
      if (std::abs(nudge) > 1) vertices[vertex].y() += std::copysign(kHair, nudge);
    }
  }
}

bool trace_flaps(const Rims& rims, const Figure& figure, std::vector<Flap>& flaps) {
  constexpr float kDoubt = 0.3F;  // how far a landmark may be off
  const Head& head = figure.head;
  const std::vector<int> welds = welds_of(head.vertices);
  const auto is_in = [&](int vertex) {
    return head.parts[vertex] == Part::skin && rims.flap_at(head.vertices[vertex]).opening >= 0;
  };
  std::map<int, std::vector<int>> neighbours;
  for (const Triangle& corners : head.triangles) {
    if (std::ranges::none_of(corners, is_in)) continue;
    for (int corner = 0; corner < 3; ++corner) {
      neighbours[welds[corners[corner]]].push_back(welds[corners[(corner + 1) % 3]]);
      neighbours[welds[corners[(corner + 1) % 3]]].push_back(welds[corners[corner]]);
    }
  }
  const DepthView front = front_of_skin(head, rims.centre());
  std::priority_queue<std::tuple<float, int, bool>> queue;  // the shortest way first
  for (const auto& [vertex, unused] : neighbours) {
    const Vec3& point = head.vertices[vertex];
    const bool is_upper = point.y() > rims.at(point.x(), true).y() + kDoubt;
    const bool is_lower = point.y() < rims.at(point.x(), false).y() - kDoubt;
    if ((is_upper || is_lower) && front.surface_at(point).value_or(point).z() < point.z() + 0.1F)
      queue.emplace(0, vertex, is_upper);
  }
  std::map<int, bool> uppers;
  while (!queue.empty()) {
    const auto [way, vertex, is_upper] = queue.top();
    queue.pop();
    if (!uppers.emplace(vertex, is_upper).second) continue;
    for (const int next : neighbours[vertex]) {
      if (!uppers.contains(next))
        queue.emplace(way - (head.vertices[next] - head.vertices[vertex]).norm(), next, is_upper);
    }
  }
  flaps.resize(head.vertices.size());
  bool is_sealed = false;
  for (int vertex = 0; vertex < head.vertex_count(); ++vertex) {
    if (!is_in(vertex)) continue;
    const Vec3& point = head.vertices[vertex];
    flaps[vertex] = rims.flap_at(point);
    const auto traced = uppers.find(welds[vertex]);
    if (traced == uppers.end()) continue;
    flaps[vertex].is_upper = traced->second;
    for (const int next : neighbours[welds[vertex]]) {
      const Vec3 between = (point + head.vertices[next]) / 2;
      is_sealed = is_sealed || (uppers[next] != traced->second && rims.is_near(between, 0.6F) &&
                                rims.inset(between.x()) > 0.6F * rims.inset(rims.centre().x()));
    }
  }
  return is_sealed;
}

void measure_rims(int opening, const Figure& figure, const std::vector<Flap>& flaps,
                  FaceShape& shape) {
  if (opening == kMouth) {
    const Rims lips(shape, kMouth);
    for (const bool is_upper : {true, false}) raise_sunken(lips.line(is_upper), shape);
  }
  const FaceShape before = shape;
  const Rims rims(before, opening);
  const std::vector<Vec3>& vertices = figure.head.vertices;
  std::vector<std::pair<int, int>> edges;
  for (const Triangle& corners : figure.head.triangles) {
    for (int corner = 0; corner < 3; ++corner) {
      const int a = corners[corner];
      const int b = corners[(corner + 1) % 3];
      if (flaps[a].opening == opening && flaps[a] == flaps[b] && figure.head.parts[a] == Part::skin)
        edges.emplace_back(a, b);
    }
  }
  std::vector<Triangle> solid = figure.head.triangles;
  std::erase_if(solid, [&](const Triangle& corners) {
    const Part part = figure.head.parts[corners[0]];
    return part != Part::skin && (part > Part::right_eye || opening == kMouth);
  });
  const DepthView front(vertices, solid,
                        Eigen::Scaling(1 / 2.5F) * Eigen::Translation3f(-rims.centre()), 300);
  for (std::size_t place = 1; place + 1 < rims.line(true).size(); ++place) {
    Vec3& upper = shape[rims.line(true)[place]];
    Vec3& lower = shape[rims.line(false)[place]];
    const float x = (upper.x() + lower.x()) / 2;
    std::array<std::optional<Vec3>, 2> ends;  // the lower flap's top and the upper one's bottom
    for (const auto& [a, b] : edges) {
      const float share = (x - vertices[a].x()) / (vertices[b].x() - vertices[a].x());
      if (!(share >= 0 && share <= 1)) continue;
      const Vec3 point = vertices[a] + share * (vertices[b] - vertices[a]);
      std::optional<Vec3>& end = ends[flaps[a].is_upper ? 1 : 0];
      const Vec3 offset = point - rims.at(x, flaps[a].is_upper);
      if (std::abs(offset.y()) < 0.45F && std::abs(offset.z()) < 0.7F &&
          (!end || (point.y() < end->y()) == flaps[a].is_upper)) {
        end = point;
      }
    }
    lower = ends[0].value_or(lower);
    upper = ends[1].value_or(upper);
    if (const auto seen = ends_at_eyeball(front, solid, figure.head, rims.middle_at(x))) {
      lower = seen->front();
      upper = seen->back();
    }
    if (upper.y() < lower.y()) upper = lower = ((upper + lower) / 2).eval();
  }
}

void find_slit(int opening, const FrontLook& look, FaceShape& shape) {
  constexpr int kSteps = 7;
  constexpr float kStep = 0.04F;
  const FaceShape before = shape;
  const Rims rims(before, opening);
  const std::size_t count = rims.line(true).size();
  std::vector<Vec3> middles;
  std::vector<float> rises;
  for (std::size_t place = 0; place < count; ++place) {
    const Vec3& middle =
        middles.emplace_back((shape[rims.line(true)[place]] + shape[rims.line(false)[place]]) / 2);
    std::pair<float, float> darkest(INFINITY, 0);
    for (int step = -kSteps; step <= kSteps; ++step) {
      const float rise = kStep * static_cast<float>(step);
      float light = 150 * rise * rise;
      for (const float x : {middle.x() - 0.12F, middle.x(), middle.x() + 0.12F})
        light += look({x, rims.middle_at(x).y() + rise}).y;
      darkest = std::min(darkest, {light, rise});
    }
    rises.push_back(darkest.second);
  }
  for (std::size_t place = 0; place < count; ++place) {
    const float rise = (rises[std::max<std::size_t>(place, 1) - 1] + 2 * rises[place] +
                        rises[std::min(place + 1, count - 1)]) /
                       4;
    shape[rims.line(true)[place]] = shape[rims.line(false)[place]] =
        middles[place] + Vec3(0, rise, 0);
  }
}

void set_gap(int opening, float gap, const std::vector<Flap>& flaps, Figure& figure,
             FaceShape& shape) {
  constexpr float kReach = 1.4F;
  const FaceShape before = shape;
  const Rims rims(before, opening);
  const Rims usual(canonical_shape(), opening);
  const DepthView front = front_of_skin(figure.head, rims.centre());
  const float upper_share = opening == kMouth ? 0.4F : 0.85F;
  const auto move = [&](Vec3& point, const Flap& flap) {
    if (flap.opening != opening) return;
    const float along = 1 - std::max(0.0F, rims.inset(point.x())) / rims.inset(rims.centre().x());
    const float widening = gap * (1 - along * along) - rims.gap_at(point.x());
    const float away = std::abs(point.y() - rims.at(point.x(), flap.is_upper).y());
    Vec3 moved = point;
    moved.y() += widening * (flap.is_upper ? upper_share : upper_share - 1) *
                 std::max(0.0F, 1 - away / kReach);
    // A lid that opens slides over the bulge that it had.
    const auto from = front.surface_near(point, 0.6F);
    const auto to = front.surface_at(moved);
    if (widening > 0 && from && to)
      moved.z() +=
          std::clamp(to->z() - from->z(), -0.3F, 0.3F) * ease(0, 0.3F, moved.y() - point.y());
    point = moved;
  };
  for (std::size_t vertex = 0; vertex < flaps.size(); ++vertex)
    move(figure.head.vertices[vertex], flaps[vertex]);
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex)
    move(shape[vertex], usual.flap_at(canonical_shape()[vertex]));
}

}  // namespace snhc
