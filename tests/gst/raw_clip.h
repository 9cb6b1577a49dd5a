#pragma once

#include <string>

#include "tests/gst/harness.h"

// The sample clip in other formats, and the means to tell whether two videos look alike.
namespace snhc::test {

struct RawClip {
  std::string caps;
  Buffers frames;
};

constexpr const char* kPlainClipCaps =
    "video/x-raw, format=I420, width=240, height=180, framerate=25/1, pixel-aspect-ratio=1/1, "
    "colorimetry=bt601";

/// Its colours are strengthened, so that a wrong matrix shows.
RawClip plain_clip(int frames);
/// kPlainClipCaps, but for these fields.
std::string plain_caps_with(const std::string& fields);
GstVideoInfo info_of_caps(const std::string& caps);

/// Converted and scaled to plain_caps_with(`fields`).
RawClip converted(const RawClip& clip, const std::string& fields);
/// With room round each plane, which only a GstVideoMeta tells of.
RawClip padded(const RawClip& clip);
/// As a camera stores it that then sets this image-orientation tag.
RawClip stored_as(const RawClip& clip, const std::string& orientation);
/// It has a title too.
GstEvent* orientation_tag(const char* orientation);

/// What these elements make of the clip.
RawClip through(const std::string& elements, const RawClip& clip);
/// Makes the harness's sink offer buffers like those of padded().
void offer_padded_pool(Harness& harness);

/// Whether each frame of `clip` has the colours of `plain`'s, and about its detail.
testing::AssertionResult looks_like(const RawClip& clip, const RawClip& plain, bool grey = false);

}  // namespace snhc::test
