#include <optional>

#include "face/formats/model_text.h"
#include "face/formats/polygons.h"
#include "face/formats/readers.h"

namespace snhc {
namespace {

struct MtlEntry {
  Vec3 diffuse = Vec3::Constant(0.8F);
  std::optional<float> opacity;
  std::optional<float> transparency;
  std::optional<float> filter;
  bool is_glass = false;
  TextureMap texture;
  std::string mask;
};

/// One number stands for all three.
Vec3 colour_in(std::string_view rest) {
  Vec3 colour = Vec3::Constant(float_of(take_word(rest)));
  if (trimmed(rest).empty() || trimmed(rest).starts_with('#')) return colour;
  for (const int channel : {1, 2}) colour[channel] = float_of(take_word(rest));
  return colour;
}

/// Cuts up to three numbers from `rest`. The first two replace `values`.
void take_numbers(std::string_view& rest, Vec2& values) {
  for (int axis = 0; axis < 3; ++axis) {
    std::string_view after = rest;
    const std::optional<double> number = parse_number(take_word(after));
    if (!number) return;
    if (axis < 2) values[axis] = static_cast<float>(*number);
    rest = after;
  }
}

TextureMap map_in(std::string_view rest) {
  constexpr std::string_view kOneWordOptions =
      " -blendu -blendv -bm -boost -cc -clamp -colorspace -imfchan -texres -type ";
  TextureMap map;
  Vec2 unused;
  for (std::string_view after = rest;; rest = after) {
    const std::string option(take_word(after));
    if (option == "-o") {
      take_numbers(after, map.offset);
    } else if (option == "-s") {
      take_numbers(after, map.scale);
    } else if (option == "-t" || option == "-mm") {
      take_numbers(after, unused);
    } else if (kOneWordOptions.find(" " + option + " ") != std::string_view::npos) {
      take_word(after);
    } else {
      break;
    }
  }
  rest = trimmed(rest);
  if (rest.size() > 2 && rest.front() == '"' && rest.back() == '"')
    rest = rest.substr(1, rest.size() - 2);
  map.name = rest;
  return map;
}

void read_field(MtlEntry& entry, const std::string& keyword, std::string_view rest) {
  const bool is_rgb = !rest.starts_with("spectral") && !rest.starts_with("xyz");
  if (keyword == "kd" && is_rgb) entry.diffuse = colour_in(rest);
  if (keyword == "tf" && is_rgb) entry.filter = colour_in(rest).mean();
  if (keyword == "d" && !rest.starts_with("-halo")) entry.opacity = float_of(take_word(rest));
  if (keyword == "tr") entry.transparency = float_of(take_word(rest));
  if (keyword == "illum") entry.is_glass = rest == "4";
  if (keyword == "map_kd") entry.texture = map_in(rest);
  if (keyword == "map_d") entry.mask = map_in(rest).name;
}

float opacity_of(const MtlEntry& entry) {
  if (entry.opacity) return *entry.opacity;
  // Exporters disagree on which end of Tr is clear, and none means a surface to vanish by it.
  if (entry.transparency) return *entry.transparency < 1 ? 1 - *entry.transparency : 1;
  // Maya has no other way to say it.
  return entry.is_glass ? entry.filter.value_or(1) : 1;
}

void fill(ObjMaterial& wanted, const MtlEntry& entry, const std::string& subfolder,
          ModelFolder& folder) {
  Material& material = wanted.material;
  wanted.map = entry.texture;
  const std::string& name = entry.texture.name;
  if (!name.empty())
    material.picture = folder.picture(folder.has(subfolder + name) ? subfolder + name : name);
  // Beside a texture, exporters leave Kd at a grey or at black that they do not mean.
  const Vec3 colour = material.picture ? Vec3::Ones() : entry.diffuse;
  material.colour = {colour_byte(colour[0]), colour_byte(colour[1]), colour_byte(colour[2]),
                     colour_byte(opacity_of(entry))};
  material.uses_alpha =
      material.colour[3] < UINT8_MAX || (!entry.mask.empty() && folder.has_alpha(material.picture));
}

}  // namespace

void read_mtl(const std::string& name, ModelFolder& folder, ObjMaterials& materials) {
  const Bytes bytes = folder.read(name, "the material file");
  if (bytes.empty() && folder.needs_materials())
    throw DataError("the material file " + name + " is empty");
  naming_errors(name, [&] {
    std::map<std::string, MtlEntry, std::less<>> entries;
    MtlEntry* entry = nullptr;
    for_each_statement(bytes, [&](std::string_view keyword, std::string_view rest) {
      if (keyword == "newmtl") entry = &entries[std::string(rest)];
      if (entry != nullptr) read_field(*entry, lower_case(keyword), rest);
    });
    const std::string subfolder = name.substr(0, name.find_last_of("/\\") + 1);
    for (auto& [key, material] : materials) {
      folder.budget().spend(1 + key.size());
      // Some scanners write one material and never say `usemtl`.
      const auto found = key.empty() && entries.size() == 1 ? entries.begin() : entries.find(key);
      if (found != entries.end()) fill(material, found->second, subfolder, folder);
    }
  });
}

}  // namespace snhc
