#include "tracker/model_face.h"

#include <cmath>

#include "codec/error.h"
#include "tracker/face_detector.h"
#include "tracker/face_lifting.h"
#include "tracker/mesh_net.h"

namespace snhc {
namespace {

constexpr int kSearchPixels = 320;
constexpr int kClosePixels = 384;
/// Limits on the mean distance from the canonical face, in centimetres. Below the first the search
/// ends at once; up to the second a face is taken if there is no better one.
constexpr float kSureMisfit = 0.65F;
constexpr float kWorstMisfit = 1.1F;

struct Candidate {
  ModelFace face;
  float misfit = 0;
};

/// `shape` is in the model's axes.
Candidate candidate_of(const FaceShape& shape) {
  Candidate found{{fit_similarity(shape, canonical_shape()), {}, {}}};
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
    found.face.shape.push_back(found.face.to_head * shape[vertex]);
    found.misfit += (found.face.shape.back() - canonical_shape()[vertex]).norm() / kFaceVertexCount;
  }
  return found;
}

/// Whether the surface bulges as a face does. The inside of a mask and a flat picture do not.
bool has_relief(const ModelFace& face, const DepthView& front) {
  const Eigen::Affine3f to_model = face.to_head.cast<double>().inverse().cast<float>();
  int agreeing = 0;
  for (const Vec3& vertex : face.shape) {
    const auto surface = front.surface_at(to_model * vertex);
    if (surface && (face.to_head * *surface - vertex).norm() < 0.5F) ++agreeing;
  }
  return agreeing > kFaceVertexCount / 2;
}

/// The nets also see faces in the shading of smooth things, where no nose stands out.
bool has_nose(const FaceShape& shape) {
  constexpr float kFlattest = 0.8F;
  const auto depth = [&](FeaturePoint point) { return shape[landmark_of(point)].z(); };
  return depth(feature("nose_tip")) >
         std::max(depth(feature("left_nostril")), depth(feature("right_nostril"))) + kFlattest;
}

/// The whole picture, or the parts of it that show something, each four ways up.
std::vector<Crop> windows_on(const DepthView& view, bool is_close) {
  constexpr int kCells = 5;
  constexpr int kCell = kSearchPixels / kCells;
  std::vector<Crop> upright;
  if (!is_close) upright.push_back({Vec2::Constant(kSearchPixels / 2.0F), kSearchPixels, 0});
  for (int cell = 0; is_close && cell < kCells * kCells; ++cell) {
    Vec3 sum = Vec3::Zero();
    for (int pixel = 0; pixel < kCell * kCell; ++pixel) {
      const int x = cell % kCells * kCell + pixel % kCell;
      const int y = cell / kCells * kCell + pixel / kCell;
      if (view.triangle_at(x, y) != kNoTriangle) sum += Eigen::Vector3i(x, y, 1).cast<float>();
    }
    if (sum.z() > kCell * kCell / 20.0F)
      upright.push_back({sum.head<2>() / sum.z(), 1.7F * kCell, 0});
  }
  std::vector<Crop> windows;
  for (const Crop& window : upright) {
    for (const float turns : {0.0F, 0.25F, 0.5F, 0.75F}) {
      windows.push_back({window.centre, window.side, 2 * kPi * turns});
    }
  }
  return windows;
}

class FaceSearch {
 public:
  explicit FaceSearch(const ModelStudio& studio)
      : studio_(studio), detector_({}, nullptr), mesh_({}, nullptr) {}

  [[nodiscard]] const std::optional<Candidate>& best() const { return best_; }
  [[nodiscard]] bool is_sure() const { return best_ && best_->misfit < kSureMisfit; }

