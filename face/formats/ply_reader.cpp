#include <cmath>
#include <limits>

#include "face/formats/model_limits.h"
#include "face/formats/ply_file.h"
#include "face/formats/polygons.h"
#include "face/formats/readers.h"

namespace snhc {
namespace {

float finite(double value) {
  if (std::isnan(value) || std::abs(value) > std::numeric_limits<float>::max())
    throw DataError("it has a NaN or an infinite number");
  return static_cast<float>(value);
}

/// Which properties of an element hold what; -1 for those that it lacks.
struct Columns {
  explicit Columns(const PlyElement& element)
      : position{element.find({"x"}), element.find({"y"}), element.find({"z"})},
        uv{element.find({"s", "u", "texture_u", "texture_s"}),
           element.find({"t", "v", "texture_v", "texture_t"})},
        colour{element.find({"red", "r", "diffuse_red"}),
               element.find({"green", "g", "diffuse_green"}),
               element.find({"blue", "b", "diffuse_blue"})},
        indices(element.find({"vertex_indices", "vertex_index"})),
        corner_uv(element.find({"texcoord"})),
        texture(element.find({"texnumber"})) {
    if (colour[0] < 0) return;
    const PlyType type = element.properties[colour[0]].type;
    full_colour = type.is_real ? 1 : type.size == 2 ? UINT16_MAX : UINT8_MAX;
  }

  std::array<int, 3> position;
  std::array<int, 2> uv;
  std::array<int, 3> colour;
  int indices;
  int corner_uv;
  int texture;
  float full_colour = 1;
};

bool has_all(std::span<const int> columns) { return std::ranges::min(columns) >= 0; }

class PlyReader {
 public:
  explicit PlyReader(ByteSpan bytes)
      : file_(bytes), parts_(std::max<std::size_t>(file_.textures().size(), 1)) {
    for (const PlyElement& element : file_.elements()) {
      if (element.name != "vertex") continue;
      if (vertex_count_ > 0) throw DataError("it has two lists of vertices");
      const Columns columns(element);
      if (!has_all(columns.position)) throw DataError("its vertices lack x, y or z");
      check_limit(vertex_count_ = element.count, kMaxModelVertices, "vertices");
      has_uv_ = has_all(columns.uv);
      has_colours_ = has_all(columns.colour);
    }
    // What faces bring follows what vertices have, whichever comes first in the file.
    lists_.positions.resize(vertex_count_);
    lists_.uv.resize(has_uv_ ? vertex_count_ : 0);
    lists_.colours.resize(has_colours_ ? vertex_count_ : 0);
    latest_uv_.assign(vertex_count_, -1);
  }

  Model read(ModelFolder& folder) {
    for (const PlyElement& element : file_.elements()) {
      if (!element.properties.empty()) read_element(element);
    }
    file_.finish();
    Model model;
    for (int number = 0; number < std::ssize(parts_); ++number) {
      Material& material = model.materials.emplace_back();
      if (!file_.textures().empty() && !lists_.uv.empty() && !parts_[number].empty())
        material.picture = folder.picture(file_.textures()[number]);
      if (material.picture || !lists_.colours.empty()) material.colour = kWhite;
      parts_[number].add_part_to(model, lists_, "", number, folder.budget());
    }
    // Beside a texture, a scan's vertex colours are a coarse copy of it.
    if (model.materials[0].picture) model.colours.clear();
    return model;
  }

 private:
  void read_element(const PlyElement& element) {
    const Columns columns(element);
    const bool is_vertex = element.name == "vertex";
    const bool is_face = element.name == "face";
    const bool is_strip = element.name == "tristrips";
    if ((is_face || is_strip) && columns.indices < 0)
      throw DataError("its faces have no vertex_indices");
    std::size_t item = 0;
    try {
      for (; item < element.count; ++item) {
        file_.read(element, row_);
        if (is_vertex) add_vertex(columns, item);
        if (is_face) add_face(columns);
        if (is_strip) add_strips(row_[columns.indices]);
      }
    } catch (const DataError& error) {
      throw DataError(element.name + " " + std::to_string(item) + ": " + error.what());
    }
  }

