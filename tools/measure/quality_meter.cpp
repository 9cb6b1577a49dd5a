#include "tools/measure/quality_meter.h"

#include <array>

#include "tools/measure/psnr.h"

namespace snhc {
namespace {

/// The landmarks on the lips' outer edge.
constexpr std::array kLipOutline{61,  146, 91,  181, 84,  17, 314, 405, 321, 375,
                                 291, 409, 270, 269, 267, 0,  37,  39,  40,  185};

}  // namespace

void QualityMeter::add(const PictureView& source, const PictureView& other) {
  quality_.frame.add(psnr(source.y, other.y));
  const std::optional<FaceLandmarks> landmarks = tracker_.track(source);
  if (!landmarks) return;
  std::vector<Point> face;
  for (const Eigen::Vector3f& point : landmarks->points) face.push_back({point.x(), point.y()});
  std::vector<Point> mouth;
  mouth.reserve(kLipOutline.size());
  for (const int index : kLipOutline) mouth.push_back(face[index]);
  quality_.face.add(psnr_in_hull(source.y, other.y, face));
  quality_.mouth.add(psnr_in_hull(source.y, other.y, mouth));
}

}  // namespace snhc
