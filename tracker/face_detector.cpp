#include "tracker/face_detector.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "face/model_file.h"

namespace snhc {
namespace {

using Eigen::Array2f;
using Eigen::Vector2f;

constexpr int kWindowSide = 128;
constexpr float kLeastScore = 0.4F;

/// A grid of anchors, with the numbers of its tensors in the one file that we read.
struct AnchorGrid {
  int cells;
  std::size_t anchors_per_cell;
  int logits;
  int boxes;
};
constexpr int kImage = 0;
constexpr std::array<AnchorGrid, 2> kGrids{{{16, 2, 160, 166}, {8, 6, 163, 169}}};
/// Pairs of x, y: the box's centre and size, then six key points, of which the eyes come first.
constexpr std::size_t kFloatsPerBox = 16;

/// Intersection over union of the faces' boxes, taken as upright.
float overlap(const Crop& a, const Crop& b) {
  const float side_a = a.side / kCropPerFace;
  const float side_b = b.side / kCropPerFace;
  const Array2f gap = (a.centre - b.centre).array().abs();
  const float shared = ((side_a + side_b) / 2 - gap).max(0.0F).min(std::min(side_a, side_b)).prod();
  return shared / (side_a * side_a + side_b * side_b - shared);
}

/// Replaces the detections that overlap the surest by their weighted mean, and so on.
std::vector<Detection> merge(std::vector<Detection> rest) {
  constexpr float kSameFace = 0.3F;
  std::ranges::stable_sort(rest, std::greater{}, &Detection::score);
  std::vector<Detection> faces;
  while (!rest.empty()) {
    Detection face = rest.front();
    rest.erase(rest.begin());
    const Crop surest = face.crop;
    const auto is_same = [&](const Detection& other) {
      return overlap(surest, other.crop) > kSameFace;
    };
    float total = face.score;
    for (const Detection& other : rest) {
      if (!is_same(other)) continue;
      total += other.score;
      const float share = other.score / total;
      face.crop.centre += share * (other.crop.centre - face.crop.centre);
      face.crop.side += share * (other.crop.side - face.crop.side);
    }
    std::erase_if(rest, is_same);
    faces.push_back(face);
  }
  return faces;
}

/// The centres of evenly spread windows that cover `length` and overlap by a third or more.
std::vector<float> spread(float length, float side) {
  const float slack = length - side;
  if (slack < 1) return {length / 2};
  const float steps = std::ceil(slack / (side * 2 / 3));
  std::vector<float> centres;
  for (int i = 0; i <= static_cast<int>(steps); ++i) {
    centres.push_back(side / 2 + slack * static_cast<float>(i) / steps);
  }
  return centres;
}

}  // namespace

FaceDetector::FaceDetector(const SampleFormat& format, const NetThreads& threads)
    : pixel_aspect_(format.pixel_aspect),
      sampler_(format, {.side = kWindowSide, .black = -1, .black_outside = true}),
      model_(read_tflite(read_model_asset(ModelAsset::detector_net))),
      net_(model_, {kImage}, {kGrids[0].logits, kGrids[0].boxes, kGrids[1].logits, kGrids[1].boxes},
           threads) {}

std::vector<Detection> FaceDetector::detect(const PictureView& picture,
                                            const std::vector<Crop>& windows) {
  std::vector<Detection> found;
  for (const Crop& window : windows) {
    sampler_.sample(picture, window, net_.tensor(kImage));
    net_.run();
    append_anchors(window, found);
  }
  return merge(std::move(found));
}

void FaceDetector::append_anchors(const Crop& window, std::vector<Detection>& found) {
  for (const AnchorGrid& grid : kGrids) {
    const std::span<const float> logits = net_.tensor(grid.logits);
    for (std::size_t i = 0; i < logits.size(); ++i) {
      const float score = 1 / (1 + std::exp(-logits[i]));
      if (score < kLeastScore) continue;
      const auto pair = [&](std::size_t index) {
        return Vector2f{&net_.tensor(grid.boxes)[i * kFloatsPerBox + 2 * index]};
      };
      const auto [row, column] = std::div(static_cast<int>(i / grid.anchors_per_cell), grid.cells);
      const Vector2f anchor = Vector2f{column + 0.5, row + 0.5} * kWindowSide / grid.cells;
      const float side = pair(1).maxCoeff() * kCropPerFace * window.side / kWindowSide;
      const Vector2f eyes = pair(3) - pair(2);
      const Crop crop{.centre = window.to_picture(anchor + pair(0), kWindowSide),
                      .side = side,
                      .angle = window.angle + std::atan2(eyes.y(), eyes.x())};
      if (side > 0) found.push_back({crop, score});
    }
  }
}

std::vector<std::vector<Crop>> FaceDetector::covering_windows(int width, int height) const {
  constexpr float kSmallestSide = 208;
  // A face too small for one size then fits in the overlap of the next size's windows.
  constexpr float kLargestStep = 2.7F;
  const Array2f size{static_cast<float>(width) * pixel_aspect_, height};
  const float longer = size.maxCoeff();
  // An absurd pixel aspect must not ask for millions of windows.
  const float smallest = std::max(kSmallestSide, longer * kSmallestSide / kMaxPictureSide);
  const float range = std::max(longer / smallest, 1.0F);
  const float steps = std::ceil(std::log(range) / std::log(kLargestStep));

  std::vector<std::vector<Crop>> groups;
  for (int step = 0; step <= static_cast<int>(steps); ++step) {
    const float side = longer / std::pow(range, static_cast<float>(step) / std::max(steps, 1.0F));
    std::vector<Crop>& windows = groups.emplace_back();
    for (const float y : spread(size.y(), side)) {
      for (const float x : spread(size.x(), side)) windows.push_back({{x, y}, side, 0});
    }
  }
  return groups;
}

}  // namespace snhc
