#include "face/figure.h"

#include <map>
#include <numeric>

namespace snhc {
namespace {

constexpr int kUnsplit = -1;

bool is_before(const Vec3& a, const Vec3& b) {
  return std::tie(a.x(), a.y(), a.z()) < std::tie(b.x(), b.y(), b.z());
}

/// `middles` are on the edges from each corner to the next.
void add_split(Triangle corners, Triangle middles, int material, Figure& figure) {
  const auto whole = std::ranges::count(middles, kUnsplit);
  while (whole < 3 && (middles[0] == kUnsplit || (whole > 0 && middles[2] != kUnsplit))) {
    std::rotate(corners.begin(), corners.begin() + 1, corners.end());
    std::rotate(middles.begin(), middles.begin() + 1, middles.end());
  }
  const auto add = [&](int a, int b, int c) { figure.add_triangle({a, b, c}, material); };
  const auto length = [&](int a, int b) {
    return (figure.head.vertices[a] - figure.head.vertices[b]).norm();
  };
  const auto [a, b, c] = corners;
  const auto [ab, bc, ca] = middles;
  if (whole == 3) {
    add(a, b, c);
  } else if (whole == 2) {
    add(a, ab, c);
    add(ab, b, c);
  } else if (whole == 1) {
    const bool from_a = length(a, bc) < length(ab, c);
    add(ab, b, bc);
    add(a, ab, from_a ? bc : c);
    add(from_a ? a : ab, bc, c);
  } else {
    add(a, ab, ca);
    add(ab, b, bc);
    add(ca, bc, c);
    add(ab, bc, ca);
  }
}

}  // namespace

int Figure::add_between(int from, int to, float share) {
  const Vec3 place = head.vertices[from] + share * (head.vertices[to] - head.vertices[from]);
  const Vec2 texel = head.uv[from] + share * (head.uv[to] - head.uv[from]);
  const int child = head.add_vertex(place, head.parts[from], texel);
  head.anchoring[child] = head.anchoring[from];
  descents.push_back({child, from, to, share});
  return child;
}

void Figure::add_triangle(const Triangle& triangle, int material) {
  head.triangles.push_back(triangle);
  materials.push_back(material);
}

void Figure::drop_triangles(const std::function<bool(int)>& is_unwanted) {
  int kept = 0;
  for (int index = 0; index < triangle_count(); ++index) {
    if (is_unwanted(index)) continue;
    head.triangles[kept] = head.triangles[index];
    materials[kept++] = materials[index];
  }
  head.triangles.resize(kept);
  materials.resize(kept);
}

bool Figure::split_edges(const std::function<std::optional<float>(int, int)>& where) {
  std::map<std::pair<int, int>, int> made;
  const auto middle = [&](int from, int to) {
    if (is_before(head.vertices[to], head.vertices[from])) std::swap(from, to);
    const std::optional<float> share = where(from, to);
    if (!share) return kUnsplit;
    const auto [entry, is_new] = made.try_emplace({from, to});
    if (is_new) entry->second = add_between(from, to, *share);
    return entry->second;
  };
  const std::vector<Triangle> before = std::exchange(head.triangles, {});
  const std::vector<int> materials_before = std::exchange(materials, {});
  for (std::size_t index = 0; index < before.size(); ++index) {
    const auto& [a, b, c] = before[index];
    add_split(before[index], {middle(a, b), middle(b, c), middle(c, a)}, materials_before[index],
              *this);
  }
  return !made.empty();
}

void Figure::hand_down(std::vector<VertexShift>& shifts, int first_new) const {
  if (shifts.empty() || first_new == head.vertex_count()) return;
  std::vector<Vec3> all(head.vertices.size(), Vec3::Zero());
  for (const auto& [vertex, shift] : shifts) all[vertex] += shift;
  for (const auto& [child, from, to, share] : descents) {
    if (child < first_new) continue;
    all[child] = all[from] + share * (all[to] - all[from]);
    if (!all[child].isZero(0)) shifts.push_back({child, all[child]});
  }
}

void Figure::hand_down(Rig& rig, int first_new) const {
  for (std::vector<VertexShift>& shifts : rig.shifts) hand_down(shifts, first_new);
  for (Morph& morph : rig.morphs) hand_down(morph.shifts, first_new);
  for (Turn& turn : rig.turns) {
    for (const Descent& descent : descents) {
      const int place = descent.from - turn.first_vertex;
      if (descent.child < first_new || place < 0 || place >= std::ssize(turn.weights)) continue;
      const float weight = turn.weights[place];
      if (weight == 0) continue;
      turn.weights.resize(descent.child - turn.first_vertex);
      turn.weights.push_back(weight);
    }
  }
}

std::vector<int> welds_of(std::span<const Vec3> vertices) {
  std::vector<int> order(vertices.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order,
                           [&](int a, int b) { return is_before(vertices[a], vertices[b]); });
  std::vector<int> welds(vertices.size());
  for (std::size_t rank = 0; rank < order.size(); ++rank) {
    const bool repeats = rank > 0 && vertices[order[rank]] == vertices[order[rank - 1]];
    welds[order[rank]] = repeats ? welds[order[rank - 1]] : order[rank];
  }
  return welds;
}

std::vector<int> pieces_of(std::span<const Triangle> triangles, std::vector<int> welds) {
  const auto root = [&](int vertex) {
    while (welds[vertex] != vertex) vertex = welds[vertex] = welds[welds[vertex]];
    return vertex;
  };
  for (const Triangle& triangle : triangles) {
    for (const int corner : {1, 2}) {
      const int a = root(triangle[0]);
      const int b = root(triangle[corner]);
      welds[std::max(a, b)] = std::min(a, b);
    }
  }
  for (int vertex = 0; vertex < std::ssize(welds); ++vertex) welds[vertex] = root(vertex);
  return welds;
}

}  // namespace snhc