  void look(const Eigen::Affine3f& to_view, bool is_close) {
    constexpr std::size_t kMostTried = 3;
    const DepthView view = studio_.view(to_view, kSearchPixels);
    const Picture picture = studio_.picture(view);
    std::vector<Detection> found;
    // One at a time, or the detector would merge guesses that are different ways up.
    for (const Crop& window : windows_on(view, is_close)) {
      for (const Detection& face : detector_.detect(picture.view(), {window}))
        found.push_back(face);
    }
    std::ranges::stable_sort(found, std::greater{}, &Detection::score);
    found.resize(std::min(found.size(), kMostTried));
    for (const auto& [crop, score] : found) {
      if (is_sure()) return;
      const Vec2 centre = crop.centre * 2 / kSearchPixels - Vec2::Ones();
      approach(Eigen::Affine3f(Eigen::Scaling(kSearchPixels / (1.3F * crop.side))) *
               Eigen::AngleAxisf(crop.angle, Vec3::UnitZ()) *
               Eigen::Translation3f(-centre.x(), centre.y(), 0) * to_view);
    }
  }

  /// Turns a view that may show a face until it does so from the front.
  void approach(Eigen::Affine3f to_view) {
    constexpr int kRounds = 4;
    constexpr float kLeastScore = 0.6F;
    constexpr float kLeastOddScore = 0.85F;
    for (int round = 1;; ++round) {
      const DepthView view = studio_.view(to_view, kClosePixels);
      const Picture picture = studio_.picture(view);
      const std::vector<Detection> found = detector_.detect(
          picture.view(), {{Vec2::Constant(kClosePixels / 2.0F), 1.2F * kClosePixels, 0}});
      if (found.empty()) return;
      const auto landmarks = landmarks_in(picture, found.front().crop, round == kRounds ? 6 : 1);
      if (!landmarks) return;
      const Candidate seen = candidate_of(lift_landmarks(*landmarks, view));
      if (!(seen.misfit < 2 * kWorstMisfit)) return;
      to_view = face_framing() * seen.face.to_head;
      if (round < kRounds) continue;
      const bool is_usual = has_nose(seen.face.shape) && seen.misfit < kSureMisfit;
      if (found.front().score > (is_usual ? kLeastScore : kLeastOddScore) &&
          has_relief(seen.face, view) && seen.misfit < (best_ ? best_->misfit : kWorstMisfit)) {
        best_ = seen;
      }
      return;
    }
  }

 private:
  /// The mean over several crops, which evens out the net's noise.
  std::optional<FaceLandmarks> landmarks_in(const Picture& picture, const Crop& first, int crops) {
    const Crop crop = mesh_.crop_around(mesh_.run(picture.view(), first));
    if (!(crop.side > kClosePixels / 8.0F && crop.side < 2 * kClosePixels)) return std::nullopt;
    FaceLandmarks mean;
    mean.points.fill(Vec3::Zero());
    for (int run = 0; run < crops; ++run) {
      const float angle = 2 * kPi * share_of(run, crops);
      const Vec2 offset = 0.015F * crop.side * Vec2(std::cos(angle), std::sin(angle));
      const FaceLandmarks face =
          mesh_.run(picture.view(), {crop.centre + offset, crop.side, crop.angle});
      if (face.presence < 0) return std::nullopt;
      for (int i = 0; i < kLandmarkCount; ++i)
        mean.points[i] += share_of(1, crops) * face.points[i];
    }
    return mean;
  }

