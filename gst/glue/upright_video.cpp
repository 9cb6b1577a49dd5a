#include "gst/glue/upright_video.h"

#include <algorithm>
#include <array>
#include <vector>

#include "gst/glue/video_frame.h"

namespace snhc {
namespace {

/// How the upright picture's axes lie in the stored one.
struct StoredAxes {
  bool swapped;
  bool x_reversed;
  bool y_reversed;
};

/// By GstVideoOrientationMethod.
constexpr std::array<StoredAxes, 8> kStoredAxes{
    {{false, false, false},
     {true, true, false},  // a quarter turn clockwise
     {false, true, true},
     {true, false, true},
     {false, true, false},  // left for right
     {false, false, true},
     {true, false, false},  // about the falling diagonal
     {true, true, true}}};

/// One axis of one component of a frame.
struct ComponentAxis {
  int pixels;
  int shift;            ///< from pixels to samples
  std::ptrdiff_t step;  ///< bytes from sample to sample
};

std::array<ComponentAxis, 2> axes_of(const GstVideoFrame& frame, const GstVideoInfo& video,
                                     guint component) {
  const GstVideoFormatInfo& format = *video.finfo;
  return {{{video.width, static_cast<int>(format.w_sub[component]), format.pixel_stride[component]},
           {video.height, static_cast<int>(format.h_sub[component]),
            GST_VIDEO_FRAME_COMP_STRIDE(&frame, component)}}};
}

/// For each sample along `to`, the offset of the one along `from` that lies under its first pixel.
std::vector<std::ptrdiff_t> stored_offsets(const ComponentAxis& to, const ComponentAxis& from,
                                           bool reversed) {
  std::vector<std::ptrdiff_t> offsets;
  for (int pixel = 0; pixel < to.pixels; pixel += 1 << to.shift) {
    offsets.push_back(((reversed ? to.pixels - 1 - pixel : pixel) >> from.shift) * from.step);
  }
  return offsets;
}

/// Goes down narrow strips, so that the stored rows that a strip crosses stay in the cache.
void gather_samples(const std::uint8_t* from, std::span<const std::ptrdiff_t> columns,
                    std::span<const std::ptrdiff_t> rows, std::uint8_t* __restrict to,
                    std::ptrdiff_t step, std::ptrdiff_t stride) {
  constexpr std::ptrdiff_t kStrip = 128;
  for (std::ptrdiff_t left = 0; left < std::ssize(columns); left += kStrip) {
    const std::ptrdiff_t right = std::min(left + kStrip, std::ssize(columns));
    for (std::ptrdiff_t y = 0; y < std::ssize(rows); ++y) {
      const std::uint8_t* row = from + rows[y];
      for (std::ptrdiff_t x = left; x < right; ++x) to[y * stride + x * step] = row[columns[x]];
    }
  }
}

/// Regions of interest and the like would point at the wrong pixels.
gboolean drop_placed_meta(GstBuffer* /*buffer*/, GstMeta** meta, gpointer /*data*/) {
  for (const char* tag : {GST_META_TAG_VIDEO_SIZE_STR, GST_META_TAG_VIDEO_ORIENTATION_STR}) {
    if (gst_meta_api_type_has_tag((*meta)->info->api, g_quark_from_static_string(tag))) {
      *meta = nullptr;
      break;
    }
  }
  return TRUE;
}

}  // namespace

bool UprightVideo::note(GstEvent* event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_STREAM_START) tagged_ = GST_VIDEO_ORIENTATION_IDENTITY;
  if (GST_EVENT_TYPE(event) != GST_EVENT_TAG) return false;
  GstTagList* tags = nullptr;
  gst_event_parse_tag(event, &tags);
  return gst_video_orientation_from_tag(tags, &tagged_) != FALSE;
}

EventPtr UprightVideo::take_event(EventPtr event) {
  if (!note(event.get()) || !stored_) return event;
  GstTagList* tags = nullptr;
  gst_event_parse_tag(event.get(), &tags);
  GstTagList* rest = gst_tag_list_copy(tags);
  gst_tag_list_remove_tag(rest, GST_TAG_IMAGE_ORIENTATION);
  return EventPtr(gst_event_new_tag(rest));
}

CapsPtr UprightVideo::take_caps(GstCaps* caps) {
  CapsPtr result(gst_caps_ref(caps));
  stored_.reset();
  turn_ = GST_VIDEO_ORIENTATION_IDENTITY;
  if (!gst_structure_has_name(gst_caps_get_structure(caps, 0), "video/x-raw")) return result;

  const GstVideoInfo& stored = stored_.emplace(video_info_of(caps));
  turn_ = tagged_;
  if (kStoredAxes.at(turn_).swapped) {
    result.reset(gst_caps_copy(caps));
    gst_caps_set_simple(result.get(), "width", G_TYPE_INT, stored.height, "height", G_TYPE_INT,
                        stored.width, "pixel-aspect-ratio", GST_TYPE_FRACTION, stored.par_d,
                        stored.par_n, nullptr);
    // Where the caps name no colours, they are guessed from the height.
    if (const StringPtr colours{gst_video_colorimetry_to_string(&stored.colorimetry)}) {
      gst_caps_set_simple(result.get(), "colorimetry", G_TYPE_STRING, colours.get(), nullptr);
    }
  }
  upright_ = video_info_of(result.get());
  return result;
}

BufferPtr UprightVideo::turn(BufferPtr buffer) const {
  if (!stored_ || turn_ == GST_VIDEO_ORIENTATION_IDENTITY) return buffer;
  BufferPtr turned = allocate_frame_like(upright_, buffer.get());
  gst_buffer_foreach_meta(turned.get(), drop_placed_meta, nullptr);

  MappedFrame from(*stored_, buffer.get(), GST_MAP_READ);
  MappedFrame to(upright_, turned.get(), GST_MAP_WRITE);
  const StoredAxes lie = kStoredAxes.at(turn_);
  for (guint component = 0; component < upright_.finfo->n_components; ++component) {
    auto [from_x, from_y] = axes_of(*from.get(), *stored_, component);
    if (lie.swapped) std::swap(from_x, from_y);
    const auto [to_x, to_y] = axes_of(*to.get(), upright_, component);
    gather_samples(GST_VIDEO_FRAME_COMP_DATA(from.get(), component),
                   stored_offsets(to_x, from_x, lie.x_reversed),
                   stored_offsets(to_y, from_y, lie.y_reversed),
                   GST_VIDEO_FRAME_COMP_DATA(to.get(), component), to_x.step, to_y.step);
  }
  return turned;
}

}  // namespace snhc
