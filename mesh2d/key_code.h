#pragma once

#include "codec/range_coder.h"
#include "mesh2d/mesh_samples.h"
#include "mesh2d/rounding.h"

namespace snhc {

/// A key of the extended syntax, as it is decoded.
struct KeyMesh {
  Topology topology;
  RoundedPoints nodes;
};

/// `Coder` is RangeEncoder, whose mesh has passed check_mesh_frame(), or RangeDecoder, which passes
/// an empty one and may throw DataError. Origins are rounded to 1/16 pixel, or finer if need be.
template <class Coder>
KeyMesh code_key_mesh(Coder& coder, const Topology& given, const RoundedPoints& nodes);

template <class Coder>
int code_lattice_bits(Coder& coder, int bits) {
  const auto coded = static_cast<int>(code_bits(coder, bits, 4));
  if (coded > kFineBits) fail_mesh("is damaged: its unit is finer than any allowed");
  return coded;
}

}  // namespace snhc
