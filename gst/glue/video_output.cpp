#include "gst/glue/video_output.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace snhc {
namespace {

/// Takes the pool and the allocator that the query offers first, if `use_offered_pool`.
ObjectPtr<GstBufferPool> start_pool(GstQuery* query, GstCaps* caps, std::size_t frame_size,
                                    bool use_offered_pool) {
  GstBufferPool* offered = nullptr;
  guint size = 0;
  guint least = 0;
  guint most = 0;
  if (gst_query_get_n_allocation_pools(query) > 0) {
    gst_query_parse_nth_allocation_pool(query, 0, use_offered_pool ? &offered : nullptr, &size,
                                        &least, &most);
  }
  ObjectPtr<GstBufferPool> pool(offered != nullptr ? offered : gst_video_buffer_pool_new());
  GstStructure* config = gst_buffer_pool_get_config(pool.get());
  gst_buffer_pool_config_set_params(config, caps, std::max<guint>(size, frame_size), least, most);
  if (gst_query_get_n_allocation_params(query) > 0) {
    GstAllocator* allocator = nullptr;
    GstAllocationParams params;
    gst_query_parse_nth_allocation_param(query, 0, &allocator, &params);
    const ObjectPtr<GstAllocator> owned(allocator);
    gst_buffer_pool_config_set_allocator(config, use_offered_pool ? allocator : nullptr, &params);
  }
  if (gst_query_find_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr)) {
    gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_META);
  }
  const bool started = gst_buffer_pool_set_config(pool.get(), config) &&
                       gst_buffer_pool_set_active(pool.get(), TRUE);
  return started ? std::move(pool) : nullptr;
}

ObjectPtr<GstBufferPool> decide_pool(GstPad* pad, GstCaps* caps, std::size_t frame_size) {
  const QueryPtr query(gst_query_new_allocation(caps, TRUE));
  gst_pad_peer_query(pad, query.get());  // With no answer, the defaults serve.
  for (const bool use_offered_pool : {true, false}) {
    if (auto pool = start_pool(query.get(), caps, frame_size, use_offered_pool)) return pool;
  }
  throw Error("no buffers can be allocated for the video");
}

void rescale(PlaneSpan<std::uint8_t> plane, float from_zero, float to_zero, float gain) {
  std::array<std::uint8_t, 256> table{};
  for (std::size_t level = 0; level < table.size(); ++level) {
    const float value = (static_cast<float>(level) - from_zero) * gain + to_zero;
    table[level] = static_cast<std::uint8_t>(std::clamp(std::lround(value), 0L, 255L));
  }
  for (int y = 0; y < plane.height; ++y) {
    for (std::uint8_t& sample : std::span(plane.row(y), plane.width)) sample = table[sample];
  }
}

/// GstVideoConverter changes the range only when it also changes the matrix.
void change_range(const PictureSpan& picture, GstVideoColorRange range) {
  const bool to_full = range == GST_VIDEO_COLOR_RANGE_0_255;
  rescale(picture.y, to_full ? 16 : 0, to_full ? 0 : 16, to_full ? 255.0F / 219 : 219.0F / 255);
  for (const auto& plane : {picture.cb, picture.cr}) {
    rescale(plane, 128, 128, to_full ? 255.0F / 224 : 224.0F / 255);
  }
}

GstVideoInfo with_alpha(const GstVideoInfo& i420) {
  GstVideoInfo result;
  gst_video_info_set_interlaced_format(&result, GST_VIDEO_FORMAT_A420, i420.interlace_mode,
                                       i420.width, i420.height);
  result.fps_n = i420.fps_n;
  result.fps_d = i420.fps_d;
  result.colorimetry = i420.colorimetry;
  return result;
}

}  // namespace

VideoOutput::VideoOutput(GstPad* pad, GstCaps* caps, const GstVideoColorimetry& drawn,
                         bool draws_alpha)
    : info_(video_info_of(caps)), canvas_info_(as_i420(info_, drawn)) {
  if (draws_alpha && GST_VIDEO_INFO_HAS_ALPHA(&info_)) canvas_info_ = with_alpha(canvas_info_);
  GstVideoColorimetry& colours = canvas_info_.colorimetry;
  if (!GST_VIDEO_INFO_IS_RGB(&info_)) {
    const GstVideoColorRange range = as_i420(info_, info_.colorimetry).colorimetry.range;
    changes_range_ = colours.range != range;
    colours.range = range;
  }
  if (GST_VIDEO_INFO_FORMAT(&info_) != GST_VIDEO_FORMAT_I420 ||
      colours.matrix != info_.colorimetry.matrix) {
    converter_.emplace(canvas_info_, info_);
    canvas_ = allocate_frame(canvas_info_);
  }
  pool_ = decide_pool(pad, caps, info_.size);
}

GstFlowReturn VideoOutput::make_frame(const Draw& draw, BufferPtr& output) {
  GstBuffer* buffer = nullptr;
  const GstFlowReturn flow = gst_buffer_pool_acquire_buffer(pool_.get(), &buffer, nullptr);
  if (flow != GST_FLOW_OK) return flow;
  output.reset(buffer);
  {
    const MappedFrame frame(canvas_info_, converter_ ? canvas_.get() : buffer, GST_MAP_READWRITE);
    draw(frame.picture(), frame.alpha());
    if (changes_range_) change_range(frame.picture(), canvas_info_.colorimetry.range);
  }
  if (converter_) converter_->convert(canvas_.get(), buffer);
  return GST_FLOW_OK;
}

}  // namespace snhc
