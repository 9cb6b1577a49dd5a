#include "face/formats/polygons.h"

#include <Eigen/Geometry>
#include <algorithm>
#include <charconv>
#include <cmath>

#include "face/formats/model_limits.h"

namespace snhc {
namespace {

/// Cuts ears from `ring`, which gives a fan if it is convex and stays inside it if it is not.
void triangulate(std::vector<int>& ring, Model& model, WorkBudget& budget) {
  const auto at = [&](std::size_t place) { return model.vertices[ring[place % ring.size()]]; };
  Vec3 normal = Vec3::Zero();
  for (std::size_t place = 2; place < ring.size(); ++place)
    normal += (at(place - 1) - at(0)).cross(at(place) - at(0));
  const auto turns_left = [&](std::size_t a, std::size_t b, std::size_t c) {
    return (at(b) - at(a)).cross(at(c) - at(a)).dot(normal) > 0;
  };
  const auto is_ear = [&](std::size_t first) {
    if (!turns_left(first, first + 1, first + 2)) return false;
    budget.spend(ring.size() / 8);  // a tangled polygon takes the cube of its corners
    for (std::size_t other = first + 3; other < first + ring.size(); ++other) {
      if (turns_left(first, first + 1, other) && turns_left(first + 1, first + 2, other) &&
          !turns_left(first, first + 2, other))
        return false;
    }
    return true;
  };
  // A polygon that crosses itself may have no ear, and ends as a fan.
  for (std::size_t first = 0, misses = 0; ring.size() >= 3; first %= ring.size()) {
    const std::size_t size = ring.size();
    if (size > 3 && misses < size && !is_ear(first)) {
      ++misses;
      ++first;
      continue;
    }
    if (misses < size) misses = 0;
    const std::size_t tip = (first + 1) % size;
    model.triangles.push_back({ring[first], ring[tip], ring[(first + 2) % size]});
    ring.erase(ring.begin() + static_cast<std::ptrdiff_t>(tip));
  }
}

void add_vertex(Model& model, const VertexLists& lists, const Corner& corner) {
  check_limit(model.vertices.size() + 1, kMaxModelVertices, "vertices");
  if (corner.uv >= 0) {
    model.uv.resize(model.vertices.size(), Vec2::Zero());
    model.uv.emplace_back(lists.uv[corner.uv].x(), 1 - lists.uv[corner.uv].y());
  }
  if (corner.colour >= 0) {
    model.colours.resize(model.vertices.size(), kWhite);
    model.colours.push_back(lists.colours[corner.colour]);
  }
  model.vertices.push_back(lists.positions[corner.position]);
  model.file_positions.push_back(lists.first_position + corner.position);
}

}  // namespace

std::uint8_t colour_byte(float share) {
  return static_cast<std::uint8_t>(std::lround(255 * std::clamp(share, 0.0F, 1.0F)));
}

int checked_index(double index, std::size_t count, std::string_view things) {
  if (index != std::floor(index) || index < 0 || index >= static_cast<double>(count)) {
    std::array<char, 32> digits{};
    std::to_chars(digits.begin(), digits.end(), index, std::chars_format::general, 10);
    throw DataError("the index " + std::string(digits.data()) + " is out of range: there are " +
                    std::to_string(count) + " " + std::string(things));
  }
  return static_cast<int>(index);
}

void Polygons::add(std::span<const Corner> corners) {
  if (corners.size() < 3) return;
  check_limit(corners.size(), kMaxPolygonCorners, "corners in a polygon");
  check_limit(triangle_count_ += corners.size() - 2, kMaxModelTriangles, "triangles");
  corners_.insert(corners_.end(), corners.begin(), corners.end());
  sizes_.push_back(static_cast<std::uint16_t>(corners.size()));
}

void Polygons::add_part_to(Model& model, const VertexLists& lists, std::string name, int material,
                           WorkBudget& budget) const {
  if (empty()) return;
  check_limit(model.triangles.size() + triangle_count_, kMaxModelTriangles, "triangles");
  budget.spend(WorkBudget::kStepsOfPart + name.size() + 3 * corners_.size());
  std::vector<std::pair<Corner, int>> sorted;
  sorted.reserve(corners_.size());
  for (const Corner& corner : corners_) sorted.emplace_back(corner, sorted.size());
  std::ranges::sort(sorted, {}, &std::pair<Corner, int>::first);

  std::vector<int> vertices(corners_.size());
  const Corner* last = nullptr;
  for (const auto& [corner, place] : sorted) {
    if (last == nullptr || corner != *last) add_vertex(model, lists, corner);
    last = &corner;
    vertices[place] = static_cast<int>(model.vertices.size()) - 1;
  }
  std::vector<int> ring;
  auto next = vertices.begin();
  for (const int size : sizes_) {
    ring.assign(next, next + size);
    triangulate(ring, model, budget);
    next += size;
  }
  close_part(model, std::move(name), material);
}

void close_part(Model& model, std::string name, int material) {
  if (!model.uv.empty()) model.uv.resize(model.vertices.size(), Vec2::Zero());
  if (!model.colours.empty()) model.colours.resize(model.vertices.size(), kWhite);
  ModelPart part{std::move(name), material};
  if (!model.parts.empty()) {
    const ModelPart& last = model.parts.back();
    part.first_vertex = last.first_vertex + last.vertex_count;
    part.first_triangle = last.first_triangle + last.triangle_count;
  }
  part.vertex_count = static_cast<int>(model.vertices.size()) - part.first_vertex;
  part.triangle_count = static_cast<int>(model.triangles.size()) - part.first_triangle;
  model.parts.push_back(std::move(part));
}

}  // namespace snhc
