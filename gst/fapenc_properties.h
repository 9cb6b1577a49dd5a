#pragma once

#include <cstdint>

#include "codec/face_encoder.h"
#include "gst/glue/element_info.h"

namespace snhc {

enum class Syntax : std::uint8_t { extended, iso };

Properties fapenc_properties();

/// What fapenc's properties ask of its encoder.
class FapEncSettings {
 public:
  /// Reads those that are fixed at the start. Throws an Error if the FIT table cannot be loaded.
  explicit FapEncSettings(GstElement* element);

  [[nodiscard]] Syntax syntax() const { return syntax_; }
  [[nodiscard]] int frames_per_packet() const { return frames_per_packet_; }
  [[nodiscard]] int redundancy() const { return redundancy_; }
  [[nodiscard]] bool makes_bundles() const { return frames_per_packet_ > 1 || redundancy_ > 0; }
  /// With the present values of those that may change.
  [[nodiscard]] FaceEncoderOptions options() const;

 private:
  GstElement* element_;
  Syntax syntax_;
  int frames_per_packet_;
  int redundancy_;
  FaceEncoderOptions start_;
};

}  // namespace snhc
