#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "codec/bytes.h"
#include "codec/picture.h"

namespace snhc {

/// Reads a user's picture as R, G, B and an alpha that is not premultiplied. It is turned upright
/// as its EXIF data says. Throws ResourceError if the file cannot be read, and DataError if it is
/// no whole picture or has a side over kMaxPictureSide. Both name the file.
Plane<std::array<std::uint8_t, 4>> read_picture_file(const std::string& path);

/// The same for a file's bytes.
Plane<std::array<std::uint8_t, 4>> decode_picture(ByteSpan bytes, const std::string& name);

}  // namespace snhc
