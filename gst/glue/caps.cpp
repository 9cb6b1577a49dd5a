#include "gst/glue/caps.h"

#include <string>

#include "codec/iso_sample.h"
#include "mesh2d/mesh_samples.h"

namespace snhc {
namespace {

std::array<std::uint8_t, 4> packed(const GstVideoColorimetry& colours) {
  return {static_cast<std::uint8_t>(colours.range), static_cast<std::uint8_t>(colours.matrix),
          static_cast<std::uint8_t>(colours.transfer),
          static_cast<std::uint8_t>(colours.primaries)};
}

/// In each of the enums of colorimetry, 0 is "unknown".
template <typename Enum>
Enum known_or_zero(GType type, int value) {
  const std::unique_ptr<GEnumClass, FreeWith<g_type_class_unref>> values(
      static_cast<GEnumClass*>(g_type_class_ref(type)));
  return static_cast<Enum>(g_enum_get_value(values.get(), value) != nullptr ? value : 0);
}

[[noreturn]] void fail_on_field(const GstStructure* fields, const char* name) {
  const StringPtr value(gst_value_serialize(gst_structure_get_value(fields, name)));
  throw DataError(std::string("the caps give an impossible ") + name + ": " +
                  (value ? value.get() : "?"));
}

int read_side(const GstStructure* fields, const char* name) {
  int side = 0;
  if (gst_structure_has_field(fields, name) &&
      (!gst_structure_get_int(fields, name, &side) || side < 1 || side > kMaxTrackSide)) {
    fail_on_field(fields, name);
  }
  return side;
}

/// The default's numerator is also the least that is allowed.
Fraction read_fraction(const GstStructure* fields, const char* name, Fraction fallback) {
  Fraction value = fallback;
  if (gst_structure_has_field(fields, name) &&
      (!gst_structure_get_fraction(fields, name, &value.numerator, &value.denominator) ||
       value.numerator < fallback.numerator)) {
    fail_on_field(fields, name);
  }
  return value;
}

}  // namespace

TrackInfo track_info_of(const GstCaps* caps) {
  const GstStructure* fields = gst_caps_get_structure(caps, 0);
  TrackInfo track{.width = read_side(fields, "width"),
                  .height = read_side(fields, "height"),
                  .frame_rate = read_fraction(fields, "framerate", {0, 1}),
                  .pixel_aspect = read_fraction(fields, "pixel-aspect-ratio", {1, 1})};
  if ((track.width == 0) != (track.height == 0)) {
    throw DataError("the caps give only one of width and height");
  }
  if (gst_structure_has_field(fields, "colorimetry")) {
    const char* name = gst_structure_get_string(fields, "colorimetry");
    GstVideoColorimetry colours{};
    if (name == nullptr || !gst_video_colorimetry_from_string(&colours, name)) {
      fail_on_field(fields, "colorimetry");
    }
    track.colorimetry = packed(colours);
  }
  return track;
}

TrackInfo track_info_of(const GstVideoInfo& video) {
  return {.width = video.width,
          .height = video.height,
          .frame_rate = {video.fps_n, video.fps_d},
          .pixel_aspect = {video.par_n, video.par_d},
          .colorimetry = packed(video.colorimetry)};
}

CapsPtr track_caps(const char* media_type, const TrackInfo& track) {
  CapsPtr caps(gst_caps_new_simple(media_type, "framerate", GST_TYPE_FRACTION,
                                   track.frame_rate.numerator, track.frame_rate.denominator,
                                   nullptr));
  if (track.width != 0) {
    gst_caps_set_simple(caps.get(), "width", G_TYPE_INT, track.width, "height", G_TYPE_INT,
                        track.height, "pixel-aspect-ratio", GST_TYPE_FRACTION,
                        track.pixel_aspect.numerator, track.pixel_aspect.denominator, nullptr);
  }
  const GstVideoColorimetry colours = colorimetry_of(track);
  if (const StringPtr name{gst_video_colorimetry_to_string(&colours)}) {
    gst_caps_set_simple(caps.get(), "colorimetry", G_TYPE_STRING, name.get(), nullptr);
  }
  return caps;
}

GstVideoColorimetry colorimetry_of(const TrackInfo& track) {
  const auto [range, matrix, transfer, primaries] = track.colorimetry;
  return {known_or_zero<GstVideoColorRange>(GST_TYPE_VIDEO_COLOR_RANGE, range),
          known_or_zero<GstVideoColorMatrix>(GST_TYPE_VIDEO_COLOR_MATRIX, matrix),
          known_or_zero<GstVideoTransferFunction>(GST_TYPE_VIDEO_TRANSFER_FUNCTION, transfer),
          known_or_zero<GstVideoColorPrimaries>(GST_TYPE_VIDEO_COLOR_PRIMARIES, primaries)};
}

CapsPtr carrier_caps(TrackTag tag, Fraction frame_rate) {
  CapsPtr caps(gst_caps_from_string(SNHC_CARRIER_CAPS ", parsed = (boolean) true"));
  gst_caps_set_simple(caps.get(), "width", G_TYPE_INT, kCarrierSide, "height", G_TYPE_INT,
                      kCarrierSide, "framerate", GST_TYPE_FRACTION, frame_rate.numerator,
                      frame_rate.denominator, "codec_data", GST_TYPE_BUFFER,
                      buffer_of(make_codec_data(tag)).get(), nullptr);
  return caps;
}

bool carries(const GstCaps* caps, TrackTag tag) {
  if (gst_caps_get_size(caps) == 0) return false;
  const GValue* value = gst_structure_get_value(gst_caps_get_structure(caps, 0), "codec_data");
  return value != nullptr && GST_VALUE_HOLDS_BUFFER(value) &&
         codec_data_has_tag(MappedBuffer(gst_value_get_buffer(value)).bytes(), tag);
}

bool carries_face(const GstCaps* caps) {
  return carries(caps, kFaceTag) || carries(caps, kIsoFaceTag);
}

bool carries_mesh(const GstCaps* caps) {
  return carries(caps, kMeshTag) || carries(caps, kIsoMeshTag);
}

}  // namespace snhc
