#pragma once

#include <gst/gst.h>

#include "gst/glue/pointers.h"

namespace snhc {

/// Waits, for a fifth of a second at most, until the pipeline's start has reached all its elements.
///
/// In GStreamer 1.22, playbin3 starts its source before decodebin3, and never prerolls if data
/// comes in between. Our tracks are parsed so quickly that this befell about one start in 300.
inline void wait_for_pipeline_start(GstElement* element) {
  constexpr int kMostMilliseconds = 200;
  ObjectPtr<GstObject> top(GST_OBJECT(gst_object_ref(element)));
  while (GstObject* parent = gst_object_get_parent(top.get())) top.reset(parent);
  // To block on the lock would hang a pipeline that is being stopped.
  for (int waited = 0; waited < kMostMilliseconds; ++waited) {
    if (GST_STATE_TRYLOCK(top.get())) {
      GST_STATE_UNLOCK(top.get());
      return;
    }
    g_usleep(G_TIME_SPAN_MILLISECOND);
  }
}

}  // namespace snhc
