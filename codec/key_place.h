#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "codec/bytes.h"

namespace snhc {

/// Where a key stands in its track, and which earlier keys a player must visit if it starts there.
/// A key goes by its number, which is the count of the frames before it.
struct KeyPlace {
  std::uint32_t number = 0;  ///< 0 is also what a key has that does not say
  /// The key that brought the head or the texture in use, unless this one brings it.
  std::optional<std::uint32_t> look{};
  /// Ascending: the keys among whose frames FAPs were sent or defined that still hold.
  std::vector<std::uint32_t> standing{};

  bool operator==(const KeyPlace&) const = default;
};

Bytes write_key_place(const KeyPlace& place);
/// Throws DataError.
KeyPlace read_key_place(ByteReader& reader);

}  // namespace snhc
