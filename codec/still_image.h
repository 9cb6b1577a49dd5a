#pragma once

#include <cstddef>

#include "codec/bytes.h"
#include "codec/picture.h"

namespace snhc {

enum class Effort : std::uint8_t { careful, hurried };

/// Codes the picture as finely as fits in `max_bytes`, but stops at about 44 dB in every plane. If
/// nothing fits, the result is the coarsest coding and is longer than `max_bytes`. The bytes are a
/// CRC-32 (lowest byte first) of what follows, then the OBUs of an AV1 still picture.
Bytes encode_still(const PictureView& picture, std::size_t max_bytes,
                   Effort effort = Effort::careful);

/// Throws DataError on damage, or on a side over `longest_side`, which it tells from the header.
Picture decode_still(ByteSpan bytes, int longest_side = kMaxPictureSide);

}  // namespace snhc
