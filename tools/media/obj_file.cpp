#include "tools/media/obj_file.h"

#include <cmath>
#include <set>

#include "codec/error.h"
#include "codec/fap_text_writer.h"

namespace snhc {
namespace {

std::vector<std::string_view> words_of(const TextLine& line) {
  return split_words(std::string_view(line.text).substr(0, line.text.find('#')));
}

Vec3 read_position(const TextLine& line, const std::vector<std::string_view>& words) {
  constexpr double kFarthest = 1e9;
  if (words.size() < 4) line.fail("a vertex needs three numbers");
  Vec3 position;
  for (int axis = 0; axis < 3; ++axis) {
    const double value = read_number(line, words[1 + axis]);
    if (std::abs(value) > kFarthest) line.fail(quoted_text(words[1 + axis]) + " is too large");
    position[axis] = static_cast<float>(value);
  }
  return position;
}

}  // namespace

ObjFile::ObjFile(ByteSpan bytes, const std::vector<std::string>& still)
    : lines_(text_lines(bytes)) {
  std::set<std::string> unseen(still.begin(), still.end());
  bool is_still_object = false;
  bool is_still_group = false;
  for (const TextLine& line : lines_) {
    const std::vector<std::string_view> words = words_of(line);
    if (words.empty()) continue;
    if (words[0] == "v") mesh_.add_vertex(read_position(line, words), Part::skin);
    if (words[0] == "f") add_face(line, words, is_still_object || is_still_group);
    if (words[0] != "o" && words[0] != "g") continue;
    is_still_group = false;
    bool& is_still = words[0] == "o" ? is_still_object : is_still_group;
    is_still = false;
    for (const std::string& name : still) {
      if (std::find(words.begin() + 1, words.end(), name) == words.end()) continue;
      is_still = true;
      unseen.erase(name);
    }
  }
  if (mesh_.triangles.empty()) throw DataError("is no OBJ file with vertices and faces");
  if (!unseen.empty()) throw DataError("has no object or group " + quoted_text(*unseen.begin()));
}

void ObjFile::add_face(const TextLine& line, const std::vector<std::string_view>& words,
                       bool is_still) {
  std::vector<int> corners;
  for (std::size_t at = 1; at < words.size(); ++at) {
    const double number = read_number(line, words[at].substr(0, words[at].find('/')));
    const double index = number < 0 ? mesh_.vertex_count() + number : number - 1;
    if (index < 0 || index >= mesh_.vertex_count() || index != std::round(index))
      line.fail(quoted_text(words[at]) + " names no vertex above it");
    corners.push_back(static_cast<int>(index));
    if (is_still) mesh_.parts[corners.back()] = Part::marker;
  }
  for (std::size_t last = 2; last < corners.size(); ++last)
    mesh_.triangles.push_back({corners[0], corners[last - 1], corners[last]});
}

std::string ObjFile::text_with(const std::vector<Vec3>& vertices) const {
  std::string text;
  std::size_t next = 0;
  for (const TextLine& line : lines_) {
    const std::vector<std::string_view> words = words_of(line);
    const bool is_vertex = !words.empty() && words[0] == "v";
    if (is_vertex && vertices[next] != mesh_.vertices[next]) {
      text += 'v';
      for (const float value : vertices[next]) text.append(" ").append(number_text(value));
      text.append(words[3].data() + words[3].size());  // a colour may follow
    } else {
      text += line.text;
    }
    text += '\n';
    if (is_vertex) ++next;
  }
  return text;
}

}  // namespace snhc
