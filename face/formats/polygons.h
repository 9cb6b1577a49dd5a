#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "face/formats/model_limits.h"
#include "face/model.h"

namespace snhc {

constexpr Rgba kWhite{255, 255, 255, 255};

/// A colour's byte from 0 to 1.
std::uint8_t colour_byte(float share);

/// `index` as an int. Throws DataError unless it is whole and from 0 to below `count`.
int checked_index(double index, std::size_t count, std::string_view things);

/// Indices into a VertexLists; -1 where a polygon's corner has no such thing.
struct Corner {
  int position = 0;
  int uv = -1;
  int colour = -1;

  auto operator<=>(const Corner&) const = default;
};

/// What polygons share in the formats that list each of these apart.
struct VertexLists {
  std::vector<Vec3> positions;
  std::vector<Vec2> uv;  ///< (0, 0) is the picture's bottom left
  std::vector<Rgba> colours;
  int first_position = 0;  ///< the number of positions[0] in the file
};

/// The polygons of one part.
class Polygons {
 public:
  /// One with under three corners has no area and is left out.
  void add(std::span<const Corner> corners);
  [[nodiscard]] bool empty() const { return sizes_.empty(); }

  /// Adds a part with a vertex for each distinct corner, in the order of the file's positions.
  /// All indices must be in range.
  void add_part_to(Model& model, const VertexLists& lists, std::string name, int material,
                   WorkBudget& budget) const;

 private:
  std::vector<Corner> corners_;
  std::vector<std::uint16_t> sizes_;
  std::size_t triangle_count_ = 0;
};

/// Makes a part of the vertices and triangles that have been added since the last one.
void close_part(Model& model, std::string name, int material);

}  // namespace snhc
