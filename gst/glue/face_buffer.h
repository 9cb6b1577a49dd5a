#pragma once

#include "codec/face_frame.h"
#include "gst/glue/pointers.h"

namespace snhc {

/// A video/x-fap buffer. The source picture rides along as a GstMeta, which copies share.
BufferPtr face_buffer(const FaceFrame& frame);

/// The frame has no source picture if its parameters or its head were changed after face_buffer():
/// a retouch towards that picture would paint the change away. Throws DataError.
FaceFrame read_face_buffer(GstBuffer* buffer);

}  // namespace snhc
