#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "mesh2d/motion_model.h"

namespace snhc {

/// What a frame of the extended syntax says once there is a topology.
struct MeshState {
  bool lost = false;
  RoundedPoints nodes{};
  std::vector<std::uint8_t> hidden{};  ///< for each triangle, or empty if none is hidden
};

/// The state that an encoder and a decoder of the extended syntax share from one key to the next.
class MeshModel {
 public:
  /// Both code a key and its frame, which is not lost. The decoder throws DataError.
  MeshModel(RangeEncoder& coder, const Topology& topology, const MeshState& first);
  explicit MeshModel(RangeDecoder& coder);

  /// Codes the next frame. A decoder passes an empty state.
  template <class Coder>
  void code(Coder& coder, const MeshState& next);
  /// Whether `next` would decode as the latest frame did.
  [[nodiscard]] bool repeats(const MeshState& next) const;

  /// The latest frame as it is decoded, without a topology.
  [[nodiscard]] MeshFrame frame() const;
  [[nodiscard]] const std::shared_ptr<const Topology>& topology() const { return topology_; }

 private:
  template <class Coder>
  void start(Coder& coder, const Topology& given, const MeshState& first);
  template <class Coder>
  void code_hidden(Coder& coder, std::vector<std::uint8_t> next);

  std::shared_ptr<const Topology> topology_;
  std::optional<MotionModel> motion_;
  int bits_ = 0;
  bool lost_ = false;
  std::vector<std::uint8_t> hidden_;
  AdaptiveBit is_lost_;
  AdaptiveBit bits_change_;
  AdaptiveBit hidden_changes_;
  std::array<std::array<std::array<AdaptiveBit, 4>, 4>, 2> flips_{};
};

}  // namespace snhc
