#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "codec/carriage.h"
#include "codec/face_envelope.h"

/// On a network a head goes ahead of its key, in parts that each name it. A receiver can then piece
/// it together from several sendings, and one that has it loses nothing with a part.
namespace snhc {

/// With its wrapping and RTP's headers, a part stays under the 1200 bytes that any path carries.
constexpr std::size_t kMostLoosePartSize = 1100;

/// Packets that stand for no frame.
std::vector<Packet> loose_head_parts(ByteSpan head);

/// Gathers the parts of one head, in any order. A part of another head starts it afresh.
class LooseHead {
 public:
  /// `id` is the checksum that the part names. Throws DataError if the whole then has another.
  void add(std::uint32_t id, const HeadPart& part);
  /// The head, if it is whole and `id` names it, or else null.
  [[nodiscard]] const Bytes* find(std::optional<std::uint32_t> id) const;

 private:
  std::optional<std::uint32_t> id_;
  Bytes bytes_;
  std::vector<bool> arrived_;  ///< for each byte
  std::size_t lacking_ = 0;    ///< bytes
};

}  // namespace snhc
