#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

#include "codec/error.h"
#include "include/snhc.h"
#include "mesh2d/hull_triangles.h"
#include "mesh2d/mesh_check.h"
#include "mesh2d/mesh_text.h"

namespace snhc {
namespace {

using Json = nlohmann::json;

constexpr double kMaxSeconds = 1e9;
/// Closer times could share a timestamp.
constexpr double kLeastStep = 1e-6;

/// What one line says.
struct Record {
  std::optional<double> time;
  std::optional<bool> key;
  std::optional<std::vector<Point>> nodes;
  std::optional<std::vector<Point>> origins;
  std::optional<std::vector<Triangle>> triangles;
  std::vector<int> hidden;
};

std::string plain_name(std::string_view key) {
  std::string name(trimmed(key));
  for (char& letter : name) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
  }
  return name;
}

Json parse_object(const std::string& text) {
  constexpr int kMostObjects = 64;
  int objects = 0;
  std::set<std::string> keys;
  const auto check = [&](int depth, Json::parse_event_t event, const Json& item) {
    if (depth > 3) throw DataError("has lists that are nested too deep");
    // The parser takes the square of their count. A few get a closer message later.
    if (depth > 0 && event == Json::parse_event_t::object_start && ++objects > kMostObjects)
      throw DataError("has objects inside its object; a point is [x, y]");
    if (event == Json::parse_event_t::key && depth == 1 &&
        !keys.insert(plain_name(item.get<std::string>())).second) {
      throw DataError("has the key " + quoted_text(item.get<std::string>()) + " twice");
    }
    return true;
  };
  if (trimmed(text).starts_with('{')) {
    Json object = Json::parse(text, check, false);
    if (object.is_object()) return object;
  }
  throw DataError("is not one whole JSON object; JSON has no comments, NaN or trailing commas");
}

[[noreturn]] void fail_on(const std::string& name, const Json& value, const std::string& wanted) {
  const std::string text = value.is_string() ? value.get<std::string>() : value.dump();
  throw DataError('"' + name + "\" has " + quoted_text(text) + " in place of " + wanted);
}

double number_of(const std::string& name, const Json& value, double limit) {
  std::optional<double> number;
  if (value.is_number()) number = value.get<double>();
  if (value.is_string()) number = parse_number(trimmed(value.get_ref<const std::string&>()));
  if (!number) fail_on(name, value, "a number");
  if (std::abs(*number) > limit) {
    fail_on(name, value, "a number within " + std::to_string(std::lround(limit)) + " of 0");
  }
  return *number;
}

int index_of(const std::string& name, const Json& value) {
  const double number = number_of(name, value, SNHC_MESH_MAX_TRIANGLES);
  if (number < 0 || number != std::floor(number)) fail_on(name, value, "an index from 0");
  return static_cast<int>(number);
}

Point point_of(const std::string& name, const Json& value) {
  if (!value.is_array() || value.size() != 2) fail_on(name, value, "[x, y]");
  return {static_cast<float>(number_of(name, value[0], SNHC_MESH_MAX_COORDINATE)),
          static_cast<float>(number_of(name, value[1], SNHC_MESH_MAX_COORDINATE))};
}

Triangle triangle_of(const std::string& name, const Json& value) {
  if (!value.is_array() || value.size() != 3) fail_on(name, value, "[a, b, c]");
  return {index_of(name, value[0]), index_of(name, value[1]), index_of(name, value[2])};
}

template <typename Item>
std::vector<Item> list_of(const std::string& name, const Json& value,
                          Item (*item_of)(const std::string&, const Json&)) {
  if (!value.is_array()) fail_on(name, value, "a list");
  std::vector<Item> items;
  for (const Json& item : value) items.push_back(item_of(name, item));
  return items;
}

bool flag_of(const std::string& name, const Json& value) {
  if (value.is_boolean()) return value.get<bool>();
  const std::string word = value.is_string() ? plain_name(value.get<std::string>()) : value.dump();
  if (word == "true" || word == "1") return true;
  if (word == "false" || word == "0") return false;
  fail_on(name, value, "true or false");
}

Record read_record(const std::string& text) {
  Record record;
  const Json object = parse_object(text);
  for (const auto& [key, value] : object.items()) {
    if (value.is_null()) continue;
    const std::string name = plain_name(key);
    if (name == "time") {
      record.time = number_of(name, value, kMaxSeconds);
    } else if (name == "key") {
      record.key = flag_of(name, value);
    } else if (name == "nodes") {
      record.nodes = list_of(name, value, point_of);
    } else if (name == "origins") {
      record.origins = list_of(name, value, point_of);
    } else if (name == "triangles") {
      record.triangles = list_of(name, value, triangle_of);
    } else if (name == "hidden") {
      record.hidden = list_of(name, value, index_of);
    } else {
      throw DataError("the key " + quoted_text(key) +
                      " is none of time, key, nodes, triangles, origins and hidden");
    }
  }
  return record;
}

/// A wrong index is left for the frame's check to name.
void make_clockwise(Topology& topology) {
  const auto& origins = topology.origins;
  bool has_area = topology.triangles.empty();
  for (auto& [a, b, c] : topology.triangles) {
    if (std::max({a, b, c}) >= std::ssize(origins)) return;
    const float area = clockwise_area(origins[a], origins[b], origins[c]);
    if (area < 0) std::swap(b, c);
    has_area = has_area || area != 0;
  }
  if (!has_area) throw DataError("the mesh has no area");
}

/// What a key leaves out comes from the last one, if that has as many nodes.
Topology make_topology(const Record& record, const std::vector<Point>& nodes,
                       const Topology* latest) {
  const bool continues = latest != nullptr && latest->origins.size() == nodes.size();
  Topology topology;
  topology.origins = record.origins.value_or(continues ? latest->origins : nodes);
  if (record.triangles) {
    topology.triangles = *record.triangles;
    make_clockwise(topology);
  } else if (continues && topology.origins == latest->origins) {
    topology.triangles = latest->triangles;
  } else {
    topology.triangles = hull_triangles(topology.origins);
  }
  return topology;
}

/// Null unless the line is a key frame.
std::shared_ptr<const Topology> key_of(const Record& record, const std::vector<Point>& nodes,
                                       const Topology* latest) {
  const bool describes_mesh = record.triangles || record.origins;
  if (nodes.empty() || (latest != nullptr && !describes_mesh && record.key != true)) return nullptr;
  Topology topology = make_topology(record, nodes, latest);
  if (latest == nullptr || record.key == true)
    return std::make_shared<Topology>(std::move(topology));
  if (topology == *latest) return nullptr;
  if (record.key) throw DataError("has new triangles or origins, but \"key\" is false");
  return std::make_shared<Topology>(std::move(topology));
}

std::vector<std::uint8_t> hidden_flags(const std::vector<int>& indices, const Topology* topology) {
  if (indices.empty()) return {};
  std::vector<std::uint8_t> flags(topology != nullptr ? topology->triangles.size() : 0);
  for (const int index : indices) {
    if (index >= std::ssize(flags)) {
      throw DataError("hides triangle " + std::to_string(index) + ", which does not exist");
    }
    flags[index] = 1;
  }
  return flags;
}

}  // namespace