  const ModelStudio& studio_;
  FaceDetector detector_;
  MeshNet mesh_;
  std::optional<Candidate> best_;
};

/// Centres the triangles in a ball of radius 1.
Eigen::Affine3f into_unit_ball(const Model& model) {
  Eigen::AlignedBox3d box;
  for (const Triangle& triangle : model.triangles) {
    for (const int vertex : triangle) box.extend(model.vertices[vertex].cast<double>());
  }
  double radius = 0;
  for (const Triangle& triangle : model.triangles) {
    for (const int vertex : triangle) {
      radius = std::max(radius, (model.vertices[vertex].cast<double>() - box.center()).norm());
    }
  }
  return (Eigen::Scaling(1 / radius) * Eigen::Translation3d(-box.center())).cast<float>();
}

/// Turns that bring the faces, the corners or the edges of a cube to the front, which have 1, 3
/// and 2 coordinates that are not 0.
std::vector<Eigen::Affine3f> turns_to(int coordinates) {
  std::vector<Eigen::Affine3f> turns;
  for (const float z : {1.0F, 0.0F, -1.0F}) {
    for (const float y : {0.0F, -1.0F, 1.0F}) {
      for (const float x : {0.0F, 1.0F, -1.0F}) {
        if (std::lround(x * x + y * y + z * z) != coordinates) continue;
        turns.emplace_back(Eigen::AngleAxisf(std::atan2(y, std::hypot(x, z)), Vec3::UnitX()) *
                           Eigen::AngleAxisf(-std::atan2(x, z), Vec3::UnitY()));
      }
    }
  }
  return turns;
}

void search_all_sides(const Model& model, FaceSearch& search) {
  const Eigen::Affine3f centred = into_unit_ball(model);
  if (!centred.matrix().allFinite()) return;
  for (const int coordinates : {1, 3, 2}) {
    for (const Eigen::Affine3f& turn : turns_to(coordinates)) {
      if (!search.is_sure()) search.look(turn * centred, false);
    }
    for (const Eigen::Affine3f& turn : turns_to(coordinates)) {
      if (!search.is_sure()) search.look(turn * centred, true);
    }
    // An odd face, such as a cartoon's, has had its rivals by now.
    if (search.best()) return;
  }
}

/// The feature points that a file gives on the skin.
struct GivenPoints {
  explicit GivenPoints(const Model& model) {
    for (int index = 0; index < kFeaturePointCount; ++index) {
      const std::optional<Vec3>& point = model.feature_points[index];
      if (!point || kFeaturePoints[index].landmark == kNoLandmark) continue;
      landmarks.push_back(kFeaturePoints[index].landmark);
      places.push_back(*point);
    }
  }

  /// Where they alone say that the face is, if they are enough and have a face's shape.
  [[nodiscard]] std::optional<Eigen::Affine3f> to_head() const {
    constexpr std::size_t kFewest = 5;
    if (places.size() < kFewest) return std::nullopt;
    std::vector<Vec3> usual;
    for (const int landmark : landmarks) usual.push_back(canonical_shape()[landmark]);
    const Eigen::Affine3f fit = fit_similarity(places, usual);
    float misfit = 0;
    for (std::size_t i = 0; i < places.size(); ++i) misfit += (fit * places[i] - usual[i]).norm();
    if (!(misfit < 2 * kWorstMisfit * static_cast<float>(places.size()))) return std::nullopt;
    return fit;
  }

  /// Takes their landmarks to them, and those in between part of the way.
  void pull(float reach, ModelFace& face) const {
    const FaceShape before = face.shape;
    const FaceShape& usual = canonical_shape();
    for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
      Vec3 sum = Vec3::Zero();
      float total = std::pow(reach, -4.0F);
      for (std::size_t i = 0; i < places.size(); ++i) {
        const float weight = std::pow((usual[vertex] - usual[landmarks[i]]).norm() + 0.01F, -4.0F);
        sum += weight * (face.to_head * places[i] - before[landmarks[i]]);
        total += weight;
      }
      face.shape[vertex] += sum / total;
    }
  }

  std::vector<int> landmarks;
  std::vector<Vec3> places;
};

}  // namespace

ModelFace find_model_face(const Model& model) {
  const ModelStudio studio(model);
  const GivenPoints given(model);
  const std::optional<Eigen::Affine3f> given_place = given.to_head();
  FaceSearch search(studio);
  if (given_place) {
    search.approach(face_framing() * *given_place);
  } else {
    search_all_sides(model, search);
  }
  const std::optional<Candidate>& best = search.best();
  ModelFace face;
  if (best) {
    face = best->face;
  } else if (given_place) {
    face = {*given_place, canonical_shape(), {}};
  } else {
    throw DataError(model.source + ": no face was found in the model, from any side");
  }
  given.pull(best ? 1.5F : 10, face);
  settle_on_surface(studio, face);
  for (std::size_t i = 0; i < given.places.size(); ++i) {
    face.shape[given.landmarks[i]] = face.to_head * given.places[i];
    face.is_found[given.landmarks[i]] = true;
  }
  return face;
}

}  // namespace snhc
