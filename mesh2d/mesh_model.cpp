#include "mesh2d/mesh_model.h"

#include <algorithm>
#include <utility>

#include "mesh2d/key_code.h"

namespace snhc {
namespace {

std::vector<std::uint8_t> for_each_triangle(std::vector<std::uint8_t> hidden, std::size_t count) {
  hidden.resize(count);
  return hidden;
}

}  // namespace

MeshModel::MeshModel(RangeEncoder& coder, const Topology& topology, const MeshState& first) {
  start(coder, topology, first);
}

MeshModel::MeshModel(RangeDecoder& coder) { start(coder, {}, {}); }

template <class Coder>
void MeshModel::start(Coder& coder, const Topology& given, const MeshState& first) {
  KeyMesh key = code_key_mesh(coder, given, first.nodes);
  bits_ = key.nodes.bits;
  hidden_.resize(key.topology.triangles.size());
  motion_.emplace(key.topology.triangles, std::move(key.nodes.points));
  topology_ = std::make_shared<Topology>(std::move(key.topology));
  code_hidden(coder, first.hidden);
}

template <class Coder>
void MeshModel::code(Coder& coder, const MeshState& next) {
  const bool was_lost = std::exchange(lost_, is_lost_.code(coder, next.lost));
  if (lost_) return;
  if (bits_change_.code(coder, next.nodes.bits != bits_)) {
    bits_ = code_lattice_bits(coder, next.nodes.bits);
  }
  motion_->code(coder, {next.nodes.points, bits_});
  // The jump to where the object was found is no motion of its own.
  if (was_lost) motion_->forget_motion();
  code_hidden(coder, next.hidden);
}

/// A triangle mostly flips at the edge of what is hidden, and beside others that have flipped.
template <class Coder>
void MeshModel::code_hidden(Coder& coder, std::vector<std::uint8_t> next) {
  next.resize(hidden_.size());
  if (!hidden_changes_.code(coder, next != hidden_)) return;
  const std::vector<Triangle>& triangles = topology_->triangles;
  constexpr std::uint8_t kTouchesBoth = 3;
  std::vector<std::uint8_t> touches(topology_->origins.size());
  std::vector<bool> flipped(touches.size());
  for (std::size_t n = 0; n < triangles.size(); ++n) {
    for (const int node : triangles[n]) touches[node] |= 1 << hidden_[n];
  }
  for (std::size_t n = 0; n < triangles.size(); ++n) {
    const auto on_edge = std::ranges::count_if(
        triangles[n], [&](int node) { return touches[node] == kTouchesBoth; });
    const auto beside =
        std::ranges::count_if(triangles[n], [&](int node) { return flipped[node]; });
    if (!flips_[hidden_[n]][on_edge][beside].code(coder, next[n] != hidden_[n])) continue;
    hidden_[n] ^= 1;
    for (const int node : triangles[n]) flipped[node] = true;
  }
}

bool MeshModel::repeats(const MeshState& next) const {
  if (lost_ || next.lost) return lost_ == next.lost;
  return next.nodes.points == motion_->nodes() &&
         for_each_triangle(next.hidden, hidden_.size()) == hidden_;
}

MeshFrame MeshModel::frame() const {
  MeshFrame frame;
  if (lost_) return frame;
  frame.nodes = in_pixels(motion_->nodes());
  if (std::ranges::count(hidden_, 1) > 0) frame.hidden = hidden_;
  return frame;
}

template void MeshModel::code(RangeEncoder&, const MeshState&);
template void MeshModel::code(RangeDecoder&, const MeshState&);

}  // namespace snhc
