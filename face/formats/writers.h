#pragma once

#include <string>
#include <vector>

#include "face/model_writer.h"

namespace snhc {

/// A skin for a model with tables, and the keys that move both.
struct ModelAnimation {
  struct Joint {
    std::string name;
    Vec3 pivot;
    std::vector<Vec3> places;                ///< of the pivot, at each time
    std::vector<Eigen::Vector4f> rotations;  ///< quaternions as x, y, z, w
  };
  struct Influence {
    int joint;
    float weight;
  };

  std::vector<float> times;      ///< seconds, rising
  std::vector<FapAmounts> faps;  ///< at each time, as the model's tables take them
  std::vector<Joint> joints;
  std::vector<std::vector<Influence>> influences;  ///< for each vertex
  bool is_unlit = false;                           ///< the texture holds its own light
};

Bytes glb_of(const Model& model, const ModelAnimation* animation = nullptr);
std::vector<NamedBytes> obj_files(const Model& model, const std::filesystem::path& path);
Bytes png_of(const Plane<Rgba>& picture);

}  // namespace snhc
