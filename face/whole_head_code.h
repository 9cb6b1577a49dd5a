#pragma once

#include "codec/bytes.h"
#include "face/head.h"

namespace snhc {

/// All that follows the kind of a whole head. Throws DataError if it is too large for a stream.
void write_whole_head(const Head& head, ByteWriter& writer);
/// Throws DataError on damage. Every index of the result is in range and every number is finite.
Head read_whole_head(ByteReader& reader);

}  // namespace snhc
