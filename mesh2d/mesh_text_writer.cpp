#include <array>
#include <charconv>

#include "mesh2d/mesh_text.h"

namespace snhc {
namespace {

/// The shortest text that gives the number back.
template <typename Number>
void append(std::string& text, Number number) {
  std::array<char, 32> digits{};
  text.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
}

void append(std::string& text, const Point& point);
void append(std::string& text, const Triangle& triangle);

void append_list(std::string& text, const auto& items) {
  text += '[';
  for (const char* separator = ""; const auto& item : items) {
    text += separator;
    append(text, item);
    separator = ", ";
  }
  text += ']';
}

void append(std::string& text, const Point& point) {
  append_list(text, std::array{point.x, point.y});
}

void append(std::string& text, const Triangle& triangle) { append_list(text, triangle); }

}  // namespace

std::string mesh_json_line(double seconds, const MeshFrame& frame) {
  std::string text = R"({"time": )";
  append(text, seconds);
  text += frame.topology ? R"(, "key": true, "nodes": )" : R"(, "key": false, "nodes": )";
  append_list(text, frame.nodes);
  if (frame.topology) {
    text += R"(, "triangles": )";
    append_list(text, frame.topology->triangles);
    text += R"(, "origins": )";
    append_list(text, frame.topology->origins);
  }
  std::vector<std::size_t> hidden;
  for (std::size_t i = 0; i < frame.hidden.size(); ++i) {
    if (frame.hidden[i] != 0) hidden.push_back(i);
  }
  if (!hidden.empty()) {
    text += R"(, "hidden": )";
    append_list(text, hidden);
  }
  return text + "}\n";
}

}  // namespace snhc
