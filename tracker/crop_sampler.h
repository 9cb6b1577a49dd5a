#pragma once

#include <Eigen/Core>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "codec/picture.h"

namespace snhc {

/// A turned square in a picture. Lengths are in pixel heights on both axes, so that it is a square
/// on the screen whatever the pixel aspect.
struct Crop {
  Eigen::Vector2f centre{0, 0};
  float side = 0;
  float angle = 0;  ///< radians, clockwise on the screen

  /// Where a point of the crop lies in the picture, if the crop is `pixels` wide.
  [[nodiscard]] Eigen::Vector2f to_picture(const Eigen::Vector2f& point, int pixels) const;
};

/// The side of the crop in which the mesh net expects a face, over the longer side of that face.
constexpr float kCropPerFace = 1.5F;

/// The part of the picture under the crop; never empty, even if the crop is outside.
PictureView picture_under(const PictureView& picture, const Crop& crop, float pixel_aspect);

/// Cuts crops out of pictures as the R, G, B floats that a net takes.
class CropSampler {
 public:
  struct Layout {
    int side = 0;     ///< pixels
    float black = 0;  ///< white is 1
    /// Whether what lies outside the picture is black, or repeats the border.
    bool black_outside = false;
  };

  CropSampler(const SampleFormat& format, const Layout& layout);

  /// `rgb` holds three floats for each pixel of the layout.
  void sample(const PictureView& picture, const Crop& crop, std::span<float> rgb);

 private:
  /// `scale` takes the crop's lengths to the plane's samples.
  void sample_plane(PlaneSpan<const std::uint8_t> plane, const Crop& crop,
                    const Eigen::Array2f& scale, std::span<float> out);
  void blacken_outside(const PictureView& picture, const Crop& crop, std::span<float> rgb) const;

  SampleFormat format_;
  Layout layout_;
  std::array<std::vector<float>, 3> planes_;
  std::vector<float> reduced_;
  std::vector<int> column_sums_;
};

}  // namespace snhc
