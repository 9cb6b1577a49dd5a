#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "gst/timed_packet.h"

namespace snhc {

/// What can be told of a bare file before it is played.
struct BareIndex {
  struct Key {
    std::uint64_t offset;
    FrameClock clock;  ///< as it stands before the key
  };

  std::vector<Key> keys;  ///< none in the iso syntax, where nothing marks them
  GstClockTime duration = GST_CLOCK_TIME_NONE;
};

/// Gives up to `size` bytes of a file from `offset` on.
using ReadBytes = std::function<Bytes(std::uint64_t offset, std::size_t size)>;

/// Finds the keys by their start codes and times them by their numbers, so only the frames after
/// the last are decoded. Where over 256 KiB would have to be, or there is damage, the index ends
/// and the duration is an estimate.
BareIndex index_bare_file(const ReadBytes& read, std::uint64_t file_size);

}  // namespace snhc
