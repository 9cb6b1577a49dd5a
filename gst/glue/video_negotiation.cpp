#include "gst/glue/video_negotiation.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "gst/glue/caps.h"
#include "gst/glue/timing.h"
#include "gst/glue/video_frame.h"

namespace snhc {
namespace {

constexpr const char* kPixelAspect = "pixel-aspect-ratio";

/// Narrows the caps to these fields (as for gst_caps_new_simple) if that leaves anything.
template <typename... Fields>
bool prefer(CapsPtr& caps, Fields... fields) {
  const CapsPtr wish(gst_caps_new_simple("video/x-raw", fields..., nullptr));
  CapsPtr narrowed(gst_caps_intersect_full(caps.get(), wish.get(), GST_CAPS_INTERSECT_FIRST));
  if (gst_caps_is_empty(narrowed.get())) return false;
  caps = std::move(narrowed);
  return true;
}

bool prefer(CapsPtr& caps, const char* name, Fraction value) {
  return prefer(caps, name, GST_TYPE_FRACTION, value.numerator, value.denominator);
}

bool is_fixed(const GstStructure* fields, const char* name) {
  const GValue* value = gst_structure_get_value(fields, name);
  return value != nullptr && gst_value_is_fixed(value);
}

int fix_side(GstStructure* fields, const char* name, double wish) {
  int side = static_cast<int>(std::lround(std::clamp<double>(wish, 1, kMaxPictureSide)));
  gst_structure_fixate_field_nearest_int(fields, name, side);
  gst_structure_get_int(fields, name, &side);
  return side;
}

double fix_fraction(GstStructure* fields, const char* name, Fraction wish) {
  if (gst_structure_has_field(fields, name)) {
    gst_structure_fixate_field_nearest_fraction(fields, name, wish.numerator, wish.denominator);
    gst_structure_get_fraction(fields, name, &wish.numerator, &wish.denominator);
  } else {
    gst_structure_set(fields, name, GST_TYPE_FRACTION, wish.numerator, wish.denominator, nullptr);
  }
  return static_cast<double>(wish.numerator) / wish.denominator;
}

/// The shape of pixel that gives the track's picture its own shape at this size.
Fraction pixel_aspect_at(int width, int height, const TrackInfo& track) {
  Fraction result;
  const bool fits = gst_util_fraction_multiply(
      track.pixel_aspect.numerator, track.pixel_aspect.denominator, track.width * height,
      track.height * width, &result.numerator, &result.denominator);
  return fits ? result : track.pixel_aspect;
}

void fix_geometry(GstStructure* fields, const TrackInfo& track, bool keeps_shape) {
  if (is_fixed(fields, "width") && is_fixed(fields, "height")) {
    const int width = fix_side(fields, "width", track.width);
    const int height = fix_side(fields, "height", track.height);
    fix_fraction(fields, kPixelAspect,
                 keeps_shape ? pixel_aspect_at(width, height, track) : Fraction{1, 1});
    return;
  }
  const double shape = static_cast<double>(track.width) * track.pixel_aspect.numerator /
                       track.height / track.pixel_aspect.denominator;
  const double columns_a_row = shape / fix_fraction(fields, kPixelAspect, track.pixel_aspect);
  // The height that is nearest to the source's sets the width. If that width is not to be had, the
  // one that is sets the height.
  const std::unique_ptr<GstStructure, FreeWith<gst_structure_free>> trial(
      gst_structure_copy(fields));
  const int height = fix_side(trial.get(), "height", track.height);
  const int width = fix_side(fields, "width", height * columns_a_row);
  const bool as_wished = std::abs(width - height * columns_a_row) < 1;
  fix_side(fields, "height", as_wished ? height : width / columns_a_row);
}

void prefer_colours(CapsPtr& caps, const TrackInfo& track) {
  const char* format = gst_structure_get_string(gst_caps_get_structure(caps.get(), 0), "format");
  const GstVideoFormatInfo* info = gst_video_format_get_info(gst_video_format_from_string(format));
  const GstVideoColorimetry colours = colorimetry_of(track);
  const StringPtr name(gst_video_colorimetry_to_string(&colours));
  if (name && GST_VIDEO_FORMAT_INFO_IS_YUV(info)) {
    prefer(caps, "colorimetry", G_TYPE_STRING, name.get());
  }
}

}  // namespace

CapsPtr choose_video_caps(CapsPtr offered, const TrackInfo& track, bool keeps_shape) {
  if (gst_caps_is_empty(offered.get())) return nullptr;
  CapsPtr caps = std::move(offered);
  // What changes the picture matters more than what only costs a conversion.
  prefer(caps, "width", G_TYPE_INT, track.width, "height", G_TYPE_INT, track.height,  //
         kPixelAspect, GST_TYPE_FRACTION, track.pixel_aspect.numerator,
         track.pixel_aspect.denominator);
  const bool keeps_rate = prefer(caps, "framerate", track.frame_rate);
  prefer(caps, "format", G_TYPE_STRING, "I420");
  prefer(caps, "interlace-mode", G_TYPE_STRING, "progressive");

  caps.reset(gst_caps_make_writable(gst_caps_truncate(caps.release())));
  GstStructure* fields = gst_caps_get_structure(caps.get(), 0);
  gst_structure_fixate_field(fields, "format");
  fix_geometry(fields, track, keeps_shape);
  if (!keeps_rate) {
    fix_fraction(fields, "framerate",
                 track.frame_rate.numerator != 0 ? track.frame_rate : kDefaultFrameRate);
  }
  prefer_colours(caps, track);
  return CapsPtr(gst_caps_fixate(caps.release()));
}

}  // namespace snhc
