#pragma once

#include "codec/bytes.h"
#include "mesh2d/mesh_frame.h"

namespace snhc {

/// Codes a key's texture at up to about a bit a pixel. What lies away from the key's triangles is
/// flattened first, so that it costs next to nothing.
void write_key_texture(ByteWriter& writer, const MeshFrame& key);

/// The texture of `old_key`, drawn again under the nodes of `key` as far as they are within a
/// picture of this size. Null if none is.
std::shared_ptr<const KeyTexture> redrawn_texture(const MeshFrame& old_key, const MeshFrame& key,
                                                  int width, int height);

/// Reads to the end. Throws DataError.
KeyTexture read_key_texture(ByteReader& reader);

}  // namespace snhc
