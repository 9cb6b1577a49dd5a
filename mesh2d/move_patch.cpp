#include "mesh2d/move_patch.h"

#include <cstring>

#include "codec/vectorise.h"

namespace snhc {
namespace {

constexpr int kTaps = 6;
constexpr int kPhases = 16;

using Weights = std::array<std::int16_t, kTaps>;

/// Of samples -2 to 3, in 128ths, up to half-way. None amplifies any frequency, or a picture that
/// is moved again and again would fill with noise. The soft ones are the cubic B-spline.
constexpr std::array<Weights, kPhases / 2 + 1> kSharpWeights{{{0, 0, 128, 0, 0, 0},
                                                              {1, -5, 125, 9, -3, 1},
                                                              {2, -9, 122, 17, -5, 1},
                                                              {2, -11, 116, 27, -8, 2},
                                                              {2, -13, 110, 36, -9, 2},
                                                              {2, -14, 102, 47, -11, 2},
                                                              {3, -15, 94, 57, -13, 2},
                                                              {3, -15, 85, 67, -14, 2},
                                                              {2, -13, 75, 75, -13, 2}}};
constexpr std::array<Weights, kPhases / 2 + 1> kSoftWeights{{{0, 21, 86, 21, 0, 0},
                                                             {0, 18, 84, 26, 0, 0},
                                                             {0, 14, 84, 30, 0, 0},
                                                             {0, 11, 82, 35, 0, 0},
                                                             {0, 9, 79, 40, 0, 0},
                                                             {0, 7, 74, 46, 1, 0},
                                                             {0, 5, 71, 51, 1, 0},
                                                             {0, 4, 66, 56, 2, 0},
                                                             {0, 3, 61, 61, 3, 0}}};

Weights weights_at(int place, bool is_soft) {
  const int phase = place & (kPhases - 1);
  Weights weights = (is_soft ? kSoftWeights : kSharpWeights)[std::min(phase, kPhases - phase)];
  if (phase > kPhases / 2) std::reverse(weights.begin(), weights.end());
  return weights;
}

/// Fills `to`, at most a tile, with the samples from (left, top) on, given in sixteenths.
SNHC_VECTORISED void interpolate(ByteView from, int left, int top, bool is_soft,
                                 PlaneSpan<std::int16_t> to) {
  constexpr int kReach = kFlowTile + kTaps - 1;
  const int first = (left >> 4) - 2;
  const bool is_inside = first >= 0 && first + kReach <= from.width;
  const Weights across = weights_at(left, is_soft);
  const Weights down = weights_at(top, is_soft);
  // Taken from mid-grey, a sum fits 16 bits.
  std::array<std::int16_t, std::size_t{kReach} * kFlowTile> rows;
  for (int y = 0; y < to.height + kTaps - 1; ++y) {
    const std::uint8_t* row = from.row(std::clamp((top >> 4) - 2 + y, 0, from.height - 1));
    std::array<std::uint8_t, kReach> clamped;
    for (int x = 0; !is_inside && x < kReach; ++x)
      clamped[x] = row[std::clamp(first + x, 0, from.width - 1)];
    const std::uint8_t* in = is_inside ? row + first : clamped.data();
    std::int16_t* __restrict sums = &rows[std::size_t{kFlowTile} * y];
#pragma GCC unroll 1
    for (int x = 0; x < kFlowTile; ++x) {
      int sum = -128 * 128;
      for (int tap = 0; tap < kTaps; ++tap) sum += across[tap] * in[x + tap];
      sums[x] = static_cast<std::int16_t>(sum);
    }
  }
  for (int y = 0; y < to.height; ++y) {
    const std::int16_t* in = &rows[std::size_t{kFlowTile} * y];
    std::array<std::int16_t, kFlowTile> out;
#pragma GCC unroll 1
    for (int x = 0; x < kFlowTile; ++x) {
      int sum = (128 << 14) + (1 << 13);
      for (int tap = 0; tap < kTaps; ++tap) sum += down[tap] * in[x + tap * kFlowTile];
      out[x] = static_cast<std::int16_t>(std::min(255, std::max(0, sum >> 14)));
    }
    if (to.width == kFlowTile) {
      std::memcpy(to.row(y), out.data(), sizeof out);
    } else {
      std::copy_n(out.begin(), to.width, to.row(y));
    }
  }
}

void take_moved(const Move& move, int shrink, ByteView origin, MovePatch& patch) {
  const Box& box = patch.box;
  const bool is_even = move.flow.zoom == 0 && move.flow.turn == 0;
  const int tile = is_even ? kFlowTile : kFlowTile / shrink;
  const int first_x = is_even ? box.left : box.left / tile * tile;
  for (int y = is_even ? box.top : box.top / tile * tile; y < box.bottom(); y += tile) {
    for (int x = first_x; x < box.right(); x += tile) {
      const Box part = box.overlap({x, y, tile, tile});
      const auto [across, down] = flow_at(move, x * shrink, y * shrink);
      interpolate(origin, kPhases * part.left + (across >> (shrink - 1)),
                  kPhases * part.top + (down >> (shrink - 1)), move.is_soft,
                  patch.change.span().crop(part.left - box.left, part.top - box.top, part.width,
                                           part.height));
    }
  }
}

/// Blends the means of the square's quarters, which stand at its corners.
void take_smooth(const Square& square, ByteView plane, MovePatch& patch) {
  std::array<int, 4> means{};
  for (int index = 0; index < 4; ++index) {
    const Box part = square.quarter(index).box().overlap({0, 0, plane.width, plane.height});
    std::int64_t sum = 0;
    for (int y = part.top; y < part.bottom(); ++y) {
      for (int x = part.left; x < part.right(); ++x) sum += plane.at(x, y);
    }
    const std::int64_t count = std::int64_t{part.width} * part.height;
    means[index] = count > 0 ? static_cast<int>((sum + count / 2) / count)
                             : means[part.width == 0 ? index - 1 : index - 2];
  }
  const auto share = [&](int offset) {
    return std::clamp((2 * offset + 1) * 128 / square.side, 0, 256);
  };
  std::vector<int> rightness(patch.box.width);
  for (int x = 0; x < patch.box.width; ++x) rightness[x] = share(patch.box.left + x - square.x);
  for (int y = 0; y < patch.box.height; ++y) {
    const int low = share(patch.box.top + y - square.y);
    const int left = means[0] * (256 - low) + means[2] * low;
    const int right = means[1] * (256 - low) + means[3] * low;
    std::int16_t* out = patch.change.row(y);
    for (int x = 0; x < patch.box.width; ++x)
      out[x] =
          static_cast<std::int16_t>((256 * left + (right - left) * rightness[x] + 32768) >> 16);
  }
}

/// In sixteenths, for `count` samples from `first` on. Neighbours' shares add up to one.
std::vector<std::int16_t> fade_of(int start, int side, int margin, int plane_side, int first,
                                  int count) {
  const auto rise = [margin](int inside) {
    return std::clamp((2 * (inside + margin) + 1) * 4 / margin, 0, 16);
  };
  std::vector<std::int16_t> shares(count);
  for (int at = first; at < first + count; ++at) {
    shares[at - first] =
        static_cast<std::int16_t>((start > 0 ? rise(at - start) : 16) -
                                  (start + side < plane_side ? rise(at - start - side) : 0));
  }
  return shares;
}

}  // namespace

SNHC_VECTORISED MovePatch move_patch(const Move& move, int shrink, ByteView origin,
                                     ByteView plane) {
  const Square square = move.square.shrunk(shrink);
  const int margin = kMoveMargin / shrink;
  const Box box = square.box(margin).overlap({0, 0, plane.width, plane.height});
  MovePatch patch{box, {box.width, box.height}};
  if (move.origin == Origin::smooth) {
    take_smooth(square, plane, patch);
  } else {
    take_moved(move, shrink, origin, patch);
  }
  const int width = box.width;
  const auto across = fade_of(square.x, square.side, margin, plane.width, box.left, width);
  const auto down = fade_of(square.y, square.side, margin, plane.height, box.top, box.height);
  for (int y = 0; y < box.height; ++y) {
    std::int16_t* __restrict change = patch.change.row(y);
    const std::uint8_t* old = &plane.at(box.left, box.top + y);
    const int share = down[y];
    for (int x = 0; x < width; ++x)
      change[x] = static_cast<std::int16_t>(((change[x] - old[x]) * across[x] * share + 128) >> 8);
  }
  return patch;
}

SNHC_VECTORISED void add_patch(const MovePatch& patch, PlaneSpan<std::uint8_t> plane) {
  const int width = patch.box.width;
  for (int y = 0; y < patch.box.height; ++y) {
    const std::int16_t* change = patch.change.row(y);
    std::uint8_t* __restrict out = &plane.at(patch.box.left, patch.box.top + y);
    for (int x = 0; x < width; ++x)
      out[x] = static_cast<std::uint8_t>(std::min(255, std::max(0, out[x] + change[x])));
  }
}

}  // namespace snhc
