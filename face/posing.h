#pragma once

#include <vector>

#include "face/head.h"

namespace snhc {

/// Nothing is drawn nearer to the camera than this.
constexpr float kNearestDepth = 1;

/// A head's vertices in a pose, in the camera's axes.
void pose_vertices(const Head& head, const Pose& pose, std::vector<Vec3>& posed);

/// The same for vertices that are already deformed.
void place_vertices(const Head& head, const Pose& pose, std::vector<Vec3>& posed);

/// How much a vertex's gain rises with each of the scene's lights.
std::array<float, kLightCount> light_response(const Head& head, int vertex);

/// Projects and lights posed vertices.
void project_vertices(const Head& head, const Pose& pose, const std::vector<Vec3>& posed,
                      const Camera& camera, std::vector<DrawnVertex>& drawn);

/// How many of the texture's full-size texels span one pixel.
float texels_per_pixel(const Head& head, const Pose& pose, const Camera& camera);

}  // namespace snhc
