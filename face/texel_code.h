#pragma once

#include "codec/bytes.h"
#include "mesh2d/texture.h"

namespace snhc {

/// The longest side of a face definition's texture.
constexpr int kMaxCodedTextureSide = 2048;

/// How often a texture must be halved for that.
int halvings_for_stream(const Texture& texture);

/// Writes a still of the colours and, unless all is opaque, one of the alpha. Together they aim at
/// half a bit for each texel, and at no more than `max_bytes`.
void write_texels(const Plane<Texel>& texels, std::size_t max_bytes, ByteWriter& writer);
/// Throws DataError on damage.
Plane<Texel> read_texels(ByteReader& reader);

}  // namespace snhc
