#include "mesh2d/iso_mesh_codes.h"

#include <array>
#include <bit>
#include <cstdlib>
#include <span>

#include "mesh2d/mesh_samples.h"

namespace snhc {
namespace {

struct Code {
  std::uint32_t bits;
  int length;
};

constexpr int kLongestCode = 12;

/// By how many bits a node's step has.
constexpr auto kLengthCodes = [] {
  std::array<Code, 15> codes{{{0, 2}, {2, 3}, {3, 3}, {4, 3}, {5, 3}, {6, 3}}};
  for (int length = 6; length < 15; ++length)
    codes[length] = {(1U << (length - 2)) - 2, length - 2};
  return codes;
}();

/// By magnitude: the motion vector codes of H.263 and of MPEG-4 video.
constexpr auto kVectorCodes = std::to_array<Code>(
    {{1, 1},   {1, 2},  {1, 3},   {1, 4},   {3, 6},   {5, 7},   {4, 7},   {3, 7},   {11, 9},
     {10, 9},  {9, 9},  {17, 10}, {16, 10}, {15, 10}, {14, 10}, {13, 10}, {12, 10}, {11, 10},
     {10, 10}, {9, 10}, {8, 10},  {7, 10},  {6, 10},  {5, 10},  {4, 10},  {7, 11},  {6, 11},
     {5, 11},  {4, 11}, {3, 11},  {2, 11},  {3, 12},  {2, 12}});

void write_code(BitWriter& bits, const Code& code) { bits.write(code.bits, code.length); }

int read_code(BitReader& bits, std::span<const Code> codes) {
  const std::uint32_t next = bits.peek(kLongestCode);
  for (int index = 0; const Code& code : codes) {
    if (next >> (kLongestCode - code.length) == code.bits) {
      bits.skip(code.length);
      return index;
    }
    ++index;
  }
  // So that a code which the end of the input cut off counts as an overrun.
  bits.skip(kLongestCode);
  fail_mesh("is damaged: a plane holds an unknown code");
}

int wrapped(int value, int range_code) {
  const int range = vector_range(range_code);
  return ((value + range) & (2 * range - 1)) - range;
}

}  // namespace

void write_node_step(BitWriter& bits, int step) {
  const auto length = static_cast<int>(std::bit_width(static_cast<unsigned>(std::abs(step))));
  write_code(bits, kLengthCodes[length]);
  bits.write(step < 0 ? step + (1 << length) - 1 : step, length);
}

int read_node_step(BitReader& bits) {
  const int length = read_code(bits, kLengthCodes);
  if (length == 0) return 0;
  const auto value = static_cast<int>(bits.read(length));
  return value >> (length - 1) != 0 ? value : value - (1 << length) + 1;
}

void write_vector(BitWriter& bits, int value, int predicted, int range_code) {
  const int error = wrapped(value - predicted, range_code);
  if (error == 0) return write_code(bits, kVectorCodes[0]);
  const int shift = range_code - 1;
  const int rest = std::abs(error) - 1;
  write_code(bits, kVectorCodes[(rest >> shift) + 1]);
  bits.flag(error < 0);
  bits.write(rest & ((1 << shift) - 1), shift);
}

int read_vector(BitReader& bits, int predicted, int range_code) {
  const int magnitude = read_code(bits, kVectorCodes);
  if (magnitude == 0) return predicted;
  const bool negative = bits.flag();
  const int shift = range_code - 1;
  const int error = ((magnitude - 1) << shift) + static_cast<int>(bits.read(shift)) + 1;
  return wrapped(predicted + (negative ? -error : error), range_code);
}

}  // namespace snhc
