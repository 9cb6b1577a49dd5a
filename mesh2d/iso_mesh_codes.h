#pragma once

#include "codec/iso_bits.h"

/// The variable-length codes of the MPEG-4 mesh object. Values are in half pixels. Readers throw
/// DataError.
namespace snhc {

constexpr int kMaxNodeStep = (1 << 14) - 1;
constexpr int kMaxRangeCode = 7;

/// From one node of a Delaunay mesh to the next, within kMaxNodeStep.
void write_node_step(BitWriter& bits, int step);
int read_node_step(BitReader& bits);

/// Vectors lie from minus this to one below it.
constexpr int vector_range(int range_code) { return 16 << range_code; }

/// One coordinate of a motion vector. It and its prediction must be in range.
void write_vector(BitWriter& bits, int value, int predicted, int range_code);
int read_vector(BitReader& bits, int predicted, int range_code);

}  // namespace snhc
