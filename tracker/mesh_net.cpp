#include "tracker/mesh_net.h"

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>
#include <optional>

#include "face/model_file.h"

namespace snhc {
namespace {

constexpr int kCropSide = 192;
constexpr int kFeatureSide = 48;
constexpr float kToFeatures = float{kFeatureSide} / kCropSide;

constexpr std::size_t kMeshPoints = 468;
constexpr std::size_t kIrisPoints = 5;
/// An eye's list of landmarks starts with the edge of its lids.
constexpr int kLidPoints = 16;

// Tensor numbers. They hold for one file, which read_model_asset() makes sure of.
constexpr int kMeshInput = 0;
constexpr int kFeatures = 35;
constexpr int kMesh = 186;
constexpr int kPresence = 710;

struct LandmarkRegion {
  int placement;
  int patch;
  int contour;
  std::optional<int> iris;
};
constexpr std::array<LandmarkRegion, 3> kRegions{
    {{196, 199, 684, std::nullopt}, {197, 200, 687, 690}, {198, 201, 693, 696}}};

NetRunner make_heads(const TfliteModel& model, const NetThreads& threads) {
  std::vector<int> inputs;
  std::vector<int> outputs;
  for (const LandmarkRegion& region : kRegions) {
    inputs.push_back(region.patch);
    outputs.push_back(region.contour);
    if (region.iris) outputs.push_back(*region.iris);
  }
  return {model, inputs, outputs, threads};
}

PatchRecipe read_recipe(const TfliteModel& model, const LandmarkRegion& region) {
  const auto& options = std::ranges::find(model.operators, region.placement, [](const auto& op) {
                          return op.outputs[0];
                        })->options;
  const auto number = [&](const char* name) { return options.at(name).at(0); };
  const std::vector<float>& landmarks = options.at("subset_idxs");
  return {.landmarks = {landmarks.begin(), landmarks.end()},
          .left = static_cast<int>(number("left_rotation_idx")),
          .right = static_cast<int>(number("right_rotation_idx")),
          .margin = {number("scale_x"), number("scale_y")},
          .side = static_cast<int>(number("output_width"))};
}

}  // namespace

MeshNet::MeshNet(const SampleFormat& format, const NetThreads& threads)
    : pixel_aspect_(format.pixel_aspect),
      sampler_(format, {.side = kCropSide, .black = 0, .black_outside = false}),
      model_(read_tflite(read_model_asset(ModelAsset::mesh_net))),
      trunk_(model_, {kMeshInput}, {kFeatures, kMesh, kPresence}, threads),
      heads_(make_heads(model_, threads)) {
  std::ranges::transform(kRegions, recipes_.begin(),
                         [&](const LandmarkRegion& region) { return read_recipe(model_, region); });
}

FaceLandmarks MeshNet::run(const PictureView& picture, const Crop& crop) {
  sampler_.sample(picture, crop, trunk_.tensor(kMeshInput));
  trunk_.run();
  FaceLandmarks face = refined_points();
  face.presence = trunk_.tensor(kPresence)[0];
  for (Eigen::Vector3f& point : face.points) {
    const Eigen::Vector2f at = crop.to_picture(point.head<2>(), kCropSide);
    point = {at.x() / pixel_aspect_, at.y(), point.z() * crop.side / kCropSide};
  }
  return face;
}

FaceLandmarks MeshNet::refined_points() {
  const std::span<const float> mesh = trunk_.tensor(kMesh);
  std::array<PatchPlacement, kRegions.size()> placements;
  for (std::size_t r = 0; r < kRegions.size(); ++r) {
    placements[r] = place_patch(recipes_[r], mesh, kToFeatures);
    cut_patch({trunk_.tensor(kFeatures), kFeatureSide}, placements[r],
              {heads_.tensor(kRegions[r].patch), recipes_[r].side});
  }
  heads_.run();

  FaceLandmarks face;
  for (std::size_t i = 0; i < kMeshPoints; ++i) face.points[i] = Eigen::Vector3f{&mesh[3 * i]};
  std::size_t next_iris_point = kMeshPoints;
  for (std::size_t r = 0; r < kRegions.size(); ++r) {
    const auto answer = [&](int tensor, std::size_t i) {
      return from_patch(placements[r], Eigen::Vector2f{&heads_.tensor(tensor)[2 * i]}, kToFeatures);
    };
    const std::vector<int>& landmarks = recipes_[r].landmarks;
    for (std::size_t i = 0; i < landmarks.size(); ++i) {
      face.points[landmarks[i]].head<2>() = answer(kRegions[r].contour, i);
    }
    if (const std::optional<int> iris = kRegions[r].iris) {
      float depth = 0;
      for (int i = 0; i < kLidPoints; ++i) depth += face.points[landmarks[i]].z() / kLidPoints;
      for (std::size_t i = 0; i < kIrisPoints; ++i) {
        face.points[next_iris_point++] << answer(*iris, i), depth;
      }
    }
  }
  return face;
}

Crop MeshNet::crop_around(const FaceLandmarks& face) const {
  constexpr int kFirstEyeCorner = 33;
  constexpr int kLastEyeCorner = 263;
  const auto flat = [&](const Eigen::Vector3f& point) {
    return Eigen::Vector2f{point.x() * pixel_aspect_, point.y()};
  };
  const Eigen::Vector2f eyes = flat(face.points[kLastEyeCorner] - face.points[kFirstEyeCorner]);
  const float angle = std::atan2(eyes.y(), eyes.x());
  // The box turns with the face, so that a roll does not change the scale that the net sees.
  const Eigen::Matrix2f turn = Eigen::Rotation2Df{angle}.matrix();
  Eigen::AlignedBox2f box;
  for (const Eigen::Vector3f& point : face.points) box.extend(turn.transpose() * flat(point));
  return {
      .centre = turn * box.center(), .side = kCropPerFace * box.sizes().maxCoeff(), .angle = angle};
}

}  // namespace snhc
