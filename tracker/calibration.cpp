#include "tracker/calibration.h"

#include <string>

#include "codec/error.h"
#include "codec/text_lines.h"

namespace snhc {

Camera read_camera(std::string_view text) {
  constexpr double kLongestFocal = 1e6;
  constexpr double kMostAspect = 4;
  const auto fail = [&](const std::string& fault) {
    throw Error("the camera " + quoted_text(text) + " " + fault);
  };
  std::string spaced(text);
  std::ranges::replace(spaced, ',', ' ');
  std::vector<float> numbers;
  for (const std::string_view word : split_words(spaced)) {
    const std::optional<double> number = parse_number(word);
    if (!number) fail("holds " + quoted_text(word) + ", which is not a number");
    if (std::abs(*number) > kLongestFocal) fail("holds a number over a million");
    numbers.push_back(static_cast<float>(*number));
  }
  if (numbers.size() != 4) fail("must be four numbers of pixels: FX,FY,CX,CY");
  Camera camera{{numbers[0], numbers[1]}, {numbers[2], numbers[3]}};
  if (camera.focal.minCoeff() <= 0) fail("has a focal length that is not positive");
  if (camera.focal.maxCoeff() > kMostAspect * camera.focal.minCoeff()) {
    fail("has focal lengths that differ more than fourfold");
  }
  return camera;
}

void check_camera(const Camera& camera, int width, int height) {
  const Vec2 size(static_cast<float>(width), static_cast<float>(height));
  const std::string pictures =
      "pictures of " + std::to_string(width) + "x" + std::to_string(height);
  // These are views of 136 and of 1 degree.
  const Vec2 focal = camera.focal.cwiseQuotient(size);
  if (focal.minCoeff() < 0.2F || focal.minCoeff() > 57) {
    throw DataError("the camera's focal length does not suit " + pictures +
                    ": give it in their pixels");
  }
  // A crop may leave the axis outside the picture.
  if (((camera.centre - size / 2).cwiseAbs() - 1.5F * size).maxCoeff() > 0) {
    throw DataError("the camera's centre is far outside " + pictures);
  }
}

}  // namespace snhc