  [[nodiscard]] float value(int column) const {
    if (row_[column].empty()) throw DataError("a number is missing");
    return finite(row_[column][0]);
  }

  [[nodiscard]] Rgba colour(const Columns& columns) const {
    Rgba bytes = kWhite;
    for (int channel = 0; channel < 3; ++channel)
      bytes[channel] = colour_byte(value(columns.colour[channel]) / columns.full_colour);
    return bytes;
  }

  void add_vertex(const Columns& columns, std::size_t vertex) {
    for (int axis = 0; axis < 3; ++axis)
      lists_.positions[vertex][axis] = value(columns.position[axis]);
    if (has_uv_) lists_.uv[vertex] = {value(columns.uv[0]), value(columns.uv[1])};
    if (has_colours_) lists_.colours[vertex] = colour(columns);
  }

  [[nodiscard]] Corner corner_of(double number) const {
    const int vertex = checked_index(number, vertex_count_, "vertices");
    return {vertex, has_uv_ ? vertex : -1, has_colours_ ? vertex : -1};
  }

  /// Faces that agree on a corner's coordinates share its vertex.
  int uv_index(int vertex, const Vec2& uv) {
    int& latest = latest_uv_[vertex];
    if (latest >= 0 && lists_.uv[latest] == uv) return latest;
    const auto [entry, is_new] =
        known_uv_.emplace(std::tuple(vertex, uv.x(), uv.y()), lists_.uv.size());
    if (is_new) lists_.uv.push_back(uv);
    return latest = entry->second;
  }

  void add_face(const Columns& columns) {
    corners_.clear();
    for (const double number : row_[columns.indices]) corners_.push_back(corner_of(number));
    if (columns.corner_uv >= 0 && !row_[columns.corner_uv].empty()) {
      const std::vector<double>& uv = row_[columns.corner_uv];
      if (uv.size() != 2 * corners_.size()) throw DataError("its texcoord has the wrong length");
      for (std::size_t at = 0; at < corners_.size(); ++at)
        corners_[at].uv =
            uv_index(corners_[at].position, {finite(uv[2 * at]), finite(uv[2 * at + 1])});
    }
    if (!has_colours_ && has_all(columns.colour)) {
      for (Corner& corner : corners_) corner.colour = static_cast<int>(lists_.colours.size());
      lists_.colours.push_back(colour(columns));
    }
    const bool chooses = columns.texture >= 0 && parts_.size() > 1;
    const float texture = chooses ? std::max(value(columns.texture), 0.0F) : 0;
    parts_[checked_index(texture, parts_.size(), "textures")].add(corners_);
  }

  /// -1 ends a strip.
  void add_strips(const std::vector<double>& numbers) {
    std::size_t length = 0;
    for (std::size_t at = 0; at < numbers.size(); ++at) {
      length = numbers[at] == -1 ? 0 : length + 1;
      if (length < 3) continue;
      std::array triangle{corner_of(numbers[at - 2]), corner_of(numbers[at - 1]),
                          corner_of(numbers[at])};
      auto& [a, b, c] = triangle;
      if (length % 2 == 0) std::swap(a, b);
      if (a != b && b != c && a != c) parts_[0].add(triangle);
    }
  }

  PlyFile file_;
  std::vector<Polygons> parts_;  ///< one for each texture
  std::size_t vertex_count_ = 0;
  bool has_uv_ = false;  ///< these two are of the vertices
  bool has_colours_ = false;
  VertexLists lists_;
  std::vector<int> latest_uv_;
  std::map<std::tuple<int, float, float>, int> known_uv_;
  PlyRow row_;
  std::vector<Corner> corners_;
};

}  // namespace

Model read_ply(ByteSpan bytes, ModelFolder& folder) { return PlyReader(bytes).read(folder); }

}  // namespace snhc
