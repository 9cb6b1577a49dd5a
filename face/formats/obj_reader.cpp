#include <algorithm>
#include <set>

#include "face/formats/model_text.h"
#include "face/formats/polygons.h"
#include "face/formats/readers.h"

namespace snhc {
namespace {

std::string_view without_comment(std::string_view text) { return text.substr(0, text.find('#')); }

/// OBJ counts from 1, or back from the latest entry.
int index_of(std::string_view word, std::size_t count, std::string_view thing) {
  const std::int64_t number = integer_of(word);
  const std::int64_t index = number < 0 ? number + static_cast<std::int64_t>(count) : number - 1;
  if (index < 0 || static_cast<std::size_t>(index) >= count) {
    throw DataError(quoted_text(word) + " names no " + std::string(thing) +
                    " above it: the index is out of range");
  }
  return static_cast<int>(index);
}

class ObjReader {
 public:
  explicit ObjReader(WorkBudget& budget) : budget_(budget) {}

  void read(std::string_view keyword, std::string_view rest) {
    if (keyword == "v") {
      read_position(without_comment(rest));
    } else if (keyword == "vt") {
      read_uv(without_comment(rest));
    } else if (keyword == "f") {
      read_face(without_comment(rest));
    } else if (keyword == "o" || keyword == "g") {
      if (keyword == "o") object_ = rest;
      budget_.spend(object_.size());
      const bool is_within = !object_.empty() && rest != object_;
      group_ = is_within ? std::string(trimmed(object_ + " " + std::string(rest))) : rest;
      part_ = nullptr;
    } else if (keyword == "usemtl") {
      material_ = rest;
      part_ = nullptr;
    } else if (keyword == "mtllib") {
      if (known_libraries_.emplace(rest).second) libraries_.emplace_back(rest);
    } else if (keyword.find_first_of(",;\"") != std::string_view::npos) {
      throw DataError(quoted_text(keyword) + " is no OBJ statement; spaces must part its fields");
    }
  }

  Model finish(ModelFolder& folder) {
    ObjMaterials materials;
    for (const Group& part : parts_) materials[part.material].material.name = part.material;
    for (const std::string& names : libraries_) {
      for (const std::string& name : library_names(names, folder)) {
        if (folder.needs_materials() || folder.has(name)) read_mtl(name, folder, materials);
      }
    }
    scale_colours();
    Model model;
    std::map<std::string, int> numbers;
    for (const Group& part : parts_) {
      const auto [entry, is_new] = numbers.emplace(part.material, numbers.size());
      const auto& [material, map] = materials[part.material];
      if (is_new) model.materials.push_back(material);
      if (!colours_.empty()) model.materials[entry->second].colour = kWhite;
      part.polygons.add_part_to(model, lists_, part.name.empty() ? part.material : part.name,
                                entry->second, budget_);
      if (map.offset.isZero() && map.scale.isOnes()) continue;
      const Vec2 offset(map.offset.x(), 1 - map.scale.y() - map.offset.y());  // v runs down here
      for (std::size_t vertex = model.parts.back().first_vertex; vertex < model.uv.size(); ++vertex)
        model.uv[vertex] = model.uv[vertex].cwiseProduct(map.scale) + offset;
    }
    return model;
  }

 private:
  struct Group {
    std::string name;
    std::string material;
    Polygons polygons;
  };

  /// One name with spaces in it, or several names.
  static std::vector<std::string> library_names(const std::string& names,
                                                const ModelFolder& folder) {
    const std::vector<std::string_view> words = split_words(names);
    if (words.empty()) return {};
    if (!folder.has(names) && lower_case(words[0]).ends_with(".mtl"))
      return {words.begin(), words.end()};
    const bool is_quoted = names.size() > 2 && names.front() == '"' && names.back() == '"';
    return {is_quoted ? names.substr(1, names.size() - 2) : names};
  }

  void read_position(std::string_view rest) {
    check_limit(lists_.positions.size() + 1, kMaxModelVertices, "vertices");
    lists_.positions.push_back(take_point(rest));
    std::string_view after_weight = rest;
    take_word(after_weight);
    if (take_word(after_weight).empty()) return;
    colours_.resize(lists_.positions.size(), Vec3::Ones());
    colours_.back() = take_point(rest);
  }

  void read_uv(std::string_view rest) {
    check_limit(lists_.uv.size() + 1, 3 * kMaxModelTriangles, "texture coordinates");
    const float u = float_of(take_word(rest));
    const std::string_view v = take_word(rest);
    lists_.uv.emplace_back(u, v.empty() ? 0 : float_of(v));
  }

  void read_face(std::string_view rest) {
    corners_.clear();
    for (std::string_view word = take_word(rest); !word.empty(); word = take_word(rest)) {
      const std::size_t slash = std::min(word.find('/'), word.size());
      Corner corner{index_of(word.substr(0, slash), lists_.positions.size(), "vertex")};
      word.remove_prefix(std::min(slash + 1, word.size()));
      word = word.substr(0, word.find('/'));
      if (!word.empty()) corner.uv = index_of(word, lists_.uv.size(), "texture coordinate");
      if (corner.position < std::ssize(colours_)) corner.colour = corner.position;
      corners_.push_back(corner);
    }
    if (corners_.size() < 3) throw DataError("a face needs three corners");
    check_limit(triangle_count_ += corners_.size() - 2, kMaxModelTriangles, "triangles");
    if (part_ == nullptr) {
      budget_.spend(group_.size() + material_.size());
      const auto [entry, is_new] = places_.emplace(std::pair(group_, material_), parts_.size());
      if (is_new) parts_.push_back({group_, material_, {}});
      check_limit(parts_.size(), kMaxModelNodes, "groups");
      part_ = &parts_[entry->second];
    }
    part_->polygons.add(corners_);
  }

  /// Colours run to 1 in most files and to 255 in some.
  void scale_colours() {
    const bool are_bytes =
        std::ranges::any_of(colours_, [](const Vec3& colour) { return colour.maxCoeff() >= 2; });
    for (Vec3 colour : colours_) {
      if (are_bytes) colour /= UINT8_MAX;
      lists_.colours.push_back(
          {colour_byte(colour[0]), colour_byte(colour[1]), colour_byte(colour[2]), UINT8_MAX});
    }
  }

  WorkBudget& budget_;
  VertexLists lists_;
  std::vector<Vec3> colours_;
  std::vector<std::string> libraries_;  ///< in the file's order
  std::set<std::string> known_libraries_;
  std::vector<Group> parts_;
  std::map<std::pair<std::string, std::string>, std::size_t> places_;  ///< in parts_
  std::string object_;
  std::string group_;  ///< with its object's name first
  std::string material_;
  Group* part_ = nullptr;  ///< null until a face needs it
  std::vector<Corner> corners_;
  std::size_t triangle_count_ = 0;
};

}  // namespace

Model read_obj(ByteSpan bytes, ModelFolder& folder) {
  ObjReader reader(folder.budget());
  for_each_statement(bytes, [&](auto keyword, auto rest) { reader.read(keyword, rest); });
  return reader.finish(folder);
}

}  // namespace snhc
