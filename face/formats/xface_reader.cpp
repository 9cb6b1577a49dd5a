#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "face/formats/model_text.h"
#include "face/formats/polygons.h"
#include "face/formats/readers.h"
#include "face/formats/xml_file.h"
#include "face/pose.h"

namespace snhc {
namespace {

float number_in(const XmlElement& element, const std::string& attribute) {
  return float_of(trimmed(element[attribute]));
}

/// -1 for a name such as "2.99". Xface has points of its own beside MPEG-4's.
int feature_named(std::string_view name) {
  for (int index = 0; index < kFeaturePointCount; ++index) {
    const FeaturePoint point = kFeaturePoints[index].point;
    if (name == std::to_string(point.group) + "." + std::to_string(point.index)) return index;
  }
  return -1;
}

/// Which axes count in the distance over which an influence fades.
Vec3 axes_of(const std::string& type) {
  if (type == "RaisedCosInfluenceSph") return Vec3::Ones();
  for (int axis = 0; axis < 3; ++axis) {
    if (type == std::string("RaisedCosInfluenceWave") + "XYZ"[axis]) return Vec3::Unit(axis);
  }
  throw DataError(quoted_text(type) + " is no known type of influence");
}

/// The centre of the sphere that fits best, since an eyeball is often only its front.
Vec3 ball_centre(std::span<const Vec3> points) {
  Vec3 mean = Vec3::Zero();
  for (const Vec3& point : points) mean += point / static_cast<float>(points.size());
  Mat3 spread = Mat3::Zero();
  Vec3 skew = Vec3::Zero();
  for (const Vec3& point : points) {
    const Vec3 offset = point - mean;
    spread += offset * offset.transpose();
    skew += offset * offset.squaredNorm() / 2;
  }
  const Vec3 centre = mean + spread.inverse() * skew;
  return centre.allFinite() ? centre : mean;
}

class XfaceReader {
 public:
  explicit XfaceReader(ModelFolder& folder) : folder_(folder) {}

  void read(const XmlElement& element) {
    if (element.name == "fapu") read_fapus(element);
    if (element.name == "entity") ++entities_;
    // Later entities are key frames, which FAPs do not use.
    if (element.name == "mesh" && entities_ <= 1) read_mesh(element["file"]);
    if (element.name == "fdp") read_point(element);
    if (element.name == "indices") read_region(element.text);
    if (element.name == "influence") read_influence(element);
  }

  Model finish() {
    if (scene_.model.parts.empty()) throw DataError("it names no mesh");
    // Pitch comes before yaw, as in the head's own rotation.
    std::ranges::stable_sort(tables_.turns, std::greater(), &Turn::fap);
    // Xface models keep their pictures upside down.
    for (Vec2& uv : scene_.model.uv) uv.y() = 1 - uv.y();
    if (shift_count_ > 0) scene_.model.tables = std::move(tables_);
    return std::move(scene_.model);
  }

 private:
  void read_fapus(const XmlElement& element) {
    const auto distance = [&](const char* name) {
      if (number_in(element, name) <= 0) throw DataError(std::string(name) + " must be over 0");
      return number_in(element, name);
    };
    fapus_ = {distance("IRISD0"), distance("ES0"), distance("ENS0"), distance("MNS0"),
              distance("MW0")};
  }

  void read_mesh(const std::string& file) {
    const Bytes bytes = folder_.read(file, "the mesh");
    naming_errors(file, [&] { add_vrml(bytes, folder_, scene_); });
  }

  /// The vertices at a position of the shape in hand: several on a seam, none if no face has it.
  [[nodiscard]] std::pair<int, int> vertices_at(std::string_view number) const {
    const int position =
        shape_->first_position +
        checked_index(static_cast<double>(integer_of(number)), shape_->position_count, "points");
    const ModelPart& part = scene_.model.parts[shape_->part];
    const auto all = scene_.model.file_positions.begin();
    const auto [begin, end] = std::equal_range(
        all + part.first_vertex, all + part.first_vertex + part.vertex_count, position);
    return {begin - all, end - all};
  }

  void read_point(const XmlElement& element) {
    const auto found = scene_.shapes.find(element["affects"]);
    if (found == scene_.shapes.end())
      throw DataError("the mesh has no shape " + quoted_text(element["affects"]));
    shape_ = &found->second;
    region_.clear();
    const auto [vertex, end] = vertices_at(trimmed(element["index"]));
    if (vertex == end) throw DataError("no face has the point " + element["index"]);
    centre_ = scene_.model.vertices[vertex];
    // A point is named again for the lashes or teeth that follow it. The skin is the largest.
    const int feature = feature_named(element["name"]);
    if (feature < 0 || shape_->position_count <= sizes_[feature]) return;
    sizes_[feature] = shape_->position_count;
    scene_.model.feature_points[feature] = centre_;
  }

