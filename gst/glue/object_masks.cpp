#include "gst/glue/object_masks.h"

#include <algorithm>

#include "gst/glue/picture_file.h"
#include "gst/glue/video_frame.h"
#include "mesh2d/resample.h"

namespace snhc {
namespace {

constexpr std::uint8_t kHalf = 128;

Plane<std::uint8_t> make_plane(int width, int height, const auto& sample_at) {
  Plane<std::uint8_t> plane(width, height);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) plane.at(x, y) = sample_at(x, y);
  }
  return plane;
}

std::ranges::minmax_result<std::uint8_t> range_of(const Plane<std::uint8_t>& plane) {
  return std::ranges::minmax(std::span(plane.row(0), plane.row(plane.height())));
}

}  // namespace

Plane<std::uint8_t> read_mask_file(const std::string& path, int width, int height) {
  const auto picture = read_picture_file(path);
  Plane<std::uint8_t> mask = make_plane(picture.width(), picture.height(),
                                        [&](int x, int y) { return picture.at(x, y).back(); });
  if (range_of(mask).min >= kHalf) {
    // The brightest channel, so that an object that is marked in pure red or blue counts.
    mask = make_plane(picture.width(), picture.height(), [&](int x, int y) {
      const auto [red, green, blue, alpha] = picture.at(x, y);
      return std::max({red, green, blue});
    });
  }
  Plane<std::uint8_t> scaled(width, height);
  resample(mask.view(), whole(mask.view()), scaled.span());
  return scaled;
}

std::optional<Plane<std::uint8_t>> alpha_mask(const GstVideoInfo& video, GstBuffer* buffer) {
  if (!GST_VIDEO_INFO_HAS_ALPHA(&video)) return std::nullopt;
  MappedFrame mapped(video, buffer, GST_MAP_READ);
  const GstVideoFrame* frame = mapped.get();
  const PlaneSpan<const std::uint8_t> samples{GST_VIDEO_FRAME_COMP_DATA(frame, GST_VIDEO_COMP_A),
                                              video.width, video.height,
                                              GST_VIDEO_FRAME_COMP_STRIDE(frame, GST_VIDEO_COMP_A)};
  const int step = GST_VIDEO_FRAME_COMP_PSTRIDE(frame, GST_VIDEO_COMP_A);
  Plane<std::uint8_t> alpha =
      make_plane(video.width, video.height, [&](int x, int y) { return samples.at(x * step, y); });
  const auto [least, most] = range_of(alpha);
  if (least >= kHalf || most < kHalf) return std::nullopt;
  return alpha;
}

}  // namespace snhc
