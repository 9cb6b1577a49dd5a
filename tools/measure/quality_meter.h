#pragma once

#include <optional>

#include "tracker/landmark_tracker.h"

namespace snhc {

class Mean {
 public:
  void add(std::optional<double> value) {
    sum_ += value.value_or(0);
    count_ += value.has_value();
  }
  [[nodiscard]] long count() const { return count_; }
  [[nodiscard]] std::optional<double> value() const {
    return count_ == 0 ? std::nullopt : std::optional(sum_ / static_cast<double>(count_));
  }

 private:
  double sum_ = 0;
  long count_ = 0;
};

/// Luma PSNR in dB, frame by frame. The face and the mouth count where the source shows a face.
struct Quality {
  Mean frame;
  Mean face;
  Mean mouth;
};

class QualityMeter {
 public:
  /// Throws ResourceError without the landmark model.
  explicit QualityMeter(const SampleFormat& format) : tracker_(format, 1) {}

  void add(const PictureView& source, const PictureView& other);
  [[nodiscard]] const Quality& quality() const { return quality_; }

 private:
  LandmarkTracker tracker_;
  Quality quality_;
};

}  // namespace snhc