  void read_region(std::string_view text) {
    if (shape_ == nullptr) throw DataError("<indices> stands outside any <fdp>");
    for (std::string_view word = take_word(text); !word.empty(); word = take_word(text)) {
      const auto [first, end] = vertices_at(word);
      folder_.budget().spend(end - first);
      for (int vertex = first; vertex < end; ++vertex) region_.push_back(vertex);
      check_limit(region_.size(), kMaxModelVertices, "vertices in a region");
    }
    folder_.budget().spend(region_.size());
    std::ranges::sort(region_);
    region_.erase(std::unique(region_.begin(), region_.end()), region_.end());
  }

  void read_influence(const XmlElement& element) {
    if (shape_ == nullptr) throw DataError("<influence> stands outside any <fdp>");
    if (!fapus_) throw DataError("no <fapu> comes before the influences");
    // Xface counts FAPs from 0.
    const FapSpec& spec = kFaps[checked_index(number_in(element, "fap"), kFapCount, "FAPs")];
    if (spec.number < kFirstLowLevelFap || spec.point == feature("spine_top")) return;
    if (spec.point == feature("left_pupil") || spec.point == feature("right_pupil")) {
      move_eyeball(spec);
      return;
    }
    const Vec3 axes = axes_of(element["type"]);
    const auto distance = [&](int vertex) {
      return (scene_.model.vertices[vertex] - centre_).cwiseProduct(axes).norm();
    };
    folder_.budget().spend(4 * region_.size());
    float reach = 0;
    for (const int vertex : region_) reach = std::max(reach, distance(vertex));
    // The tongue's sides rise by the arc of their roll.
    const Vec3 motion =
        spec.positive == Motion::curl_up ? Vec3(0, fapus_->mw / 4, 0) : direction_of(spec.positive);
    const Vec3 shift = number_in(element, "weight") * fapus_->unit_of(spec.number) * motion;
    for (const int vertex : region_)
      add_shift(spec, vertex,
                (1 + std::cos(reach > 0 ? kPi * distance(vertex) / reach : 0)) * shift);
  }

  /// An eyeball moves as a whole, whatever region and weight the file gives.
  void move_eyeball(const FapSpec& spec) {
    if (std::exchange(is_done_[spec.number], true)) return;
    const Model& model = scene_.model;
    const ModelPart& part = model.parts[shape_->part];
    const auto points = std::span(model.vertices).subspan(part.first_vertex, part.vertex_count);
    const Vec3 centre = ball_centre(points);
    if (spec.unit == Fapu::au) {
      tables_.turns.push_back({spec.number, centre,
                               kAngleUnit * Vec3::Unit(spec.positive == Motion::left ? 1 : 0),
                               part.first_vertex, std::vector<float>(part.vertex_count, 1)});
    }
    for (int at = 0; spec.positive == Motion::forward && at < part.vertex_count; ++at)
      add_shift(spec, part.first_vertex + at, {0, 0, fapus_->unit_of(spec.number)});
  }

  void add_shift(const FapSpec& spec, int vertex, const Vec3& shift) {
    check_limit(++shift_count_, kMaxModelShifts, "moved vertices in its regions");
    if (!shift.allFinite()) throw DataError("a weight is too large");
    tables_.shifts[spec.number].push_back({vertex, shift});
  }

  ModelFolder& folder_;
  VrmlScene scene_;
  Rig tables_;
  std::optional<Fapus> fapus_;
  int entities_ = 0;
  std::size_t shift_count_ = 0;
  std::array<std::size_t, kFeaturePointCount> sizes_{};  ///< of the shape that each point is on
  std::array<bool, kFapCount + 1> is_done_{};            ///< for the eyeballs' FAPs

  const VrmlShape* shape_ = nullptr;  ///< these three are of the <fdp> in hand
  Vec3 centre_ = Vec3::Zero();
  std::vector<int> region_;
};

}  // namespace

Model read_xface(ByteSpan bytes, ModelFolder& folder) {
  const std::vector<XmlElement> elements = parse_xml(bytes);
  if (elements[0].name != "xfdp") throw DataError("it is no Xface file: it has no <xfdp>");
  XfaceReader reader(folder);
  for (const XmlElement& element : elements)
    naming_errors("line " + std::to_string(element.line), [&] { reader.read(element); });
  return reader.finish();
}

}  // namespace snhc
