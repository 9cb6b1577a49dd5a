#include <algorithm>
#include <charconv>
#include <map>
#include <numeric>

#include "face/formats/model_text.h"
#include "face/formats/obj_positions.h"
#include "face/formats/writers.h"

namespace snhc {
namespace {

namespace fs = std::filesystem;

void add_numbers(std::string& text, std::initializer_list<float> numbers) {
  for (const float number : numbers) {
    std::array<char, 32> digits{};
    (text += ' ').append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
  }
}

float share(std::uint8_t byte) { return static_cast<float>(byte) / UINT8_MAX; }

void add_colour(std::string& text, const Rgba& colour) {
  add_numbers(text, {share(colour[0]), share(colour[1]), share(colour[2])});
}

/// Other programs cut names at a space.
std::string one_word(std::string name) {
  std::ranges::replace_if(
      name, [](std::uint8_t letter) { return letter <= ' ' || letter == '#' || letter == '\\'; },
      '_');
  return name;
}

/// The start of the names of the files beside `path`, in a form that reads back from OBJ's text.
std::string companion_stem(const fs::path& path) {
  // The whole name, so that head.obj does not take the place of a photograph called head.png.
  std::string stem = one_word(path.filename().string());
  if (stem.starts_with('-')) stem[0] = '_';  // it would be an option of map_Kd
  std::string store;
  const Bytes line(stem.begin(), stem.end());
  if (!utf8_text(line, store).starts_with(stem)) {
    std::ranges::replace_if(
        stem, [](std::uint8_t letter) { return letter >= 0x80; }, '_');
  }
  return stem;
}

std::vector<std::string> material_names(const Model& model) {
  std::vector<std::string> names;
  for (const Material& material : model.materials) {
    std::string name = material.name.empty() ? "material" : one_word(material.name);
    while (std::ranges::count(names, name) > 0)
      name.append("_").append(std::to_string(names.size()));
    names.push_back(name);
  }
  return names;
}

/// Writes each of the file's positions once, in its order, and returns each vertex's number.
std::vector<int> add_positions(std::string& text, const Model& model) {
  std::vector<int> order(model.vertices.size());
  std::iota(order.begin(), order.end(), 0);
  const auto position = [&](int vertex) {
    return model.file_positions.empty() ? vertex : model.file_positions[vertex];
  };
  std::ranges::stable_sort(order, {}, position);
  std::vector<int> numbers(order.size());
  int count = 0;
  int last = -1;
  for (const int vertex : order) {
    const Vec3& at = model.vertices[vertex];
    if (last < 0 || position(vertex) != position(last) || at != model.vertices[last] ||
        (!model.colours.empty() && model.colours[vertex] != model.colours[last])) {
      add_numbers(text += 'v', {at.x(), at.y(), at.z()});
      if (!model.colours.empty()) add_colour(text, model.colours[vertex]);
      text += '\n';
      ++count;
    }
    numbers[last = vertex] = count;
  }
  return numbers;
}

std::string obj_text(const Model& model, const std::string& library) {
  std::string text = "mtllib " + library + "\n";
  const std::vector<int> numbers = add_positions(text, model);
  for (const Vec2& uv : model.uv) {
    add_numbers(text += "vt", {uv.x(), 1 - uv.y()});
    text += '\n';
  }
  const std::vector<std::string> materials = material_names(model);
  for (const ModelPart& part : model.parts) {
    text += "o " + (part.name.empty() ? "part" : one_word(part.name)) + "\n";
    text += "usemtl " + materials[part.material] + "\n";
    for (const Triangle& triangle :
         std::span(model.triangles).subspan(part.first_triangle, part.triangle_count)) {
      text += 'f';
      for (const int vertex : triangle) {
        (text += ' ') += std::to_string(numbers[vertex]);
        if (!model.uv.empty()) (text += '/') += std::to_string(vertex + 1);
      }
      text += '\n';
    }
  }
  return text;
}

Bytes bytes_of(const std::string& text) { return {text.begin(), text.end()}; }

}  // namespace

std::vector<NamedBytes> obj_files(const Model& model, const fs::path& path) {
  const std::string stem = companion_stem(path);
  std::vector<NamedBytes> files;
  std::map<const void*, std::string> pictures;
  std::string library;
  const std::vector<std::string> names = material_names(model);
  for (std::size_t number = 0; number < names.size(); ++number) {
    const Material& material = model.materials[number];
    add_colour(library += "newmtl " + names[number] + "\nKd", material.colour);
    add_numbers(library += "\nd", {share(material.colour[3])});
    library += '\n';
    if (!material.picture) continue;
    const auto [entry, is_new] = pictures.emplace(
        material.picture.get(), stem + "." + std::to_string(pictures.size()) + ".png");
    if (is_new) files.push_back({path.parent_path() / entry->second, png_of(*material.picture)});
    library += "map_Kd " + entry->second + "\n";
    if (material.uses_alpha) library += "map_d " + entry->second + "\n";
  }
  files.push_back({path.parent_path() / (stem + ".mtl"), bytes_of(library)});
  files.push_back({path, bytes_of(obj_text(model, stem + ".mtl"))});
  return files;
}

std::vector<Vec3> obj_positions(ByteSpan obj) {
  std::vector<Vec3> positions;
  for_each_statement(obj, [&](std::string_view keyword, std::string_view rest) {
    if (keyword == "v") positions.push_back(take_point(rest));
  });
  return positions;
}

Bytes with_obj_positions(ByteSpan obj, std::span<const Vec3> positions) {
  std::string store;
  std::string result;
  auto next = positions.begin();
  for (std::string_view text = utf8_text(obj, store); !text.empty(); result += '\n') {
    std::size_t lines = 0;
    std::string joined;
    const std::string_view line = take_statement(text, joined, lines);
    std::string_view rest = line;
    const bool is_position = take_word(rest) == "v" && next != positions.end();
    const Vec3* position = is_position ? &*next++ : nullptr;
    if (position != nullptr && take_point(rest) != *position) {
      add_numbers(result += 'v', {position->x(), position->y(), position->z()});
      result += rest;  // a colour may follow
    } else {
      result += line;
    }
  }
  return bytes_of(result);
}

}  // namespace snhc
