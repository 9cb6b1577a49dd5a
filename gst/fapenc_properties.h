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
  /// With the present values of those that may change.
  [[nodiscard]] FaceEncoderOptions options() const;

 private:
  GstElement* element_;
  Syntax syntax_;
  FaceEncoderOptions start_;
};

}  // namespace snhc
