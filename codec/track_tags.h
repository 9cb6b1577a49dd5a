#pragma once

#include "codec/bytes.h"

namespace snhc {

/// Throws a DataError that names the tag, if `bytes` are a wrapped sample or the codec_data of a
/// face or mesh track of a kind that this version lacks. Such a tag starts with FBA or M2D.
void refuse_unknown_tag(ByteSpan bytes);

}  // namespace snhc