std::optional<TimedMesh> MeshTextReader::next() {
  while (const std::optional<TextLine> line = lines_.next()) {
    if (trimmed(line->text).empty()) continue;
    try {
      return read(line->text);
    } catch (const DataError& error) {
      line->fail(error.what());
    }
  }
  return std::nullopt;
}

TimedMesh MeshTextReader::read(const std::string& text) {
  const Record record = read_record(text);
  if (!record.time) throw DataError("has no \"time\"");
  if (!record.nodes) throw DataError("has no \"nodes\"; an object that is lost has []");
  if (last_seconds_ && *record.time < *last_seconds_ + kLeastStep) {
    throw DataError("its time is not after that of the line before");
  }
  MeshFrame frame;
  frame.nodes = *record.nodes;
  check_mesh_frame(frame);
  frame.topology = key_of(record, frame.nodes, topology_.get());
  if (frame.topology) topology_ = frame.topology;
  frame.hidden = hidden_flags(record.hidden, topology_.get());
  check_mesh_frame(frame, topology_.get());
  last_seconds_ = record.time;
  return {*record.time, std::move(frame)};
}

bool starts_like_mesh_text(ByteSpan bytes) {
  TextLines lines;
  lines.push(bytes.first(bytes.size() / 4 * 4));  // whole units of any encoding
  lines.finish();                                 // a key frame's line may be longer than the bytes
  std::optional<TextLine> line = lines.next();
  while (line && trimmed(line->text).empty()) line = lines.next();
  if (!line) return false;
  std::string text = plain_name(line->text);
  std::erase_if(text, [](char letter) { return letter == ' ' || letter == '\t'; });
  const auto opens = [&](const std::string& key) { return text.starts_with("{\"" + key + "\":"); };
  const auto has = [&](const char* part) { return text.find(part) != std::string::npos; };
  return std::ranges::any_of(std::array{"time", "key", "nodes", "triangles", "origins"}, opens) &&
         (has(R"("nodes":[[)") || has(R"("nodes":[])"));
}

}  // namespace snhc
