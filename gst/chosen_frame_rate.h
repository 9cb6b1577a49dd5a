#pragma once

#include "codec/fap_text_syntax.h"
#include "gst/glue/caps.h"
#include "gst/glue/element_info.h"
#include "gst/glue/timing.h"

// For elements that make video/x-fap from something that has no frames.
namespace snhc {

inline GParamSpec* chosen_frame_rate_property() {
  return gst_param_spec_fraction("framerate", "Frame rate",
                                 "Frames a second (0: as downstream asks, or else 25)", 0, 1,
                                 static_cast<int>(kMaxTextFrameRate), 1, 0, 1, kSetBeforeStart);
}

/// The element's `framerate`, or else the rate nearest to `liked` that the pad's peer takes. If it
/// takes none, the next push fails as not negotiated.
inline Fraction choose_frame_rate(GstElement* element, GstPad* src_pad,
                                  Fraction liked = kDefaultFrameRate) {
  GValue value = G_VALUE_INIT;
  g_object_get_property(G_OBJECT(element), "framerate", &value);
  Fraction rate{gst_value_get_fraction_numerator(&value),
                gst_value_get_fraction_denominator(&value)};
  if (rate.numerator != 0) return rate;

  const CapsPtr possible(gst_caps_new_simple(SNHC_FAP_MEDIA_TYPE, "framerate",
                                             GST_TYPE_FRACTION_RANGE, 1, 3600,
                                             static_cast<int>(kMaxTextFrameRate), 1, nullptr));
  const CapsPtr taken(gst_caps_make_writable(gst_pad_peer_query_caps(src_pad, possible.get())));
  if (gst_caps_is_empty(taken.get())) return liked;
  GstStructure* first = gst_caps_get_structure(taken.get(), 0);
  gst_structure_fixate_field_nearest_fraction(first, "framerate", liked.numerator,
                                              liked.denominator);
  return gst_structure_get_fraction(first, "framerate", &rate.numerator, &rate.denominator) ? rate
                                                                                            : liked;
}

}  // namespace snhc
