#pragma once

#include <optional>
#include <string>

#include "gst/glue/element_info.h"
#include "gst/glue/head_file.h"

namespace snhc {

/// `model`, with this description, and the properties that say how its file is read.
Properties model_properties(const char* description, GParamFlags flags);

/// What those properties say.
struct ModelChoice {
  ModelChoice() = default;
  explicit ModelChoice(GstElement* element);

  [[nodiscard]] ModelAccess access() const;
  /// Nothing if `model` is not set. Throws as read_head_file() does.
  [[nodiscard]] std::optional<LoadedHead> load() const;
  bool operator==(const ModelChoice&) const = default;

  std::string path;
  std::string texture;
  bool flips_texture = false;
  bool leaves_folder = false;
};

}  // namespace snhc
