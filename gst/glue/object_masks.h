#pragma once

#include <gst/video/video.h>

#include <cstdint>
#include <optional>
#include <string>

#include "codec/picture.h"

// Planes that are 255 on an object and 0 beside it.
namespace snhc {

/// A picture's alpha if it has any transparency, or else its brightness, scaled to this size.
/// Throws as read_picture_file() does.
Plane<std::uint8_t> read_mask_file(const std::string& path, int width, int height);

/// A frame's alpha, if it is partly opaque and partly transparent.
std::optional<Plane<std::uint8_t>> alpha_mask(const GstVideoInfo& video, GstBuffer* buffer);

}  // namespace snhc
