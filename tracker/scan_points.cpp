#include "tracker/scan_points.h"

#include <cmath>

#include "codec/text_lines.h"
#include "face/unit_text.h"
#include "tracker/model_face.h"

namespace snhc {
namespace {

Vec3 vertex_named(const TextLine& line, std::string_view word, const Model& scan) {
  const double index = read_number(line, word) - 1;
  for (std::size_t vertex = 0; vertex < scan.vertices.size(); ++vertex) {
    const int position =
        scan.file_positions.empty() ? static_cast<int>(vertex) : scan.file_positions[vertex];
    if (position == index) return scan.vertices[vertex];
  }
  line.fail("the scan's surface has no vertex " + quoted_text(word));
}

}  // namespace

std::vector<ScanPoint> find_scan_points(const Model& scan) {
  const ModelFace face = find_model_face(scan);
  const Eigen::Affine3f to_scan = face.to_head.cast<double>().inverse().cast<float>();
  std::vector<ScanPoint> points;
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    if (face.is_found[vertex]) points.push_back({vertex, to_scan * face.shape[vertex]});
  }
  return points;
}

void read_feature_points(ByteSpan text, Model& scan) {
  scan.feature_points = {};
  for (const TextLine& line : text_lines(text)) {
    const auto words = split_words(std::string_view(line.text).substr(0, line.text.find('#')));
    if (words.empty()) continue;
    if (words.size() != 2 && words.size() != 4)
      line.fail("write a feature point, and its vertex's number or its x, y and z");
    const int index = find_feature(words[0]);
    if (index < 0) line.fail(quoted_text(words[0]) + " names no feature point");
    if (scan.feature_points[index]) line.fail(quoted_text(words[0]) + " is given twice");
    Vec3 place = words.size() == 2 ? vertex_named(line, words[1], scan) : Vec3::Zero();
    for (int axis = 0; words.size() == 4 && axis < 3; ++axis)
      place[axis] = static_cast<float>(read_number(line, words[axis + 1]));
    if (!place.allFinite()) line.fail("a coordinate is too large");
    scan.feature_points[index] = place;
  }
}

}  // namespace snhc
