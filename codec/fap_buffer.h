#pragma once

#include "codec/bytes.h"
#include "codec/face_frame.h"

namespace snhc {

/// The bytes of a video/x-fap buffer, as include/snhc.h lays them out.
Bytes write_fap_buffer(const FaceFrame& frame);

/// `bytes` must be exactly one frame, and may have any alignment. Unknown chunks are skipped.
/// Throws DataError.
FaceFrame read_fap_buffer(ByteSpan bytes);

}  // namespace snhc
