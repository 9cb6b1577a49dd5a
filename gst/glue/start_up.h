#pragma once

#include <gst/gst.h>

#include "gst/glue/pointers.h"

namespace snhc {

inline ObjectPtr<GstObject> top_bin_of(GstElement* element) {
  ObjectPtr<GstObject> top(GST_OBJECT(gst_object_ref(element)));
  while (GstObject* parent = gst_object_get_parent(top.get())) top.reset(parent);
  return top;
}

inline bool is_starting(GstElement* element) {
  GST_OBJECT_LOCK(element);
  const bool starts =
      GST_STATE(element) <= GST_STATE_READY && GST_STATE_TARGET(element) >= GST_STATE_PAUSED;
  GST_OBJECT_UNLOCK(element);
  return starts;
}

/// Waits until the pipeline's start has reached all its elements, which on a busy machine may take
/// seconds. Any other change of state is given a fifth of a second.
///
/// In GStreamer 1.22, playbin3 starts its source before decodebin3, and never prerolls if data
/// comes in between. Our tracks are parsed so quickly that this befell one start in 300, and on a
/// busy machine one in 50.
inline void wait_for_pipeline_start(GstElement* element) {
  const ObjectPtr<GstObject> top = top_bin_of(element);
  // To block on the lock would hang a pipeline that is being stopped.
  for (int waited = 0; waited < (is_starting(GST_ELEMENT(top.get())) ? 5000 : 200); ++waited) {
    if (GST_STATE_TRYLOCK(top.get())) {
      GST_STATE_UNLOCK(top.get());
      return;
    }
    g_usleep(G_TIME_SPAN_MILLISECOND);
  }
}

/// gst-launch 1.22 never exits after an error that comes before its main loop has begun, as one in
/// the first line of a text often would. So while a pipeline starts, errors wait a little.
inline void wait_before_early_error(GstElement* element) {
  const ObjectPtr<GstObject> top = top_bin_of(element);
  GstState pending = GST_STATE_VOID_PENDING;
  gst_element_get_state(GST_ELEMENT(top.get()), nullptr, &pending, 0);
  if (!GST_IS_PIPELINE(top.get()) || pending < GST_STATE_PAUSED) return;
  wait_for_pipeline_start(element);
  g_usleep(50 * G_TIME_SPAN_MILLISECOND);
}

}  // namespace snhc
